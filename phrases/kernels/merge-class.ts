/**
 * The rows of a class of several members. Their suffixes are equal up to the end of the phrases, so
 * the rows are in the order of the entries' `next`, in which each member's are already.
 *
 * All those next occurrences begin with one trigger, so their slots lie close together, and no two are
 * the same. So the entries are dealt out to a table by `next`, and a bitmap gives them back in order:
 * constant time a row, however many members there are. The table covers `slotCount` slots at a time.
 * Members that reach beyond it wait in a heap.
 */
import { create, createSlots } from '../../core/kernels/memory';
import { Row } from '../../core/kernels/rows';
import { Slots } from '../../core/kernels/slots';
import { SLOT_BITS } from './constants';
import { Member } from './member';
import { RangeMinima, leastOf } from './range-minima';
import { Entry } from './tables';

@unmanaged
export class ClassMerge {
  entries: Entry;
  entryLcps: RangeMinima;
  windowLength: u32;
  members: Member;

  /** By `next` less `firstNext`: the entry's slot, above its member's index. */
  table: Slots<u64>;
  slotCount: i32;
  firstNext: i32;
  /** A bit for each item of the table, and a bit for each word of those that is not 0. */
  bitmap: Slots<u64>;
  summary: Slots<u64>;
  /** The items in the table, and the word of the summary that has the first. */
  dealtCount: i32;
  summaryIndex: i32;

  /** A binary min-heap: a member's first `next`, above its index. */
  waiting: Slots<u64>;
  waitingCount: i32;

  /** Of the last row, or -1 before the first. */
  lastNext: i32;
  lastMember: i32;
}

export function createClassMerge(
  entries: Entry,
  entryLcps: RangeMinima,
  windowLength: u32,
  slotCount: i32,
  mostMembers: i32,
): ClassMerge {
  const merge = create<ClassMerge>();
  merge.entries = entries;
  merge.entryLcps = entryLcps;
  merge.windowLength = windowLength;
  merge.table = createSlots<u64>(slotCount);
  merge.slotCount = slotCount;
  merge.bitmap = createSlots<u64>((slotCount >> 6) + 1);
  merge.bitmap.clear((slotCount >> 6) + 1);
  merge.summary = createSlots<u64>((slotCount >> 12) + 1);
  merge.summary.clear((slotCount >> 12) + 1);
  merge.waiting = createSlots<u64>(mostMembers);
  return merge;
}

export function startMerge(merge: ClassMerge, members: Member, count: i32): void {
  let firstNext = i32.MAX_VALUE;
  for (let index = 0; index < count; index++) {
    firstNext = min(firstNext, merge.entries.at(members.at(index).slot).next);
  }
  merge.members = members;
  merge.firstNext = firstNext;
  merge.summaryIndex = 0;
  merge.lastNext = merge.lastMember = -1;
  for (let index = 0; index < count; index++) deal(merge, index);
}

/** As `startMerge`, but from the row `skippedCount` of the class on. It bisects for that row's `next`. */
export function skipMerged(
  merge: ClassMerge,
  members: Member,
  count: i32,
  skippedCount: i64,
): void {
  const entries = merge.entries;
  let firstNext = 0;
  for (let bit = 1 << (SLOT_BITS - 1); bit > 0; bit >>= 1) {
    let belowCount: i64 = 0;
    for (let index = 0; index < count; index++) {
      const member = members.at(index);
      belowCount += firstSlotFrom(entries, member, firstNext | bit) - member.slot;
    }
    if (belowCount <= skippedCount) firstNext |= bit;
  }
  let leftCount = 0;
  for (let index = 0; index < count; index++) {
    const member = members.at(leftCount);
    member.copyFrom(members.at(index));
    member.slot = firstSlotFrom(entries, member, firstNext);
    leftCount += i32(member.slot < member.endSlot);
  }
  startMerge(merge, members, leftCount);
}

/** The first of a member's slots whose `next` is at least `least`, or its end. */
function firstSlotFrom(entries: Entry, member: Member, least: i32): i32 {
  let first = member.slot;
  for (let end = member.endSlot; first < end;) {
    const middle = (first + end) >> 1;
    if (entries.at(middle).next < least) first = middle + 1;
    else end = middle;
  }
  return first;
}

/** Drops the rows that are left. */
export function stopMerge(merge: ClassMerge): void {
  for (let index = 0; index <= merge.slotCount >> 12; index++) {
    for (let words = merge.summary[index]; words != 0; words &= words - 1) {
      merge.bitmap[(index << 6) + <i32>ctz(words)] = 0;
    }
    merge.summary[index] = 0;
  }
  merge.dealtCount = merge.waitingCount = 0;
}

/** Puts a member's entries in the table, as far as that reaches. */
function deal(merge: ClassMerge, index: i32): void {
  const entries = merge.entries;
  const table = merge.table;
  const bitmap = merge.bitmap;
  const summary = merge.summary;
  const firstNext = merge.firstNext;
  const member = merge.members.at(index);
  let slot = member.slot;
  for (const end = member.endSlot; slot < end; slot++) {
    const next = entries.at(slot).next;
    const place = next - firstNext;
    if (<u32>place >= <u32>merge.slotCount) {
      if (place < 0) unreachable();
      pushWaiting(merge, ((<u64>next) << 32) | index);
      break;
    }
    table[place] = ((<u64>slot) << 32) | index;
    bitmap[place >> 6] |= (<u64>1) << place;
    summary[place >> 12] |= (<u64>1) << (place >> 6);
  }
  merge.dealtCount += slot - member.slot;
  member.slot = slot;
}

/** Moves the table on to the least `next` that is left. */
function dealWaiting(merge: ClassMerge): void {
  merge.firstNext = <i32>(merge.waiting[0] >> 32);
  merge.summaryIndex = 0;
  const end = (<u64>(merge.firstNext + merge.slotCount)) << 32;
  while (merge.waitingCount > 0 && merge.waiting[0] < end) deal(merge, <i32>popWaiting(merge));
}

/** Writes up to `room` of the class's next rows, and returns how many. The merge is over once `dealtCount` is 0. */
export function writeMerged(merge: ClassMerge, rows: Row, room: i32): i32 {
  const count = min(room, merge.dealtCount);
  const entries = merge.entries;
  const members = merge.members;
  const isFinal = members.isFinal;
  // What two rows share before their next phrases start.
  const shared = isFinal ? members.length : members.length - merge.windowLength;
  let lastNext = merge.lastNext;
  let lastMember = merge.lastMember;

  for (let row = rows, end = rows.at(count); row != end;) {
    while (merge.summary[merge.summaryIndex] == 0) {
      if (merge.summaryIndex++ == merge.slotCount >> 12) unreachable();
    }
    const words = merge.summary[merge.summaryIndex];
    const word = (merge.summaryIndex << 6) + <i32>ctz(words);
    let bits = merge.bitmap[word];
    for (; bits != 0 && row != end; bits &= bits - 1, row = row.at(1)) {
      const place = (word << 6) + <i32>ctz(bits);
      const next = merge.firstNext + place;
      const item = merge.table[place];
      const member = members.at(<i32>item);
      Member.writeRow(row, entries.at(<i32>(item >> 32)), member.kept, member.added);
      if (lastNext < 0) row.lcp = members.lcp;
      else if (isFinal) row.lcp = shared;
      else if (next == lastNext + 1) row.lcp = shared + entries.at(next).lcp;
      else if (<i32>item != lastMember) {
        row.lcp = shared + leastOf(merge.entryLcps, lastNext + 1, next + 1);
      }
      lastNext = next;
      lastMember = <i32>item;
    }
    merge.bitmap[word] = bits;
    if (bits == 0) merge.summary[merge.summaryIndex] = words & (words - 1);
  }

  merge.lastNext = lastNext;
  merge.lastMember = lastMember;
  merge.dealtCount -= count;
  if (merge.dealtCount == 0 && merge.waitingCount > 0) dealWaiting(merge);
  return count;
}

function pushWaiting(merge: ClassMerge, item: u64): void {
  const heap = merge.waiting;
  let hole = merge.waitingCount++;
  for (; hole > 0 && heap[(hole - 1) >> 1] > item; hole = (hole - 1) >> 1) {
    heap[hole] = heap[(hole - 1) >> 1];
  }
  heap[hole] = item;
}

function popWaiting(merge: ClassMerge): u64 {
  const heap = merge.waiting;
  const least = heap[0];
  const count = --merge.waitingCount;
  const item = heap[count];
  let hole = 0;
  for (let child = 1; child < count; child = 2 * hole + 1) {
    child += i32(child + 1 < count) & i32(heap[child + 1] < heap[child]);
    if (heap[child] >= item) break;
    heap[hole] = heap[child];
    hole = child;
  }
  heap[hole] = item;
  return least;
}
