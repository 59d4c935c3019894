import type { Resources } from '../../core/runtime/budget.js';
import { EgsaError } from '../../core/errors.js';
import type { Control } from '../../core/progress.js';

/** What every finder accepts. `threads` make the rows of a compact index. */
export interface FinderOptions extends Resources, Control {
  /** Makes wildcards ordinary symbols. By default they match nothing, themselves included. */
  matchWildcards?: boolean;
  /** The wildcards are all but ACGTU in `dna`, and X in `protein`. Default: from the symbols. */
  alphabet?: 'dna' | 'protein';
  /** The folder for what does not fit in memory. Default: the system's temporary folder. */
  tmpDir?: string;
}

/** Thresholds that tests lower, so that a tiny index reaches every path. */
export interface Tuning {
  bufferRows?: number;
  /** Of each part of the store's cache. */
  cacheBytes?: number;
  pageShift?: number;
  pageSlots?: number;
  visitSlots?: number;
  directoryBits?: number;
  /** Of the windows that are marked as near a wildcard, and of those of the text order. */
  windowShift?: number;
  leastChunkRows?: number;
  mostStretchRows?: number;
  heapSize?: number;
  runRecords?: number;
  /** The rows above it are taken to share nothing, and are not read. */
  firstRow?: number;
  chunkBytes?: number;
  readBytes?: number;
  passBuckets?: number;
  passSequences?: number;
  /** The most values that the text order hands on at once. */
  pieceValues?: number;
  /** The most distinct k-mers that are compared in memory, and pair by pair. */
  tableKmers?: number;
  fewKmers?: number;
  /** Of the buckets of `Sums`. */
  termShift?: number;
  /** Leaves all buckets to the workers, however small they are. */
  onlyWorkers?: boolean;
}

export function checkChoice(name: string, value: string, choices: readonly string[]): void {
  if (choices.includes(value)) return;
  throw new EgsaError('usage', `${name} must be ${choices.join(' or ')}, not ${value}`);
}
