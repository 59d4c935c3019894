/**
 * Prefix doubling (Larsson and Sadakane, "Faster suffix sorting", 2007): log n passes of O(n log n).
 *
 * `order` lists positions in *groups* that agree on their first `depth` symbols. A position's *rank*
 * is the first slot of its group. Sorting each group by the ranks `depth` further on doubles the
 * depth, and new ranks are used at once. The text must end in a symbol that is like no other.
 *
 * The paper visits groups in the order of their slots. Here the last position of each is its
 * *leader*, and a pass meets the leaders from the end of the text to its start. The copies of a
 * long repeat then find the ranks after them already told apart, and need one pass, not many.
 */
import { Slots } from '../../../core/kernels/slots';
import { sortByValue } from './quicksort';

/** On an entry of `order`: it is in the group of the entry before. */
export const CONTINUES: i32 = 1 << 30;

/** An entry of `ranks` has three marks below the rank. */
export const RANK_SHIFT = 3;
/** On a leader: its group is to be sorted when a pass next reaches it. */
export const DUE = 1;
/** On a leader ahead of the current pass: that pass only marks it DUE, for the next. */
const WAITS = 2;
/** For icfl: suffixes to the left end here, as if in a symbol above all others and earlier barriers. */
export const BARRIER = 4;

const BLOCK = 256;
/** New groups up to this size, or half the old one's, may be sorted again in the same pass. */
const SMALL_GROUP = 8;

/** Leaves every position in a group of its own. `items` has room for the largest group, and one more. */
export function doubleUntilSorted(
  order: Slots<i32>,
  ranks: Slots<i32>,
  count: i32,
  depth: i32,
  items: Slots<u64>,
): void {
  for (let hasTies = true; hasTies; depth <<= 1) {
    hasTies = false;
    for (let end = count; end > 0; end -= BLOCK) {
      const start = max(end - BLOCK, 0);
      if (!hasLeader(ranks.from(start), end - start)) continue;
      items[0] = fetchGroups(order, ranks.from(start), end - start);
      hasTies |= visitLeaders(order, ranks, count, depth, items, start, end);
    }
  }
}

function hasLeader(ranks: Slots<i32>, count: i32): bool {
  if (count < BLOCK) return true;
  let marks = i32x4.splat(0);
  for (let index = 0; index < BLOCK; index += 4) {
    marks = v128.or(marks, v128.load(ranks.addressOf(index)));
  }
  return v128.any_true(v128.and(marks, i32x4.splat(DUE | WAITS)));
}

/** Reads the start of each group that is due, so that the cache misses overlap. */
function fetchGroups(order: Slots<i32>, ranks: Slots<i32>, count: i32): i32 {
  let sum = 0;
  for (let index = 0; index < count; index++) {
    const entry = ranks[index];
    sum += order[(entry >> RANK_SHIFT) & -(entry & DUE)];
  }
  return sum;
}

/** Returns whether a group is left for the next pass. */
function visitLeaders(
  order: Slots<i32>,
  ranks: Slots<i32>,
  count: i32,
  depth: i32,
  items: Slots<u64>,
  start: i32,
  end: i32,
): bool {
  let left = 0;
  for (let position = end - 1; position >= start; position--) {
    const entry = ranks[position];
    if ((entry & (DUE | WAITS)) == 0) continue;
    if (entry & WAITS) {
      ranks[position] = entry ^ (DUE | WAITS);
    } else {
      const first = entry >> RANK_SHIFT;
      const size = loadGroup(order.from(first), count - first, ranks.from(depth), count, items);
      sortByValue(items, size);
      splitGroup(items, size, order, ranks, position);
    }
    left |= ranks[position];
  }
  return (left & DUE) != 0;
}

/** Makes an item of each position: its rank in `ranksAhead` above its position. Returns how many. */
function loadGroup(
  group: Slots<i32>,
  limit: i32,
  ranksAhead: Slots<i32>,
  rankLimit: i32,
  items: Slots<u64>,
): i32 {
  let size = 0;
  do {
    const position = group[size] & ~CONTINUES;
    const ahead = ranksAhead[position];
    const key = select<i32>(rankLimit + position, ahead >> RANK_SHIFT, ahead & BARRIER);
    items[size++] = ((<u64>key) << 32) | position;
  } while (size < limit && group[size] & CONTINUES);
  return size;
}

/** Items with one key form a new group, led by the last. */
function splitGroup(
  items: Slots<u64>,
  size: i32,
  order: Slots<i32>,
  ranks: Slots<i32>,
  oldLeader: i32,
): void {
  const first = ranks[oldLeader] >> RANK_SHIFT;
  const largestDue = max(SMALL_GROUP, size >> 1);
  for (let index = 0, start = 0; index < size; index++) {
    const item = items[index];
    const position = <i32>item;
    const continues = i32(index > start);
    const isLast = i32(index + 1 == size) | i32((items[index + 1] ^ item) >> 32 != 0);
    const waits = i32(index - start >= largestDue) & i32(position != oldLeader);
    const marks = (ranks[position] & BARRIER) | ((isLast & continues) << waits);
    order[first + index] = position | (-continues & CONTINUES);
    ranks[position] = ((first + start) << RANK_SHIFT) | marks;
    start = select<i32>(index + 1, start, isLast);
  }
}
