/** The numbers that the bzip2 kernel and its wrappers share. Both compile this file. */

/** The most bytes in a block, before its runs are expanded. */
export const MAX_BLOCK_BYTES = 900_000;

/** The bytes before a block's input that may be read, and after its symbols that may be written. */
export const MARGIN_BYTES = 256;

/** Room for the small tables of a decoder, and for a `Runs`. */
export const BLOCK_STATE_BYTES = 128 * 1024;
export const RUNS_BYTES = 16;

/** What `decodeBlock` returns in place of a block's size. */
export enum Fault {
  Corrupt = -1,
  WrongCrc = -2,
  Randomised = -3,
}
