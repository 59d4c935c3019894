/**
 * Textbook SA-IS, in O(n), for a text of ranks: a large alphabet, no terminators, and an implicit
 * sentinel that is smaller than any rank. `work` has room for two numbers a rank, and one more.
 */
import { Slots } from './slots';
import { countsToStarts } from './radix';

/** Marks an entry whose suffix follows an S-type one. An entry of 0 is empty, or needs no work. */
const FOLLOWS_S: i32 = 1 << 31;

export function sortRanks(
  text: Slots<i32>,
  length: i32,
  rankCount: i32,
  suffixArray: Slots<i32>,
  work: Slots<i32>,
): void {
  const starts = work;
  const cursors = starts.from(rankCount + 1);
  findBuckets(text, length, rankCount, starts);

  // Inducing from LMS suffixes in any order sorts them by their LMS substrings.
  suffixArray.clear(length + 1);
  cursors.copyFrom(starts.from(1), rankCount);
  const lmsCount = seedUnsorted(text, length, suffixArray, cursors);
  if (lmsCount > 1) {
    induceBoth(text, length, rankCount, suffixArray, starts, cursors, 0);
    gatherLeftovers(suffixArray, length);
    if (sortLms(text, length, suffixArray, lmsCount, work)) {
      findBuckets(text, length, rankCount, starts);
    }
    cursors.copyFrom(starts.from(1), rankCount);
    seedSorted(text, length, suffixArray, lmsCount, cursors);
  }
  induceBoth(text, length, rankCount, suffixArray, starts, cursors, ~FOLLOWS_S);
}

function findBuckets(text: Slots<i32>, length: i32, rankCount: i32, starts: Slots<i32>): void {
  starts.clear(rankCount + 1);
  for (let position = 0; position < length; position++) starts[text[position]] += 1;
  countsToStarts(starts, rankCount + 1);
}

/** Puts each LMS suffix at the back of its bucket, and the others in a slot past the end. */
function seedUnsorted(text: Slots<i32>, length: i32, target: Slots<i32>, ends: Slots<i32>): i32 {
  let count = 0;
  for (let position = length - 1, isSmall = 0; position > 0; position--) {
    const rank = text[position];
    const before = text[position - 1];
    const isLms = isSmall & i32(before > rank);
    const slot = ends[rank] - isLms;
    ends[rank] = slot;
    target[select<i32>(slot, length, isLms)] = position;
    count += isLms;
    isSmall = i32(before < rank + isSmall);
  }
  return count;
}

/** Writes the LMS positions in text order, ending just before `end`. It may touch one slot more. */
function listLms(text: Slots<i32>, length: i32, end: Slots<i32>): void {
  for (let position = length - 1, isSmall = 0, slot = -1; position > 0; position--) {
    const rank = text[position];
    const before = text[position - 1];
    end[slot] = position;
    slot -= isSmall & i32(before > rank);
    isSmall = i32(before < rank + isSmall);
  }
}

/** An entry that has done its work is masked with `keep`; with 0, only LMS suffixes are left. */
function induceBoth(
  text: Slots<i32>,
  length: i32,
  rankCount: i32,
  suffixArray: Slots<i32>,
  starts: Slots<i32>,
  cursors: Slots<i32>,
  keep: i32,
): void {
  cursors.copyFrom(starts, rankCount);
  placeLarge(text, length - 1, suffixArray, cursors);
  for (let index = 0; index < length; index++) {
    const entry = suffixArray[index];
    if (entry <= 0) continue;
    suffixArray[index] = entry & keep;
    placeLarge(text, entry - 1, suffixArray, cursors);
  }
  cursors.copyFrom(starts.from(1), rankCount);
  for (let index = length - 1; index >= 0; index--) {
    const entry = suffixArray[index];
    if (entry >= 0) continue;
    suffixArray[index] = entry & keep;
    const position = (entry & ~FOLLOWS_S) - 1;
    const rank = text[position];
    const slot = cursors[rank] - 1;
    cursors[rank] = slot;
    suffixArray[slot] = position | ((i32(position > 0) & i32(text[position - 1] <= rank)) << 31);
  }
}

function placeLarge(text: Slots<i32>, position: i32, target: Slots<i32>, fronts: Slots<i32>): void {
  const rank = text[position];
  const slot = fronts[rank];
  fronts[rank] = slot + 1;
  target[slot] = position | ((i32(position > 0) & i32(text[position - 1] < rank)) << 31);
}

function gatherLeftovers(entries: Slots<i32>, length: i32): void {
  for (let index = 0, count = 0; index < length; index++) {
    const entry = entries[index];
    entries[count] = entry;
    count += i32(entry != 0);
  }
}

/**
 * Takes the LMS suffixes from the order of their substrings to their true order. Returns whether
 * that took a recursion, which overwrites `work`.
 */
function sortLms(
  text: Slots<i32>,
  length: i32,
  sorted: Slots<i32>,
  count: i32,
  work: Slots<i32>,
): bool {
  const slots = sorted.from(count);
  const slotCount = (length + 1) >> 1;
  noteLengths(text, length, slots, slotCount);
  const nameCount = nameSubstrings(text, sorted, count, slots);
  if (nameCount == count) return false;

  // The recursion uses one slot more than its text has, so the names move to the very end.
  const names = sorted.from(length + 1 - count);
  for (let slot = slotCount - 1, left = count; left > 0; slot--) {
    const name = slots[slot];
    names[left - 1] = name - 1;
    left -= i32(name != 0);
  }
  sortRanks(names, count, nameCount, sorted, work);
  listLms(text, length, names.from(count));
  for (let index = 0; index < count; index++) sorted[index] = names[sorted[index]];
  return true;
}

/** Notes each LMS substring's length at half its position. The last is like no other: it gets -1. */
function noteLengths(text: Slots<i32>, length: i32, slots: Slots<i32>, slotCount: i32): void {
  slots.clear(slotCount);
  for (let position = length - 1, isSmall = 0, next = 0; position > 0; position--) {
    const rank = text[position];
    const before = text[position - 1];
    const isLms = isSmall & i32(before > rank);
    slots[position >> 1] |= select<i32>(next - position + 1, -1, next) & -isLms;
    next = select<i32>(position, next, isLms);
    isSmall = i32(before < rank + isSmall);
  }
}

/** Replaces each length by a name from 1 up, equal for equal substrings. */
function nameSubstrings(text: Slots<i32>, sorted: Slots<i32>, count: i32, slots: Slots<i32>): i32 {
  let name = 0;
  let previous = 0;
  let previousLength = 0;
  for (let index = 0; index < count; index++) {
    const position = sorted[index];
    const length = slots[position >> 1];
    const isSame =
      length == previousLength && areEqual(text.from(position), text.from(previous), length);
    name += i32(!isSame);
    slots[position >> 1] = name;
    previous = position;
    previousLength = length;
  }
  return name;
}

function areEqual(left: Slots<i32>, right: Slots<i32>, length: i32): bool {
  for (let at = 0; at < length; at += 4) {
    const same = i32x4.eq(v128.load(left.addressOf(at)), v128.load(right.addressOf(at)));
    const sameCount = ctz(~i32x4.bitmask(same));
    if (sameCount < 4) return at + sameCount >= length;
  }
  return true;
}

/** Moves the sorted LMS suffixes from the front of the array to the backs of their buckets. */
function seedSorted(
  text: Slots<i32>,
  length: i32,
  suffixArray: Slots<i32>,
  count: i32,
  ends: Slots<i32>,
): void {
  suffixArray.from(count).clear(length - count);
  for (let index = count - 1; index >= 0; index--) {
    const position = suffixArray[index];
    const slot = ends[text[position]] - 1;
    ends[text[position]] = slot;
    suffixArray[index] = 0;
    suffixArray[slot] = position;
  }
}
