/** What the kernels and their wrappers agree on. */

/** Which matches a search must hand on. The sieve drops many of the others. */
export enum Keep {
  All,
  /** Those whose string is rare, and enough of the others to tell which those are. */
  Rare,
  /** The longest of each start, once, with their number. */
  Longest,
  /** Enough to cover, for each genome, what all would cover. */
  Covering,
}

/** The doubles of a result. `Value` is a place in the searched text, a count, or a genome. */
export enum Field {
  Start,
  Length,
  Value,
}
export const RESULT_FIELDS = 3;

export enum Source {
  Queries,
  Text,
}

/** Vectors are loaded up to so far past either end of some symbols. */
export const PADDING_BYTES = 128;

/** Two vectors. */
export const MAX_KMER_LENGTH = 32;

/** A seed's entry has 32 bits: its offset in the batch, a flag, and at least four bits of its hash. */
export const MAX_BATCH_SYMBOLS = (1 << 27) - 1024;
export const SEEDS_PER_BUCKET = 4;
export const FILTER_BITS_PER_SEED = 12;
export const RUN_BYTES = 48;
export const SIEVE_BYTES = 12;

/** A k-mer's class comes from this many symbols at each of its ends. */
export const CLASS_SYMBOLS = 3;
export const CLASS_COUNT = 64;
