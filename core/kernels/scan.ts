/** Finds where two stretches of packed text differ, two words at a time. */
import { WORD_BITS } from './constants';
import { firstSymbols, otherBits, symbolBits, symbolsIn, topBits } from './packed';

/** The symbols in a lane. They fill whole bytes, so each side's shift stays the same all along. */
let laneSymbols = 0;
let laneBytes = 0;
let laneMask = i64x2.splat(0);
let laneTops = i64x2.splat(0);
let laneOthers = i64x2.splat(0);
/** Spreads sixteen bytes over the lanes: the upper gets the first word, the lower the second. */
let spread = i64x2.splat(0);

/** Due after `setSymbolBits`. What it sets follows from that alone. */
export function setUpScan(): void {
  laneSymbols = symbolsIn(WORD_BITS);
  while ((laneSymbols * symbolBits) % 8 != 0) laneSymbols--;
  laneBytes = (laneSymbols * symbolBits) / 8;
  laneMask = i64x2.splat(firstSymbols(laneSymbols));
  laneTops = v128.and(i64x2.splat(topBits), laneMask);
  laneOthers = i64x2.splat(otherBits);
  const upper: i64 = 0x0f0e0d0c0b0a0908;
  spread = i64x2(upper - laneBytes * 0x0101010101010101, upper);
}

/**
 * How many symbols are equal from two bit addresses on, before a difference or a terminator. Once
 * that has reached `limit` it may return anything from `limit` up.
 */
export function countEqual(leftBit: i64, rightBit: i64, limit: i32): i32 {
  const leftShift = ~(<i32>leftBit) & 7;
  const rightShift = ~(<i32>rightBit) & 7;
  const mask = laneMask;
  const tops = laneTops;
  const others = laneOthers;
  const lanes = spread;
  const stepBytes = 2 * laneBytes;
  const stepSymbols = 2 * laneSymbols;
  let left = <usize>(leftBit >> 3) - 15;
  let right = <usize>(rightBit >> 3) - 15;
  let length = 0;
  do {
    const words = i64x2.shl(i8x16.swizzle(v128.load(left), lanes), leftShift);
    const rivals = i64x2.shl(i8x16.swizzle(v128.load(right), lanes), rightShift);
    const zeros = v128.andnot(tops, v128.or(i64x2.add(v128.and(words, others), others), words));
    const ends = v128.or(v128.and(v128.xor(words, rivals), mask), zeros);
    if (v128.any_true(ends)) {
      const first = i64x2.extract_lane(ends, 1);
      const second = i64x2.extract_lane(ends, 0);
      const inWord = symbolsIn(<i32>clz(select<i64>(first, second, first != 0)));
      return length + inWord + select<i32>(0, laneSymbols, first != 0);
    }
    left -= stepBytes;
    right -= stepBytes;
    length += stepSymbols;
  } while (length < limit);
  return length;
}
