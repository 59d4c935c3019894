/** The parse is an i32 for each occurrence, in the order of the text: its phrase's number, and this mark. */
export const FINAL: i32 = 1 << 31;

export function phraseOf(occurrence: i32): i32 {
  return occurrence & ~FINAL;
}

export function isFinal(occurrence: i32): bool {
  return occurrence < 0;
}
