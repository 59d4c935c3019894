/**
 * A slice is a range of rows, cut by leading symbols: the suffixes from its `start` up to the next
 * slice's. It lies in one *bucket*, the rows that share their first symbol.
 */
export interface Slice {
  /** The least string in the slice, a character a byte. Empty for the terminators' slice. */
  start: string;
  /** The slices from the first up to the second induce its rows. Absent if they are compared. */
  sources?: [number, number];
  /** Consecutive slices form a *band*, whose records share files and are deleted together. */
  band: number;
}

/** No slice's `start` is longer. */
export const MAX_START_LENGTH = 320;

/** The slices of a band: from the first up to the second. */
export function slicesOfBand(slices: readonly Slice[], band: number): [number, number] {
  return [
    slices.findIndex((slice) => slice.band === band),
    slices.findLastIndex((slice) => slice.band === band) + 1,
  ];
}
