/** Byte values, and searches that take 16 bytes a step. A zero byte stops every search. */

export const TAB: u32 = 9;
export const LF: u32 = 10;
export const CR: u32 = 13;
export const CTRL_Z: u32 = 26;
export const ESCAPE: u32 = 27;
export const SPACE: u32 = 32;
export const QUOTE: u32 = 34;
export const HASH: u32 = 35;
export const PLUS: u32 = 43;
export const SLASH: u32 = 47;
export const SEMICOLON: u32 = 59;
export const GREATER: u32 = 62;
export const AT_SIGN: u32 = 64;
export const UPPER_A: u32 = 65;
export const BACKSLASH: u32 = 92;
export const LOWER_A: u32 = 97;
export const CASE_BIT: u32 = 32;
export const LETTER_COUNT: u32 = 26;

export function isLineEnd(byte: u32): bool {
  return byte == LF || byte == CR;
}

export function isWhiteSpace(byte: u32): bool {
  return byte == SPACE || byte - TAB <= CR - TAB;
}

/** What means nothing within a line: white space, and the end-of-file mark of DOS. */
export function isBlank(byte: u32): bool {
  return byte == CTRL_Z || (isWhiteSpace(byte) && !isLineEnd(byte));
}

export function isDigit(byte: u32): bool {
  return byte - 48 < 10;
}

export function isLetter(byte: u32): bool {
  return (byte | CASE_BIT) - LOWER_A < LETTER_COUNT;
}

/** The lanes that hold one of `count` bytes from `first` on. Only signed comparison is one instruction. */
export function inRange(bytes: v128, first: u32, count: u32): v128 {
  const shifted = i8x16.add(bytes, i8x16.splat(<i8>(128 - first)));
  return i8x16.lt_s(shifted, i8x16.splat(<i8>(count - 128)));
}

/** The address of the first line end or zero byte. */
export function findLineEnd(at: usize): usize {
  while (true) {
    const bytes = v128.load(at);
    const ends = v128.or(
      i8x16.eq(bytes, i8x16.splat(<i8>LF)),
      i8x16.eq(bytes, i8x16.splat(<i8>CR)),
    );
    const found = i8x16.bitmask(v128.or(ends, i8x16.eq(bytes, i8x16.splat(0))));
    if (found) return at + ctz(found);
    at += 16;
  }
}

/** The address of the first byte outside `!` to `~`. */
export function findUnprintable(at: usize): usize {
  while (true) {
    // Adding 1 makes every byte above `~` negative or zero.
    const raised = i8x16.add(v128.load(at), i8x16.splat(1));
    const found = i8x16.bitmask(i8x16.le_s(raised, i8x16.splat(<i8>SPACE + 1)));
    if (found) return at + ctz(found);
    at += 16;
  }
}

/** Copies whole vectors, so it may write 15 bytes too many. Returns the end of the copy. */
export function copyVectors(target: usize, source: usize, byteCount: usize): usize {
  for (let done: usize = 0; done < byteCount; done += 16) {
    v128.store(target + done, v128.load(source + done));
  }
  return target + byteCount;
}
