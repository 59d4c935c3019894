/**
 * Finds the suffixes between two pivots, in one scan of the text. A SIMD filter compares the first 16
 * bits of eight suffixes at a time with the pivots'; the few that pass are compared in full.
 */
import { Slots } from '../../../../core/kernels/slots';
import { BySuffix } from './cover';
import { sortItems } from './items';

/** As a low pivot, below every suffix; as a high one, above. No item has all its bits set. */
export const NO_PIVOT: u64 = <u64>-1;

const STRIDE = 64;

/**
 * Collects the suffixes above `low` and up to `high`, and returns their number. If they are more
 * than `capacity`, it lowers `high` until they fit, and half the capacity or more is used.
 */
export function collectRange<Code>(
  order: BySuffix<Code>,
  length: i32,
  low: u64,
  high: u64,
  items: Slots<u64>,
  capacity: i32,
): i32 {
  const text = order.text;
  const codeBits = order.codeBits;
  const least = low == NO_PIVOT ? 0 : <i32>(low >> (64 - prefilterBits(codeBits)));
  const span = prefilterLimit(high, codeBits) - least;
  let count = 0;
  for (let start = 0; start < length; start += STRIDE) {
    const suffixCount = min(STRIDE, length - start);
    let passed = prefilter<Code>(text.from(start), codeBits, suffixCount, least, span);
    for (; passed != 0; passed &= passed - 1) {
      const item = order.itemAt(start + <i32>ctz(passed));
      if (low != NO_PIVOT && !isLess<Code>(order, low, item)) continue;
      if (high != NO_PIVOT && isLess<Code>(order, high, item)) continue;
      items[count++] = item;
      if (count < capacity) continue;
      sortItems<BySuffix<Code>>(order, items, count);
      count >>= 1;
      high = items[count - 1];
    }
  }
  return count;
}

function isLess<Code>(order: BySuffix<Code>, left: u64, right: u64): bool {
  if (!order.areTied(left, right)) return left < right;
  return left != right && order.isLess(left, right);
}

function prefilterBits(codeBits: i32): i32 {
  return (16 / codeBits) * codeBits;
}

/** The prefilter reads on past a terminator, so its limit has ones wherever the pivot's key has ended. */
function prefilterLimit(high: u64, codeBits: i32): i32 {
  const bits = prefilterBits(codeBits);
  const prefix = <i32>(high >> (64 - bits));
  const endedSymbols = min(ctz(prefix), bits) / codeBits;
  return prefix | ((1 << (max(endedSymbols - 1, 0) * codeBits)) - 1);
}

/** A bit for each of `count` suffixes: whether its first symbols are `least` to `least + span`. */
function prefilter<Code>(
  codes: Slots<Code>,
  codeBits: i32,
  count: i32,
  least: i32,
  span: i32,
): u64 {
  const symbolCount = 16 / codeBits;
  const radix = i16x8.shl(i16x8.splat(1), codeBits);
  const leasts = i16x8.splat(<i16>least);
  const spans = i16x8.splat(<i16>span);
  let passed: u64 = 0;
  for (let start = 0; start < count; start += 16) {
    let first = i16x8.splat(0);
    let second = first;
    for (let at = start; at < start + symbolCount; at++) {
      first = i16x8.add(i16x8.mul(first, radix), loadEight<Code>(codes.from(at)));
      second = i16x8.add(i16x8.mul(second, radix), loadEight<Code>(codes.from(at + 8)));
    }
    first = i16x8.le_u(i16x8.sub(first, leasts), spans);
    second = i16x8.le_u(i16x8.sub(second, leasts), spans);
    passed |= (<u64>i8x16.bitmask(i8x16.narrow_i16x8_s(first, second))) << start;
  }
  return passed & ((<u64>-1) >> (STRIDE - count));
}

function loadEight<Code>(codes: Slots<Code>): v128 {
  return sizeof<Code>() == 1 ? v128.load8x8_u(codes.addressOf(0)) : v128.load(codes.addressOf(0));
}
