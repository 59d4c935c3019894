/** Offsets and LCPs are 32-bit values in the kernels, and the largest of them is a marker. */
export const MAX_SEQUENCE_LENGTH = 2 ** 32 - 2;

/** Rows and sequences. Byte positions in `index.gesa` then stay exact in a double. */
export const MAX_ROW_COUNT = 2 ** 48;
