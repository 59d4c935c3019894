import { PROCESS_BYTES } from '../../core/runtime/budget.js';
import { MIB } from '../../core/sizes.js';
import type { IndexInfo } from '../store/info.js';

/** The most bytes that each cache of a search may grow to. */
export interface CacheSizes {
  /** The upper levels of the binary search. */
  levels: number;
  /** Where sequences lie in the text. */
  spans: number;
  /** The packed text, which is kept whole or not at all. */
  text: number;
  /** A batch and the tables of its sweep. They are taken from what the text leaves of `text`. */
  batch: number;
}

/** A sequence's number, start and length, as doubles. */
export const SPAN_BYTES = 24;

const MAX_SHARE_BYTES = 128 * MIB;

/** With so many bytes of patterns for each row, the reads of a sweep no longer count. */
const BATCH_BYTES_PER_ROW = 1 / 2;
const MAX_BATCH_BYTES = 1024 * MIB;

/** The spans and the caller's patterns get a sixteenth each, the levels half that, and the text the rest. */
export function chooseCacheSizes(memoryBytes: number, { sequences, rows }: IndexInfo): CacheSizes {
  const share = memoryBytes / 16;
  const levels = Math.min(share / 2, MAX_SHARE_BYTES);
  const spans = Math.min(share, MAX_SHARE_BYTES, sequences * SPAN_BYTES);
  const patternBytes = Math.min(4 * MIB + rows * BATCH_BYTES_PER_ROW, MAX_BATCH_BYTES);
  const text = memoryBytes - PROCESS_BYTES - share - levels - spans;
  return { levels, spans, text, batch: patternBytes + sequences * SPAN_BYTES };
}
