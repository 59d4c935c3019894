import { PROCESS_BYTES } from '../../core/budget.js';
import { MIB } from '../../core/sizes.js';

/** The most bytes that each cache of a search may grow to. */
export interface CacheSizes {
  /** The upper levels of the binary search. */
  levels: number;
  /** Where sequences lie in the text. */
  spans: number;
  /** The packed text, which is kept whole or not at all. */
  text: number;
}

/** A sequence's number, start and length, as doubles. */
export const SPAN_BYTES = 24;

const MAX_SHARE_BYTES = 128 * MIB;

/** The levels, the spans and the caller's patterns get a sixteenth each, and the text the rest. */
export function chooseCacheSizes(memoryBytes: number, sequenceCount: number): CacheSizes {
  const share = memoryBytes / 16;
  const levels = Math.min(share, MAX_SHARE_BYTES);
  const spans = Math.min(levels, sequenceCount * SPAN_BYTES);
  return { levels, spans, text: memoryBytes - PROCESS_BYTES - share - levels - spans };
}
