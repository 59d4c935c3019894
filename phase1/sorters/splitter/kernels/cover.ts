/**
 * A difference cover: 9 remainders modulo 64, among which every difference occurs. Any two
 * positions therefore reach covered ones together within 63 steps, and with the covered suffixes
 * ranked, a comparison need read no further. Ranking them takes O(n log² n) at worst.
 */
import { Slots, lowBits } from '../../../../core/kernels/slots';
import { CONTINUES, DUE, RANK_SHIFT, doubleUntilSorted } from '../../kernels/groups';
import { areTied, itemAt, positionOf, sortItems, suffixOf } from './items';

const PERIOD = 64;
/** A bit for each of 0, 1, 2, 5, 14, 16, 34, 42 and 59. */
const COVER: u64 = 0x0800040400014027;
const COVER_SIZE = 9;

/** By difference: a covered remainder that is still covered that much further on. */
let coveredPair = Slots.at<u8>(0);
/** Of the covered suffixes, in the order of the text. */
let ranks = Slots.at<i32>(0);
/** Where loads that only warm the cache leave their sum. */
let fetched = Slots.at<i32>(0);

/** How many covered positions come before this one. */
function coveredBefore(position: i32): i32 {
  return (position >> 6) * COVER_SIZE + <i32>popcnt(COVER & lowBits(position & (PERIOD - 1)));
}

/** Orders two suffixes by `reach` symbols or a few more. 0 if those are equal, and no terminator. */
function compareSymbols<Code>(left: u64, right: u64, reach: i32): i32 {
  const one = suffixOf<Code>(left);
  const other = suffixOf<Code>(right);
  for (let at = 0; at < reach; at += 16 >> alignof<Code>()) {
    const codes = v128.load(one.addressOf(at));
    const same = v128.eq<Code>(codes, v128.load(other.addressOf(at)));
    const stops = v128.bitmask<Code>(v128.or(v128.not(same), v128.eq<Code>(codes, i8x16.splat(0))));
    if (stops == 0) continue;
    at += ctz(stops);
    const difference = <i32>one[at] - <i32>other[at];
    return select<i32>(difference, positionOf(left) - positionOf(right), difference);
  }
  return 0;
}

/** The order of tied items by one period of symbols, and then by position. */
@unmanaged
class ByPeriod<Code> {
  @inline isLess(left: u64, right: u64): bool {
    const difference = compareSymbols<Code>(left, right, PERIOD);
    return select<bool>(difference < 0, left < right, difference);
  }

  fetch(items: Slots<u64>, count: i32): void {
    let sum = 0;
    for (let index = 0; index < count; index++) {
      const suffix = suffixOf<Code>(items[index]);
      sum += suffix[0] + load<u8>(suffix.addressOf(0), 63);
    }
    fetched[0] = sum;
  }
}

/** The true order of two different suffixes. */
@unmanaged
export class BySuffix<Code> {
  isLess(left: u64, right: u64): bool {
    const one = positionOf(left);
    const other = positionOf(right);
    const steps = (coveredPair[(other - one) & (PERIOD - 1)] - one) & (PERIOD - 1);
    const difference = compareSymbols<Code>(left, right, steps);
    if (difference != 0) return difference < 0;
    return ranks[coveredBefore(one + steps)] < ranks[coveredBefore(other + steps)];
  }

  fetch(items: Slots<u64>, count: i32): void {
    changetype<ByPeriod<Code>>(0).fetch(items, count);
    let sum = 0;
    for (let index = 0; index < count; index++) {
      sum += ranks[(((positionOf(items[index]) >> 3) * COVER_SIZE) >> 3) + (COVER_SIZE >> 1)];
    }
    fetched[0] = sum;
  }
}

/** Keeps its tables at `address`, and returns the space after them. `work` is the suffix array. */
export function rankCover<Code>(length: i32, address: usize, work: Slots<i32>): Slots<u64> {
  coveredPair = Slots.at<u8>(address);
  fetched = Slots.at<i32>(address + PERIOD);
  ranks = fetched.from(2);
  for (let difference = 0; difference < PERIOD; difference++) {
    coveredPair[difference] = <u8>ctz(COVER & rotr<u64>(COVER, difference));
  }

  const count = coveredBefore(length);
  const evenCount = (count + 1) & ~1;
  const order = work;
  const items = changetype<Slots<u64>>(order.from(evenCount));
  listCovered<Code>(length, items);
  sortItems<ByPeriod<Code>>(items, count);
  groupCovered<Code>(items, count, order);
  // One period further on in the text is COVER_SIZE further on among the ranks.
  doubleUntilSorted(order, ranks, count, COVER_SIZE, items);
  return changetype<Slots<u64>>(ranks.from(evenCount));
}

function listCovered<Code>(length: i32, items: Slots<u64>): void {
  for (let start = 0, count = 0; start < length; start += PERIOD) {
    for (let left = COVER; left != 0; left &= left - 1) {
      const position = start + <i32>ctz(left);
      if (position < length) items[count++] = itemAt<Code>(position);
    }
  }
}

/** Forms the groups of prefix doubling from items that are sorted by a period of symbols. */
function groupCovered<Code>(items: Slots<u64>, count: i32, order: Slots<i32>): void {
  for (let slot = 0, first = 0; slot < count; slot++) {
    const item = items[slot];
    const next = items[slot + 1];
    const isLast =
      slot + 1 == count || !areTied(item, next) || compareSymbols<Code>(item, next, PERIOD) != 0;
    const index = coveredBefore(positionOf(item));
    order[slot] = index | select<i32>(CONTINUES, 0, slot > first);
    ranks[index] = (first << RANK_SHIFT) | select<i32>(DUE, 0, isLast & (slot > first));
    if (isLast) first = slot + 1;
  }
}
