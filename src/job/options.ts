import type { Widths } from '../../core/rows.js';
import type { Input, InputOptions } from '../input/options.js';
import type { Control } from '../progress.js';

/** A number of bytes or symbols, or a string such as `256M` or `1.5GiB`. */
export type Size = number | string;

export interface Resources {
  /** Cap on the process's peak RSS; least 128M. Default: a share of what the machine allows. */
  memory?: Size;
  /** Default: the cores available. Fewer are used when the budget cannot feed them. */
  threads?: number;
}

export interface BuildOptions extends InputOptions, Resources, Control {
  input: Input;
  /** The index's folder. */
  output: string;
  /** Folders for temporary files. Default: inside the output. */
  tmpDirs?: readonly string[];
  /** Default: 4, 4, 4, wider only where values need it. `auto` is the narrowest that is safe. */
  widths?: Widths | 'auto';
  /** Symbols per partition, down to 1. Default: from the budget. */
  partitionSize?: Size;
  /** Symbols of PRE per record. Default: from the alphabet. */
  prefixLength?: number;
  /** eGSA's three strategies, all on by default. They never change the rows. */
  prefixAssembly?: boolean;
  lcpComparison?: boolean;
  induction?: boolean;
  /** Starts over, whatever index or job `output` holds. A job that was itself forced is resumed. */
  force?: boolean;
}
