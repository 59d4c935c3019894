/** An entry of `sequences.bin`: where a sequence's text and its name start, as two uint64. */
export const SEQUENCE_ENTRY_BYTES = 16;
