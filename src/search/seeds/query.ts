/** For each byte of a pattern, the symbols of the text that it matches. */
export type Choices = readonly (readonly number[])[];

/** One strand of a pattern, in the direction of the text. */
export interface Query {
  pattern: Uint8Array;
  choices: Choices;
  /** The most that a hit may have. */
  mismatches: number;
  /** They may lie only from here up to `freeEnd`. */
  freeStart: number;
  freeEnd: number;
}
