/** Writes symbols as the content of a string of JSON. */

const QUOTE: u32 = 34;
const BACKSLASH: u32 = 92;

/** The letter that stands for a control character after a backslash, or 0. */
function letterOf(control: u32): u32 {
  if (control == 10) return 110; // \n
  if (control == 9) return 116; // \t
  if (control == 13) return 114; // \r
  if (control == 8) return 98; // \b
  return control == 12 ? 102 : 0; // \f
}

/** Writes `\u` and four digits, in lower case. */
function putUnit(target: usize, unit: u32): usize {
  store<u8>(target++, BACKSLASH);
  store<u8>(target++, 117);
  for (let shift = 12; shift >= 0; shift -= 4) {
    const digit = (unit >> shift) & 15;
    store<u8>(target++, digit + (digit < 10 ? 48 : 87));
  }
  return target;
}

/** A character past 16 bits is a pair of surrogates. */
function putUnits(target: usize, character: u32): usize {
  if (character <= 0xffff) return putUnit(target, character);
  const rest = character - 0x10000;
  return putUnit(putUnit(target, 0xd800 + (rest >> 10)), 0xdc00 + (rest & 0x3ff));
}

/** Of 16 bytes, how many come before the first that needs an escape. */
function countPlain(bytes: v128, inAscii: bool): usize {
  const marks = v128.or(
    i8x16.eq(bytes, i8x16.splat(<i8>QUOTE)),
    i8x16.eq(bytes, i8x16.splat(<i8>BACKSLASH)),
  );
  const found = i8x16.bitmask(v128.or(marks, i8x16.lt_u(bytes, i8x16.splat(32))));
  return ctz(found | (inAscii ? i8x16.bitmask(bytes) : 0) | (1 << 16));
}

/**
 * Escapes what `JSON.stringify` does, and with `inAscii` every character past ASCII too, which must then
 * be whole. It writes up to six bytes a symbol, and 15 past them. Returns the address after them.
 */
export function putJson(at: usize, count: usize, inAscii: bool, target: usize): usize {
  for (const end = at + count; at < end;) {
    const bytes = v128.load(at);
    const plainCount = min(inline.always(countPlain(bytes, inAscii)), end - at);
    v128.store(target, bytes);
    at += plainCount;
    target += plainCount;
    if (plainCount == 16 || at == end) continue;

    let character: u32 = load<u8>(at++);
    const letter = character == QUOTE || character == BACKSLASH ? character : letterOf(character);
    if (letter) {
      store<u8>(target++, BACKSLASH);
      store<u8>(target++, letter);
      continue;
    }
    // A leading byte has as many leading ones as its character has bytes.
    const byteCount = clz(~character << 24);
    character &= 0x7f >> byteCount;
    for (let later: u32 = 1; later < byteCount && at < end; later++) {
      character = (character << 6) | (load<u8>(at++) & 0x3f);
    }
    target = putUnits(target, character);
  }
  return target;
}
