/** What the kernels of phase 2 and their wrappers must agree on. Both import this file. */

/** The tournament takes no more than this for a run: its heads, two nodes and a whole prefix. */
export const RUN_BYTES = 544;

/** A sort takes so much for an item, beside the item itself. */
export const SORT_BYTES = 16;

/** A sort item's low bits are an index, so no more than 2^INDEX_BITS are sorted at once. */
export const INDEX_BITS = 22;

/** Requests are answered so many at a time. */
export const BATCH_REQUESTS = 256;

/** Why `askTies` or `splitTies` returned. */
export const PAUSED = 0;
export const SLICE_ENDED = 1;
export const LARGE_TIE = 2;
