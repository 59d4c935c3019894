/** An entry of `sequences.bin`: where a sequence's text and its name start, as two uint64. */
export const SEQUENCE_ENTRY_BYTES = 16;

/** Fields are read by loads of whole words, so this many bytes must follow a buffer of rows. */
export const PADDING_BYTES = 8;

/** Room for a `RowLayout`. */
export const ROW_LAYOUT_BYTES = 64;

/** The columns of a row that are numbers. */
export enum Field {
  Sequence,
  Offset,
  Lcp,
}

/** In a kernel's table of where sequences start in the text, an entry is a u64. */
export const START_BYTES = 8;
