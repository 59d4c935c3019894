/**
 * Orders the S* suffixes that share a label, by prefix doubling in O(n log² n). They are numbered in
 * the order of the text, so that the substring after number i is number i + 1.
 */
import { Slots } from '../../../../core/kernels/slots';
import { CONTINUES, DUE, RANK_SHIFT, doubleUntilSorted } from '../../kernels/groups';
import { CONTINUES as SAME_LABEL, POSITION, TIED } from '../../kernels/labels';

/** Marks on a noted rank, beside DUE. */
const IS_TIED = 2;
const IS_ODD = 4;

/** `sorted` starts with the marked positions, and ends up with them in order and unmarked. */
export function doubleTies(sorted: Slots<i32>, count: i32, length: i32, work: Slots<i32>): void {
  // S* positions are at least two apart, so half a position is a slot of its own.
  const slots = sorted.from(count);
  const slotCount = (length + 1) >> 1;
  if (!noteRanks(sorted, count, slots, slotCount)) return;

  const ranks = work;
  const positions = ranks.from(count + 1);
  numberSuffixes(slots, slotCount, ranks, positions);
  replaceTiedByNumbers(sorted, count, slots);
  doubleUntilSorted(sorted, ranks, count, 1, changetype<Slots<u64>>(positions.from(count + 1)));
  restorePositions(sorted, count, ranks, positions);
}

/** A slot gets its suffix's rank, counted from 1, and marks. Returns whether any label is shared. */
function noteRanks(sorted: Slots<i32>, count: i32, slots: Slots<i32>, slotCount: i32): bool {
  slots.clear(slotCount);
  let marksSeen = 0;
  for (let index = 0, rank = 0; index < count; index++) {
    const entry = sorted[index];
    const isTied = entry >>> 31;
    const isLast = i32((sorted[index + 1] & SAME_LABEL) == 0) | i32(index + 1 == count);
    const marks = (entry & 1) * IS_ODD + isTied * IS_TIED + (isTied & isLast) * DUE;
    rank = select<i32>(rank, index + 1, entry & SAME_LABEL);
    slots[(entry & POSITION) >> 1] = (rank << RANK_SHIFT) | marks;
    marksSeen |= entry;
  }
  return (marksSeen & TIED) != 0;
}

/** Lists the ranks and the marked positions by number, and leaves each number in its slot. */
function numberSuffixes(
  slots: Slots<i32>,
  slotCount: i32,
  ranks: Slots<i32>,
  positions: Slots<i32>,
): void {
  for (let slot = 0, next = 0; slot < slotCount; slot++) {
    const entry = slots[slot];
    ranks[next] = (entry & ~(IS_TIED | IS_ODD)) - (1 << RANK_SHIFT);
    positions[next] = (slot << 1) | ((entry & IS_ODD) >> 2) | ((entry & IS_TIED) << 30);
    slots[slot] = next;
    next += i32(entry != 0);
  }
}

function replaceTiedByNumbers(sorted: Slots<i32>, count: i32, numbers: Slots<i32>): void {
  for (let index = 0; index < count; index++) {
    const entry = sorted[index];
    const tiedMask = entry >> 31;
    const numbered = numbers[((entry & POSITION) >> 1) & tiedMask];
    const mark = select<i32>(CONTINUES, 0, entry & SAME_LABEL);
    sorted[index] = select<i32>(numbered | mark, entry, tiedMask);
  }
}

/** Those that never tied are in place, and are written to the free slot after the last. */
function restorePositions(
  sorted: Slots<i32>,
  count: i32,
  ranks: Slots<i32>,
  positions: Slots<i32>,
): void {
  for (let index = 0; index < count; index++) {
    const entry = positions[index];
    sorted[select<i32>(ranks[index] >> RANK_SHIFT, count, entry & TIED)] = entry & POSITION;
  }
}
