/** What the kernels of phase 2 and their wrappers must agree on. Both import this file. */

/** The most that the tournament takes for a run: its decoded heads, two nodes and a whole prefix. */
export const RUN_BYTES = 544;

/** A remembered match. */
export const MATCH_BYTES = 32;

/** What sorting takes for each thing sorted: a 64-bit item of key and index, and a spare one. */
export const SORT_BYTES = 16;

/** A sort item's low bits are an index, so no more than 2^INDEX_BITS are sorted at once. */
export const INDEX_BITS = 22;

/** Requests are answered so many at a time. */
export const BATCH_REQUESTS = 256;

/** Why `askTies` or `splitTies` returned: it has done its count, its slice, or met too large a tie. */
export const PAUSED = 0;
export const SLICE_ENDED = 1;
export const LARGE_TIE = 2;

/** The lowest bit of an order's entry: set for a tie, and clear for a settled row. */
export const TIE_MARK = 1;

export const CACHE_LINE_BYTES = 64;
