/** What the kernel of the text order shares with the TypeScript that calls it. */

/** The kernel's loads reach up to this far past the table of starts. */
export const PADDING_BYTES = 8;

/** A record is one varint. */
export const MAX_RECORD_BYTES = 8;
