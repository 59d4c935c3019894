/** What all tasks of a merge share. */
import type { Alphabet } from '../../core/text/alphabet.js';
import type { KeyLayout } from '../../core/records/run-file.js';
import { KIB } from '../../core/sizes.js';
import type { Slice } from '../../core/records/slice.js';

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
  /** The longest range of a tile. A longer one would have more requests than are answered together. */
  rangeLength: 1 << 22,
  /** The most memory for a tile's text. */
  textBytes: 2 ** 32,
  /** The most tiles. Asking and splitting keep a stream for each. */
  tileCount: 1 << 14,
  /** Log 2 of the symbols in a block: the least that is read of the text. */
  blockShift: 13,
  /** Log 2 of the entries in the cache of long matches. An entry holds two. */
  matchPairBits: 10,
  /** The length at which a match first looks for a period. */
  periodicLength: 128,
  /** Log 2 of the matches that comparing whole suffixes remembers, and of the symbols that each is kept for. */
  longMatchBits: 17,
  longMatchShift: 11,
  /** To fill that table, all groups together may scan the text so often. */
  spareScans: 32,
  /** And each may make so many costly comparisons for a run (`merge/kernels/long-matches.ts`). */
  spareCostly: 6,
  /** Files that all threads together keep open for reading. Others are opened for each read. */
  openFiles: 128,
};

export type MergeThresholds = typeof MERGE_THRESHOLDS;

/** How the text is cut into ranges, segments and tiles, which `ties/kernels/tiles.ts` explains. */
export interface Tiling {
  /** Log 2 of the symbols in a range. */
  rangeShift: number;
  rangeCount: number;
  rangesPerSegment: number;
  /** A tile's requests are written in chunks of this size. */
  chunkBytes: number;
}

export interface RoundsPlan {
  /**
   * The rounds that are shared out as tasks. One more task does all later ones. With 0, each group does
   * all its own rounds, in the task that compares it.
   */
  count: number;
  /** A group first tries to merge its rows by their whole suffixes, which leaves no tie. */
  triesSuffixes: boolean;
  /** It does so with the whole packed text in its thread's memory. No round is then shared. */
  holdsText: boolean;
  /** The compared slices of each *group*: one task compares them, or splits their ties in a round. */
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
