import { PROCESS_BYTES } from '../../core/runtime/budget.js';
import { MIB } from '../../core/sizes.js';
import { roomToCache } from '../store/cache.js';
import type { IndexInfo } from '../store/info.js';
import { START_BYTES } from '../store/kernels/constants.js';

/** The most bytes that each part of a search may grow to. */
export interface SearchMemory {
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
  return { levels, table, text, batch: patternBytes + 3 * START_BYTES * sequences };
}
