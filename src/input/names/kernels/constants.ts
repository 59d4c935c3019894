/** The numbers that the kernel and its wrapper share. Both compile this file. */

/** Names are dealt to 2^`BUCKET_BITS` buckets. A bucket is a count and then hashes, 8 bytes each. */
export const BUCKET_BITS = 7;
/** The hashes of a full bucket are whole pages of a file, which are the quickest to write. */
export const BUCKET_WORDS = 1 + 2048;

/** Why the hashing of names stopped, if not for a full bucket. */
export enum HashStop {
  PieceEnd = -1,
  Found = -2,
}
