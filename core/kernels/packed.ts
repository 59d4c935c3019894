/**
 * Packed text: a code of `symbolBits` bits per symbol. The two lowest codes are *stops*, which a
 * match cannot pass: the terminator, and UNKNOWN for a symbol too rare to have a code.
 *
 * It is stored backwards, later symbols at lower addresses. A little-endian load then gives a
 * *word* with the first symbol in its top bits, and words compare as the strings do. A stretch of
 * packed text is known by its *origin*: the bit address that the top of position 0 would have.
 */
import { Slots } from './slots';

/** A load at any bit gives at least this many good bits. */
const WORD_BITS = 56;

export const UNKNOWN = 0;
export const TERMINATOR = 1;

export let symbolBits: i32 = 0;
export let wordSymbols: i32 = 0;
/** Of each symbol of a word: the top bit; the bits between that and the lowest. */
export let topBits: u64 = 0;
export let middleBits: u64 = 0;
let reciprocal: i32 = 0;

export function setSymbolBits(bits: i32): void {
  symbolBits = bits;
  wordSymbols = WORD_BITS / bits;
  reciprocal = 65536 / bits + 1;
  topBits = 0;
  for (let symbol = 0; symbol < wordSymbols; symbol++) topBits |= (<u64>1) << (63 - symbol * bits);
  middleBits = firstSymbols(wordSymbols) & ~(topBits | (topBits >> (bits - 1)));
}

/** How many whole symbols fit in `bits` bits, up to 64. */
export function symbolsIn(bits: i32): i32 {
  return (bits * reciprocal) >> 16;
}

/** The mask of a word's first `count` symbols. */
export function firstSymbols(count: i32): u64 {
  return ~((<u64>-1) >> (count * symbolBits));
}

/** The origin of a stretch that ends below `endAddress` and starts with `firstPosition`. */
export function originOf(endAddress: usize, firstPosition: i64): i64 {
  return ((<i64>endAddress) << 3) - 1 + firstPosition * symbolBits;
}

export function wordAt(origin: i64, position: i64): u64 {
  const topBit = origin - position * symbolBits;
  return load<u64>(<usize>(topBit >> 3) - 7) << (~topBit & 7);
}

export function firstCode(word: u64): u32 {
  return <u32>(word >> (64 - symbolBits));
}

/** Sets the top bit of each stop in a word, and no other. */
export function stopsIn(word: u64): u64 {
  return ~(((word & middleBits) + middleBits) | word) & topBits;
}

/** Makes everything after a word's first stop UNKNOWN. */
export function cutAfterStop(word: u64): u64 {
  return word & ~(((<u64>-1) >> symbolBits) >> clz(stopsIn(word) | 1));
}

/** Packs `groupCount` groups of eight bytes. It writes up to seven bytes past the result. */
export function packText(text: Slots<u8>, groupCount: i32, codes: Slots<u8>, target: usize): void {
  const bits = symbolBits;
  for (let group = groupCount - 1; group >= 0; group--, target += bits) {
    const bytes = text.from(group << 3);
    store<u64>(
      target,
      (packFour(bytes, codes, bits) << (4 * bits)) | packFour(bytes.from(4), codes, bits),
    );
  }
}

function packFour(bytes: Slots<u8>, codes: Slots<u8>, bits: i32): u64 {
  const high = ((<u32>codes[bytes[0]]) << bits) | codes[bytes[1]];
  const low = ((<u32>codes[bytes[2]]) << bits) | codes[bytes[3]];
  return (high << (2 * bits)) | low;
}
