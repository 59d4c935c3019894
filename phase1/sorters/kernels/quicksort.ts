/**
 * Quicksort of distinct 64-bit items, in O(n log n) expected comparisons: the pivots are drawn at
 * random. It splits by Lomuto's scheme without a branch, and recurses only into the smaller side.
 */
import { Slots } from '../../../core/kernels/slots';

const INSERTION_LIMIT = 12;

let randomState: u64 = 1;

export function randomBelow(bound: i32): i32 {
  randomState = randomState * 6364136223846793005 + 1442695040888963407;
  return <i32>(((randomState >> 32) * <u64>bound) >> 32);
}

/** An order is a struct with the method `isLess`. This one has no fields, so any address will do. */
@unmanaged
class ByValue {
  @inline isLess(left: u64, right: u64): bool {
    return left < right;
  }
}

export function sortByValue(items: Slots<u64>, count: i32): void {
  quicksort<ByValue>(changetype<ByValue>(0), items, count);
}

export function quicksort<Order>(order: Order, items: Slots<u64>, count: i32): void {
  while (count > INSERTION_LIMIT) {
    const smallerCount = splitAtPivot<Order>(order, items, count);
    const larger = items.from(smallerCount + 1);
    const largerCount = count - smallerCount - 1;
    if (smallerCount < largerCount) {
      quicksort<Order>(order, items, smallerCount);
      items = larger;
      count = largerCount;
    } else {
      quicksort<Order>(order, larger, largerCount);
      count = smallerCount;
    }
  }
  for (let index = 1; index < count; index++) {
    const item = items[index];
    let slot = index;
    for (; slot > 0 && order.isLess(item, items[slot - 1]); slot--) items[slot] = items[slot - 1];
    items[slot] = item;
  }
}

/** Puts a pivot between the smaller items and the larger ones, and returns its index. */
function splitAtPivot<Order>(order: Order, items: Slots<u64>, count: i32): i32 {
  const pivotIndex = choosePivot<Order>(order, items, count);
  const pivot = items[pivotIndex];
  const last = items.addressOf(count - 1);
  items[pivotIndex] = load<u64>(last);
  let boundary = items.addressOf(0);
  for (let address = boundary; address < last; address += 8) {
    const item = load<u64>(address);
    store<u64>(address, load<u64>(boundary));
    store<u64>(boundary, item);
    boundary += usize(order.isLess(item, pivot)) << 3;
  }
  store<u64>(last, load<u64>(boundary));
  store<u64>(boundary, pivot);
  return <i32>((boundary - items.addressOf(0)) >> 3);
}

/** The median of three items, one from each third. */
function choosePivot<Order>(order: Order, items: Slots<u64>, count: i32): i32 {
  const third = count / 3;
  const first = randomBelow(third);
  const middle = first + third;
  const last = middle + third;
  const rises = order.isLess(items[first], items[middle]);
  const outer = select<i32>(last, first, order.isLess(items[first], items[last]) == rises);
  return select<i32>(middle, outer, order.isLess(items[middle], items[last]) == rises);
}
