/**
 * Packed text: each symbol's code in `symbolBits` bits. The terminator's code is 0.
 *
 * It is stored backwards, later symbols at lower addresses. A little-endian load then gives a
 * *word* with the first symbol in its top bits, and words compare as the strings do. A stretch of
 * packed text is known by its *origin*: the bit address that the top of position 0 would have.
 */
import { WORD_BITS } from './constants';
import { Slots } from './slots';

// Constants of the alphabet, which `setSymbolBits` sets once for each instance of a kernel.
export let symbolBits: i32 = 0;
/** The symbols that one load gives. */
export let wordSymbols: i32 = 0;
/** Masks over the symbols of a word: the top bit of each, and all their other bits. */
export let topBits: u64 = 0;
export let otherBits: u64 = 0;
/** 2^16 / `symbolBits`, rounded up, so that a multiplication does for a division. */
let reciprocal: i32 = 0;

export function setSymbolBits(bits: i32): void {
  wordSymbols = WORD_BITS / bits;
  symbolBits = bits;
  reciprocal = 65536 / bits + 1;
  topBits = 0;
  for (let symbol = 0; symbol < wordSymbols; symbol++) topBits |= (<u64>1) << (63 - symbol * bits);
  otherBits = firstSymbols(wordSymbols) & ~topBits;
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

/** Sets the top bit of each terminator in a word, and no other. */
export function terminatorsIn(word: u64): u64 {
  // As in the test for a zero byte: the sum carries into a symbol's top bit if any other bit is set.
  return ~(((word & otherBits) + otherBits) | word) & topBits;
}

/** Clears all that follows a word's first terminator. */
export function cutAtTerminator(word: u64): u64 {
  return word & ~((<u64>-1) >> clz(terminatorsIn(word) | 1));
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
