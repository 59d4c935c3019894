/** Finds where two stretches of packed text differ, two words at a time. */
import { WORD_BITS } from './constants';
import { firstSymbols, otherBits, symbolBits, symbolsIn, topBits } from './packed';

/** What a scan needs to know of the packing. A vector has two *lanes*, each with a word of text. */
@unmanaged
export class Lanes {
  /** Of the symbols in each lane: all bits; the top bit of each; the other bits. */
  mask: v128;
  tops: v128;
  others: v128;
  /** Spreads sixteen bytes over the lanes: the upper gets the first word, the lower the second. */
  spread: v128;
  /** The symbols in a lane. They fill whole bytes, so each side's shift stays the same all along. */
  symbolCount: i32;
  byteCount: i32;
}

/** Call it after `setSymbolBits`. */
export function setUpLanes(lanes: Lanes): void {
  let symbolCount = symbolsIn(WORD_BITS);
  while ((symbolCount * symbolBits) % 8 != 0) symbolCount--;
  lanes.symbolCount = symbolCount;
  lanes.byteCount = (symbolCount * symbolBits) / 8;
  lanes.mask = i64x2.splat(firstSymbols(symbolCount));
  lanes.tops = v128.and(i64x2.splat(topBits), lanes.mask);
  lanes.others = i64x2.splat(otherBits);
  const upper: i64 = 0x0f0e0d0c0b0a0908;
  lanes.spread = i64x2(upper - lanes.byteCount * 0x0101010101010101, upper);
}

/**
 * How many symbols are equal from two bit addresses on, before a difference or a terminator. Once
 * that has reached `limit` it may return anything from `limit` up.
 */
export function countEqual(lanes: Lanes, leftBit: i64, rightBit: i64, limit: i32): i32 {
  const leftShift = ~(<i32>leftBit) & 7;
  const rightShift = ~(<i32>rightBit) & 7;
  const mask = lanes.mask;
  const tops = lanes.tops;
  const others = lanes.others;
  const spread = lanes.spread;
  const stepBytes = 2 * lanes.byteCount;
  const stepSymbols = 2 * lanes.symbolCount;
  let left = <usize>(leftBit >> 3) - 15;
  let right = <usize>(rightBit >> 3) - 15;
  let length = 0;
  do {
    const words = i64x2.shl(i8x16.swizzle(v128.load(left), spread), leftShift);
    const rivals = i64x2.shl(i8x16.swizzle(v128.load(right), spread), rightShift);
    // The top bit of each terminator, as in `terminatorsIn`.
    const zeros = v128.andnot(tops, v128.or(i64x2.add(v128.and(words, others), others), words));
    const ends = v128.or(v128.and(v128.xor(words, rivals), mask), zeros);
    if (v128.any_true(ends)) {
      const first = i64x2.extract_lane(ends, 1);
      const second = i64x2.extract_lane(ends, 0);
      const inWord = symbolsIn(<i32>clz(select<i64>(first, second, first != 0)));
      return length + inWord + select<i32>(0, lanes.symbolCount, first != 0);
    }
    left -= stepBytes;
    right -= stepBytes;
    length += stepSymbols;
  } while (length < limit);
  return length;
}
