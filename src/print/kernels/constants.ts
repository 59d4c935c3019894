/** The runs that become lines of BED, as the kernels and the TypeScript that calls them see them. */

/** A run's fields, each a double: its positions in the text, and the value of all between them. */
export enum Run {
  Start,
  End,
  Value,
}

export const RUN_FIELDS = 3;

/** What follows a line's name, start and end. */
export enum LastColumn {
  None,
  Count,
  Reciprocal,
}

/** A line has at most this much beside its name, and stores run no further past it. */
export const LINE_BYTES = 64;
