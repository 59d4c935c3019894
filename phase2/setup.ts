/** What all tasks of a merge share. */
import type { Alphabet } from '../core/text/alphabet.js';
import type { KeyLayout } from '../core/records/run-file.js';
import { KIB } from '../core/sizes.js';
import type { Slice } from '../core/records/slice.js';

/** Sizes that suit real inputs. Tests lower them, so that tiny inputs take the paths of huge ones. */
export const MERGE_THRESHOLDS = {
  /** The most that the buffer of a stream gets. */
  bufferBytes: 32 * KIB,
  /** A queue goes to disk when it holds this much. */
  spillBytes: 16 * KIB,
  /** The largest tie that is split in memory. */
  tieCapacity: 1 << 17,
  /** The most requests that are answered together. */
  requestCapacity: 1 << 18,
  /** A longer range has its requests answered in more turns, and its matches found again in each. */
  rangeLength: 1 << 22,
  /** The most memory for a tile's text, and the most tiles. */
  textBytes: 2 ** 32,
  tileCount: 1 << 14,
  /** Log 2 of the symbols in a block: the least that is read of the text. */
  blockShift: 13,
  /** Log 2 of the pairs of matches that are remembered. */
  matchPairBits: 10,
  /** The length at which a match first looks for a period. */
  periodicLength: 128,
  /** Files that all threads together keep open for reading. Others are opened for each read. */
  openFiles: 128,
};

export type MergeThresholds = typeof MERGE_THRESHOLDS;

/** How the text is cut for the rounds. See `ties/kernels/tiles.ts`. */
export interface Tiling {
  rangeShift: number;
  rangeCount: number;
  rangesPerSegment: number;
  /** A tile's requests are written in chunks of this size. */
  chunkBytes: number;
}

export interface RoundsPlan {
  /** The rounds that are shared out as tasks. One more task does all later ones. */
  count: number;
  /** A *group* is the compared slices that one task takes through a stage. */
  groups: number[][];
  /** A round's tiles are shared out among so many tasks. */
  answerTaskCount: number;
  tiling: Tiling;
}

export interface MergeSetup extends KeyLayout {
  alphabet: Alphabet;
  rowCount: number;
  longestSequence: number;
  slices: readonly Slice[];
  rounds: RoundsPlan;
  runCount: number;
  /** Each run file holds this many runs; the last may hold fewer. */
  runsPerFile: number;
  packedTextPath: string;
  lcpComparison: boolean;
  bwtOnly: boolean;
  thresholds: MergeThresholds;
}

/** `BuildStats` says what each counts. */
export const NO_MERGE_COUNTS = {
  inducedRows: 0,
  chainedRows: 0,
  queueSpills: 0,
  comparisons: 0,
  textComparisons: 0,
  symbolsCompared: 0,
  matchCacheHits: 0,
  textReads: 0,
  ties: 0,
  requests: 0,
  rounds: 0,
};

export type MergeCounters = typeof NO_MERGE_COUNTS;
