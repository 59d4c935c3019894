/** Where a sequence starts in the text is a u64, in the table that `addStarts` reads. */
export const START_BYTES = 8;
