import { Budget, MIN_MEMORY_BYTES, PROCESS_BYTES } from '../../core/runtime/budget.js';
import { MIB } from '../../core/sizes.js';
import { roomToCache } from '../store/records/cache.js';
import type { IndexInfo } from '../store/info.js';
import { START_BYTES } from '../store/kernels/constants.js';

/** The most bytes that each part of a search may grow to. */
export interface SearchMemory {
  /** The cap that all of them are shares of. */
  whole?: number;
  /** The upper levels of the binary search. */
  levels: number;
  /** The store's cache of the sequence table. */
  table: number;
  /** The packed text, which is kept whole or not at all. */
  text: number;
  /** A batch and the tables of its sweep. They are taken from what the text leaves of `text`. */
  batch: number;
}

const MAX_SHARE_BYTES = 128 * MIB;

/** With so many bytes of patterns for each row, the reads of a sweep no longer count. */
const BATCH_BYTES_PER_ROW = 1 / 2;
const MAX_BATCH_BYTES = 1024 * MIB;

/** The table and the caller's patterns get a sixteenth each, the levels half that, and the text the rest. */
export function shareMemory(
  memoryBytes: number,
  { sequences, rows, sizes }: IndexInfo,
): SearchMemory {
  const share = memoryBytes / 16;
  const levels = Math.min(share / 2, MAX_SHARE_BYTES);
  const table = Math.min(share, MAX_SHARE_BYTES, roomToCache(sizes.sequences));
  const patternBytes = Math.min(4 * MIB + rows * BATCH_BYTES_PER_ROW, MAX_BATCH_BYTES);
  const text = memoryBytes - PROCESS_BYTES - share - levels - table;
  // A sweep has the start of each sequence, and its tables may take only half of the batch's room.
  const batch = patternBytes + 3 * START_BYTES * sequences;
  return { whole: memoryBytes, levels, table, text, batch };
}

/** The threads of a search with mismatches, and its bytes. */
export interface MismatchMemory {
  threads: number;
  /** The table of seeds. */
  seeds: number;
  /** The hits that are sorted at once. */
  hits: number;
  /** The patterns that wait. */
  patterns: number;
  searcher: SearchMemory;
}

/** Even beside a decoder, a batch gets this much. More than the most would only miss the caches. */
const MISMATCH_BYTES = { least: 5 * MIB, most: 96 * MIB };

/** A thread's buffers, and a worker with them. It compiles one small kernel, and makes no garbage. */
const LANE_BYTES = MIB;
const WORKER_BYTES = 16 * MIB;

/** The heap grows by this while hits are many. */
const GARBAGE_BYTES = 8 * MIB;

/** Workers and a batch take the room of the packed text, which gets what they leave. */
export function shareWithMismatches(memory: SearchMemory, wantedThreads?: number): MismatchMemory {
  const { whole = 0, text } = memory;
  const budget = new Budget({ memory: Math.max(whole, MIN_MEMORY_BYTES), threads: wantedThreads });
  const free = text - GARBAGE_BYTES - LANE_BYTES;
  const affordable = Math.max(0, Math.floor((free - MISMATCH_BYTES.least) / WORKER_BYTES));
  const workers = Math.min(budget.threads - 1, affordable);
  const left = free - workers * WORKER_BYTES;
  const own = Math.max(MISMATCH_BYTES.least, Math.min(MISMATCH_BYTES.most, left));
  return {
    threads: workers + 1,
    seeds: Math.floor(0.55 * own),
    hits: 0.25 * own,
    patterns: 0.2 * own,
    searcher: { ...memory, text: left - own, batch: 0 },
  };
}
