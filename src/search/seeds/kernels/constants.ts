/** The layouts that the seeds' kernel and its wrappers share. */

export const MAX_MISMATCHES = 4;
export const MAX_QUERY_SYMBOLS = 1 << 16;

/** Room for a `Query` and its seeds. Its *form* follows. */
export const QUERY_BYTES = 72;

/**
 * A form says what a query matches. For each `CHUNK` symbols it has a byte of *care* for each, and then a
 * byte of *want*. A symbol of the text matches if its class, masked by the care, equals the want.
 */
export const CHUNK = 16;

/** An entry is one spelling of a seed: the address of its query plus the seed's number, and its key. */
export const ENTRY_BYTES = 8;

/** A key has 32 bits, and a symbol takes at least two. */
export const MAX_SEED_SYMBOLS = 16;

/** Room for the `Seeds`, for one `Table`, and for a `Lane`. */
export const SEEDS_BYTES = 64;
export const TABLE_BYTES = 32;
export const LANE_BYTES = 64;

/** The positions whose keys are looked up together. Each may queue a candidate in every table. */
export const BLOCK_SYMBOLS = 2048;
export const CANDIDATE_BYTES = 8;

/** A hit is three `i32`: its query's number, its mismatches, and its start, from that of the lane's stretch. */
export const HIT_FIELDS = 3;

/** In place of a hit's mismatches: the query has used up its work, and is sought no further. */
export const RETIRED = -1;

/** The code of a wildcard. */
export const ANY_CODE = 255;
