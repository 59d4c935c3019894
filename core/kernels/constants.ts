/** What the kernels of `core` and their wrappers must agree on. Both import this file. */

/** The most rows that go through a kernel at once. */
export const BATCH_ROWS = 1024;

/**
 * The sizes of `Row`, `RowFormat`, `IdentityLayout` and `Stream`, or the room that is left for
 * them.
 */
export const KERNEL_ROW_BYTES = 24;
export const ROW_FORMAT_BYTES = 64;
export const LAYOUT_BYTES = 48;
export const STREAM_BYTES = 8;

/** The widest row of an index, in whole vectors. */
export const MAX_ROW_BYTES = 32;

/** A stream's buffer has this much room past its limit: enough for any one record. */
export const STREAM_MARGIN = 32;

/** A load of packed text at any bit gives at least this many good bits. */
export const WORD_BITS = 56;

/** The most symbols in a PRE. */
export const MAX_PREFIX_SYMBOLS = 18;

/** Suffixes that share so many symbols are tied in the tournament: a sort key's LCP has six bits. */
export const MAX_DEPTH = 44;
