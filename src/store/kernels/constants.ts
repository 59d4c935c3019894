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

/** The kinds of entry in `extras.bin`. Runs and spellings have a length, and all but runs have bytes. */
export enum Extra {
  /** A run whose letters were lower case. */
  LowerCase,
  /** A run whose characters past ASCII were JSON's `\u` escapes, in lower case. */
  Escaped,
  /** A character that JSON had in any other unusual way. */
  Spelling,
  /** What a header had after the name. */
  Description,
  /** What a line of JSON had before the symbols, and after them. */
  Before,
  After,
}

/** An entry's first number is its distance from the entry before, with its kind in so many low bits. */
export const EXTRA_KIND_BITS = 3;
