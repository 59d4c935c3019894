/**
 * A difference cover: 9 remainders modulo 64, among which every difference occurs. Any two
 * positions therefore reach covered ones together within 63 steps, and with the covered suffixes
 * ranked, a comparison need read no further. Ranking them takes O(n log² n) at worst.
 */
import { Slots, lowBits } from '../../../../core/kernels/slots';
import { CONTINUES, DUE, RANK_SHIFT, doubleUntilSorted } from '../../kernels/groups';
import { Packing, sortItems } from './items';

const PERIOD = 64;
/** A bit for each of 0, 1, 2, 5, 14, 16, 34, 42 and 59. */
const COVER: u64 = 0x0800040400014027;
const COVER_SIZE = 9;

/** A packed text with the tables of its cover. The two orders below are views of it. */
@unmanaged
class Cover<Code> extends Packing<Code> {
  /** By difference: a covered remainder that is still covered that much further on. */
  coveredPair: Slots<u8>;
  /** Of the covered suffixes, in the order of the text. */
  ranks: Slots<i32>;
  /** Keeps the loads that only warm the cache from being optimised away. */
  fetchedSum: i32;
}

/** The room for a `Cover`, which keeps what follows it aligned. */
const COVER_BYTES = 64;

/** How many covered positions come before this one. */
function coveredBefore(position: i32): i32 {
  return (position >> 6) * COVER_SIZE + <i32>popcnt(COVER & lowBits(position & (PERIOD - 1)));
}

/** Orders two suffixes by `reach` symbols or a few more. 0 if those are equal, and no terminator. */
function compareSymbols<Code>(cover: Cover<Code>, left: u64, right: u64, reach: i32): i32 {
  const one = cover.suffixOf(left);
  const other = cover.suffixOf(right);
  for (let at = 0; at < reach; at += 16 >> alignof<Code>()) {
    const codes = v128.load(one.addressOf(at));
    const same = v128.eq<Code>(codes, v128.load(other.addressOf(at)));
    const stops = v128.bitmask<Code>(v128.or(v128.not(same), v128.eq<Code>(codes, i8x16.splat(0))));
    if (stops == 0) continue;
    at += ctz(stops);
    const difference = <i32>one[at] - <i32>other[at];
    return select<i32>(difference, cover.positionOf(left) - cover.positionOf(right), difference);
  }
  return 0;
}

/** Brings the first period of each item's suffix into the cache. */
function fetchSymbols<Code>(cover: Cover<Code>, items: Slots<u64>, count: i32): void {
  let sum = 0;
  for (let index = 0; index < count; index++) {
    const suffix = cover.suffixOf(items[index]);
    sum += suffix[0] + load<u8>(suffix.addressOf(0), 63);
  }
  cover.fetchedSum = sum;
}

/** The order of tied items by one period of symbols, and then by position. */
@unmanaged
class ByPeriod<Code> extends Cover<Code> {
  @inline isLess(left: u64, right: u64): bool {
    const difference = compareSymbols<Code>(this, left, right, PERIOD);
    return select<bool>(difference < 0, left < right, difference);
  }

  fetch(items: Slots<u64>, count: i32): void {
    fetchSymbols<Code>(this, items, count);
  }
}

/** The true order of two different suffixes. */
@unmanaged
export class BySuffix<Code> extends Cover<Code> {
  isLess(left: u64, right: u64): bool {
    const one = this.positionOf(left);
    const other = this.positionOf(right);
    const steps = (this.coveredPair[(other - one) & (PERIOD - 1)] - one) & (PERIOD - 1);
    const difference = compareSymbols<Code>(this, left, right, steps);
    if (difference != 0) return difference < 0;
    return this.ranks[coveredBefore(one + steps)] < this.ranks[coveredBefore(other + steps)];
  }

  fetch(items: Slots<u64>, count: i32): void {
    fetchSymbols<Code>(this, items, count);
    let sum = 0;
    for (let index = 0; index < count; index++) {
      const coveredSoFar = ((this.positionOf(items[index]) >> 3) * COVER_SIZE) >> 3;
      sum += this.ranks[coveredSoFar + (COVER_SIZE >> 1)];
    }
    this.fetchedSum = sum;
  }
}

/**
 * Completes an order whose `Packing` is set up. Its tables go after it, and the space after those is
 * returned. `work` is the suffix array.
 */
export function rankCover<Code>(cover: Cover<Code>, length: i32, work: Slots<i32>): Slots<u64> {
  cover.coveredPair = Slots.at<u8>(changetype<usize>(cover) + COVER_BYTES);
  cover.ranks = Slots.at<i32>(cover.coveredPair.addressOf(PERIOD));
  for (let difference = 0; difference < PERIOD; difference++) {
    cover.coveredPair[difference] = <u8>ctz(COVER & rotr<u64>(COVER, difference));
  }

  const count = coveredBefore(length);
  const evenCount = (count + 1) & ~1;
  const order = work;
  const items = changetype<Slots<u64>>(order.from(evenCount));
  listCovered<Code>(cover, length, items);
  sortItems<ByPeriod<Code>>(changetype<ByPeriod<Code>>(cover), items, count);
  groupCovered<Code>(cover, items, count, order);
  // One period further on in the text is COVER_SIZE further on among the ranks.
  doubleUntilSorted(order, cover.ranks, count, COVER_SIZE, items);
  return changetype<Slots<u64>>(cover.ranks.from(evenCount));
}

function listCovered<Code>(cover: Cover<Code>, length: i32, items: Slots<u64>): void {
  for (let start = 0, count = 0; start < length; start += PERIOD) {
    for (let left = COVER; left != 0; left &= left - 1) {
      const position = start + <i32>ctz(left);
      if (position < length) items[count++] = cover.itemAt(position);
    }
  }
}

/** Forms the groups of prefix doubling from items that are sorted by a period of symbols. */
function groupCovered<Code>(
  cover: Cover<Code>,
  items: Slots<u64>,
  count: i32,
  order: Slots<i32>,
): void {
  const ranks = cover.ranks;
  for (let slot = 0, first = 0; slot < count; slot++) {
    const item = items[slot];
    const next = items[slot + 1];
    const isLast =
      slot + 1 == count ||
      !cover.areTied(item, next) ||
      compareSymbols<Code>(cover, item, next, PERIOD) != 0;
    const index = coveredBefore(cover.positionOf(item));
    order[slot] = index | select<i32>(CONTINUES, 0, slot > first);
    ranks[index] = (first << RANK_SHIFT) | select<i32>(DUE, 0, isLast & (slot > first));
    if (isLast) first = slot + 1;
  }
}
