/**
 * Sorts 64-bit items that hold a key in their top bits, in O(n). A radix sort takes the first few
 * digits in which the keys vary, from the least up. That mostly leaves a few small groups to sort.
 */
import { Slots, bitsFor, lowBits } from './slots';

const FEW_ITEMS = 40;
const MAX_DIGIT_BITS = 9;
const MAX_PASSES = 3;
export const RADIX_COUNTS = 1 << MAX_DIGIT_BITS;

/**
 * The items must all differ, and those with equal keys come in the order of their other bits.
 * `spare` has room for as many items, `counts` for `RADIX_COUNTS` numbers.
 */
export function sortItems(
  items: Slots<u64>,
  count: i32,
  keyBits: i32,
  spare: Slots<u64>,
  counts: Slots<i32>,
): void {
  if (count <= FEW_ITEMS) return sortFew(items, count, counts);
  const varying = varyingBits(items, count) & ~lowBits(64 - keyBits);
  if (varying == 0) return;
  const digitBits = min(MAX_DIGIT_BITS, bitsFor(count));
  const top = 64 - <i32>clz(varying);
  const bottom = max(<i32>ctz(varying), top - MAX_PASSES * digitBits);
  let source = items;
  let target = spare;
  for (let shift = bottom; shift < top; shift += digitBits) {
    distribute(source, count, shift, digitBits, target, counts);
    const sorted = target;
    target = source;
    source = sorted;
  }
  if (source != items) items.copyFrom(source, count);

  const unsorted = lowBits(bottom);
  if ((varying & unsorted) == 0) return;
  for (let start = 0, end = 1; end < count; start = end++) {
    while (end < count && (items[end] ^ items[start]) <= unsorted) end++;
    if (end - start > 1) sortItems(items.from(start), end - start, keyBits, spare, counts);
  }
}

function varyingBits(items: Slots<u64>, count: i32): u64 {
  const first = items[0];
  let varying: u64 = 0;
  for (let index = 1; index < count; index++) varying |= items[index] ^ first;
  return varying;
}

/** One stable pass, by the digit from the bit `shift` up. */
function distribute(
  source: Slots<u64>,
  count: i32,
  shift: i32,
  digitBits: i32,
  target: Slots<u64>,
  counts: Slots<i32>,
): void {
  const mask = (1 << digitBits) - 1;
  counts.clear(mask + 1);
  for (let index = 0; index < count; index++) counts[(<i32>(source[index] >> shift)) & mask] += 1;
  countsToStarts(counts, mask + 1);
  for (let index = 0; index < count; index++) {
    const item = source[index];
    const digit = (<i32>(item >> shift)) & mask;
    const slot = counts[digit];
    counts[digit] = slot + 1;
    target[slot] = item;
  }
}

/**
 * An item's place is the number of smaller ones. That is counted for four items at a time, with no
 * branch that depends on them. SIMD compares with a sign, so the copies have their top bit flipped.
 */
function sortFew(items: Slots<u64>, count: i32, room: Slots<i32>): void {
  const copies = changetype<Slots<i64>>(room);
  const places = copies.from(FEW_ITEMS);
  for (let index = 0; index < count; index++) copies[index] = items[index] ^ i64.MIN_VALUE;
  for (let first = 0; first < count; first += 4) {
    const low = v128.load(copies.addressOf(first));
    const high = v128.load(copies.addressOf(first), 16);
    let lowPlaces = i64x2.splat(0);
    let highPlaces = lowPlaces;
    for (let index = 0; index < count; index++) {
      const other = v128.load64_splat(copies.addressOf(index));
      lowPlaces = i64x2.sub(lowPlaces, i64x2.gt_s(low, other));
      highPlaces = i64x2.sub(highPlaces, i64x2.gt_s(high, other));
    }
    v128.store(places.addressOf(first), lowPlaces);
    v128.store(places.addressOf(first), highPlaces, 16);
  }
  for (let index = 0; index < count; index++)
    items[<i32>places[index]] = copies[index] ^ i64.MIN_VALUE;
}

/** Replaces each count by the sum of those before it, and returns the sum of all. */
export function countsToStarts(counts: Slots<i32>, size: i32): i32 {
  let sum = 0;
  for (let index = 0; index < size; index++) {
    const count = counts[index];
    counts[index] = sum;
    sum += count;
  }
  return sum;
}
