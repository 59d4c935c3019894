import type { Resources, Size } from '../../core/runtime/budget.js';
import type { Control } from '../../core/progress.js';
import type { Widths } from '../../core/rows.js';
import type { SorterName } from '../../phase1/sorters/index.js';
import type { Input, InputOptions } from '../input/sources/options.js';

export interface PlanOptions extends InputOptions, Resources, Control {
  /** It may be left out if `filesFrom` is given. */
  input?: Input;
  /** Inputs are also the paths in this file, one a line. `-` is standard input. */
  filesFrom?: string;
  /** The index's folder. */
  output: string;
  /** Folders for temporary files. Default: inside the output. */
  tmpDirs?: readonly string[];
  /** Default: 4, 4, 4, wider only where values need it. `auto` is the narrowest that is safe. */
  widths?: Widths | 'auto';
  /** Keeps the phrases in place of the rows and the text, if that is smaller. It is read like any index. */
  compact?: boolean;
  /** False never builds by phrases. By default the build does where that pays. It never changes the rows. */
  phrases?: boolean;
  /** Builds by phrases of about so many symbols, from 4, whether or not that pays. */
  phraseLength?: number;
  /** Symbols per partition, down to 1. Default: from the budget. */
  partitionSize?: Size;
  /** Sorts each partition in memory. It never changes the rows. Default: `sais`. */
  sorter?: SorterName;
  /** Symbols of PRE per record. Default: from the alphabet. */
  prefixLength?: number;
  /** eGSA's three strategies, all on by default. They never change the rows. */
  prefixAssembly?: boolean;
  lcpComparison?: boolean;
  induction?: boolean;
  /** Starts over, whatever index or job `output` holds. A job that was itself forced is resumed. */
  force?: boolean;
}

export interface BuildOptions extends PlanOptions {
  /**
   * Runs the tasks as Slurm job arrays, and waits for them. `memory` and `threads` (default 1) are
   * then those of each array element, and `output` and `tmpDirs` must be on a shared file system.
   */
  slurm?: boolean;
  /** More arguments for `sbatch`, such as `['--partition=long', '--time=4:00:00']`. */
  sbatchArgs?: readonly string[];
}

export interface BwtOptions extends Omit<PlanOptions, 'widths' | 'compact'> {
  /** The file to write. */
  output: string;
  /** What stands for the end of a sequence: a byte, or one ASCII character. Default: byte 0. */
  terminator?: number | string;
}

export type ExpandOptions = Pick<PlanOptions, 'output' | 'force'> & Resources & Control;
