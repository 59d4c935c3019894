/** Sorts 64-bit items that hold a key in their top bits. */
import { Slots } from './slots';

const INSERTION_LIMIT = 48;
export const RADIX_COUNTS = 512;

/**
 * The items must come in the order of their other bits, and keep it on equal keys. `spare` has
 * room for as many items, `counts` for `RADIX_COUNTS` numbers.
 */
export function sortItems(
  items: Slots<u64>,
  count: i32,
  keyBits: i32,
  spare: Slots<u64>,
  counts: Slots<i32>,
): void {
  if (count <= INSERTION_LIMIT) return insertionSort(items, count);
  const varying = varyingBits(items, count);
  let source = items;
  let target = spare;
  for (let shift = 64 - keyBits; shift < 64; shift += 9) {
    if (((varying >> shift) & 511) == 0) continue;
    distribute(source, count, shift, target, counts);
    const sorted = target;
    target = source;
    source = sorted;
  }
  if (source != items) items.copyFrom(source, count);
}

function varyingBits(items: Slots<u64>, count: i32): u64 {
  const first = items[0];
  let varying: u64 = 0;
  for (let index = 1; index < count; index++) varying |= items[index] ^ first;
  return varying;
}

/** One stable pass, by the nine bits from `shift` up. */
function distribute(
  source: Slots<u64>,
  count: i32,
  shift: i32,
  target: Slots<u64>,
  counts: Slots<i32>,
): void {
  counts.clear(RADIX_COUNTS);
  for (let index = 0; index < count; index++) counts[(<i32>(source[index] >> shift)) & 511] += 1;
  countsToStarts(counts, RADIX_COUNTS);
  for (let index = 0; index < count; index++) {
    const item = source[index];
    const digit = (<i32>(item >> shift)) & 511;
    const slot = counts[digit];
    counts[digit] = slot + 1;
    target[slot] = item;
  }
}

function insertionSort(items: Slots<u64>, count: i32): void {
  for (let index = 1; index < count; index++) {
    const item = items[index];
    let slot = index;
    for (; slot > 0 && items[slot - 1] > item; slot--) items[slot] = items[slot - 1];
    items[slot] = item;
  }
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
