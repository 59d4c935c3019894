/** The content of a string of JSON (RFC 8259, section 7): where its plain bytes end, and its escapes. */
import { BACKSLASH, CASE_BIT, QUOTE, SLASH, SPACE, isDigit } from './bytes';

const LOWER_U: u32 = 117;
const REPLACEMENT_CHARACTER: u32 = 0xfffd;

/** `\uXXXX`. A character past 16 bits takes two: its high surrogate, and then its low one. */
const UNIT_BYTES: usize = 6;
const HIGH_SURROGATES: u32 = 0xd800;
const LOW_SURROGATES: u32 = 0xdc00;
const SURROGATE_BITS: u32 = 10;

/** How an escape relates to the way in which a reader of the extras would write its character. */
export enum Spelled {
  /** As `JSON.stringify` has it. */
  Usually,
  /** Past ASCII, and in lower case, as Python has it. */
  InAscii,
  Otherwise,
  /** It is zero or half a surrogate pair, which no sequence can hold. */
  Replaced,
  Wrongly,
  /** The chunk ends before that can be told. */
  Partly,
}

/** What `readEscape` has found. */
@unmanaged
export class Escape {
  character: u32;
  byteCount: usize;
}

/** The address of the first quote, backslash or control byte; or, if asked for, byte past ASCII. */
export function findSpecial(at: usize, stopsPastAscii: bool): usize {
  const wideBytes = stopsPastAscii ? -1 : 0;
  while (true) {
    const bytes = v128.load(at);
    const marks = v128.or(
      i8x16.eq(bytes, i8x16.splat(<i8>QUOTE)),
      i8x16.eq(bytes, i8x16.splat(<i8>BACKSLASH)),
    );
    const controls = i8x16.lt_u(bytes, i8x16.splat(<i8>SPACE));
    const found = i8x16.bitmask(v128.or(marks, controls)) | (i8x16.bitmask(bytes) & wideBytes);
    if (found) return at + ctz(found);
    at += 16;
  }
}

/** The control character that a backslash and a letter stand for, or 0. */
function controlOf(letter: u32): u32 {
  if (letter == 110) return 10; // \n
  if (letter == 116) return 9; // \t
  if (letter == 114) return 13; // \r
  if (letter == 98) return 8; // \b
  return letter == 102 ? 12 : 0; // \f
}

/** The value of the four digits of a `\u`, or -1. */
function readUnit(at: usize): i32 {
  let unit = 0;
  for (let digit = at + 2; digit < at + UNIT_BYTES; digit++) {
    const byte: u32 = load<u8>(digit);
    const letter = (byte | CASE_BIT) - 97;
    if (!isDigit(byte) && letter >= 6) return -1;
    unit = (unit << 4) | (<i32>(isDigit(byte) ? byte - 48 : letter + 10));
  }
  return unit;
}

function hasCapital(at: usize, byteCount: usize): bool {
  for (const end = at + byteCount; at < end; at++) if (<u32>load<u8>(at) - 65 < 6) return true;
  return false;
}

function isSurrogate(unit: u32, first: u32): bool {
  return (unit - first) >> SURROGATE_BITS == 0;
}

function readUnicodeEscape(escape: Escape, at: usize, end: usize): Spelled {
  if (end - at < UNIT_BYTES) return Spelled.Partly;
  const unit = readUnit(at);
  if (unit < 0) return Spelled.Wrongly;
  let character = <u32>unit;
  escape.byteCount = UNIT_BYTES;
  if (isSurrogate(character, HIGH_SURROGATES)) {
    // At least a quote and a brace must follow.
    const next = at + UNIT_BYTES;
    if (end - next < 2) return Spelled.Partly;
    const isUnit = load<u8>(next) == BACKSLASH && load<u8>(next, 1) == LOWER_U;
    if (isUnit && end - next < UNIT_BYTES) return Spelled.Partly;
    const low = isUnit ? <u32>readUnit(next) : 0;
    if (isSurrogate(low, LOW_SURROGATES)) {
      character =
        0x10000 + ((character - HIGH_SURROGATES) << SURROGATE_BITS) + low - LOW_SURROGATES;
      escape.byteCount += UNIT_BYTES;
    }
  }
  const isHalf = isSurrogate(character, HIGH_SURROGATES) || isSurrogate(character, LOW_SURROGATES);
  escape.character = character == 0 || isHalf ? REPLACEMENT_CHARACTER : character;
  if (escape.character != character) return Spelled.Replaced;
  if (hasCapital(at, escape.byteCount)) return Spelled.Otherwise;
  if (character > 127) return Spelled.InAscii;
  const hasLetter = character - 8 < 6 && character != 11;
  return character < SPACE && !hasLetter ? Spelled.Usually : Spelled.Otherwise;
}

/** Decodes the escape whose backslash is at `at`, in a chunk that ends at `end`. */
export function readEscape(escape: Escape, at: usize, end: usize): Spelled {
  if (end - at < 2) return Spelled.Partly;
  const letter: u32 = load<u8>(at, 1);
  if (letter == LOWER_U) return readUnicodeEscape(escape, at, end);
  const isItself = letter == QUOTE || letter == BACKSLASH || letter == SLASH;
  escape.byteCount = 2;
  escape.character = isItself ? letter : controlOf(letter);
  if (escape.character == 0) return Spelled.Wrongly;
  return letter == SLASH ? Spelled.Otherwise : Spelled.Usually;
}

/** Writes a character as UTF-8, and returns the address after it. */
export function putCharacter(target: usize, character: u32): usize {
  if (character < 0x80) {
    store<u8>(target, character);
    return target + 1;
  }
  const laterBytes: u32 = character < 0x800 ? 1 : character < 0x10000 ? 2 : 3;
  store<u8>(target++, (0xff80 >> laterBytes) | (character >> (6 * laterBytes)));
  for (let shift = 6 * (<i32>laterBytes - 1); shift >= 0; shift -= 6) {
    store<u8>(target++, 0x80 | ((character >> shift) & 0x3f));
  }
  return target;
}
