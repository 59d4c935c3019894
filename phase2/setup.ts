import type { Alphabet } from '../core/alphabet.js';
import type { PrefixChoice } from '../core/run-file.js';
import type { Slice } from '../core/slice.js';

/** Sizes that suit real inputs. Tests lower them, so that tiny inputs spill, evict and refill. */
export const MERGE_THRESHOLDS = {
  /** The most that a run's read buffer gets. Small buffers stay in the processor's cache. */
  runBufferBytes: 16 * 1024,
  /** The most for a run's records and windows together, when the text is on disk. */
  sweepBytes: 1 << 20,
  /** A queue goes to disk when it holds more than this. */
  spillBytes: 16 * 1024,
  /** The most rows that wait for deferred matches. A slice with a larger cluster defers none. */
  waitingRows: 1 << 17,
  /** Log 2 of: the most matches remembered; the symbols in a block of the match cache. */
  matchSlotBits: 19,
  matchShift: 9,
  /** Log 2 of the symbols in: a cached block of text; a long block; a chunk of a sweep. */
  blockShift: 12,
  longBlockShift: 16,
  chunkShift: 16,
  blockCacheBytes: 2 << 20,
  /** Run files that all threads together keep open. The others are opened for each read. */
  openFiles: 128,
};

export type MergeThresholds = typeof MERGE_THRESHOLDS;

/** What all slices of a job share. */
export interface MergeSetup extends PrefixChoice {
  alphabet: Alphabet;
  rowCount: number;
  longestSequence: number;
  slices: readonly Slice[];
  runCount: number;
  /** The longest partition. */
  capacity: number;
  /** Each run file holds this many runs; the last may hold fewer. */
  runsPerFile: number;
  textPath: string;
  packedTextPath: string;

  lcpComparison: boolean;
  bwtOnly: boolean;
  thresholds: MergeThresholds;
}
