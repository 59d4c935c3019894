/**
 * The recursion of SA-IS, in O(n): orders the LMS suffixes that share a label. Each label becomes its
 * rank, and the suffixes of the text of ranks are sorted. A comparison there ends at the first unique
 * label, so only the shared ones are kept, and the one after each stretch of them.
 */
import { Slots } from '../../../../core/kernels/slots';
import { CONTINUES, POSITION, TIED } from '../../kernels/labels';
import { countsToStarts } from '../../../../core/kernels/radix';
import { sortRanks } from '../../../../core/kernels/sort-ranks';

/** `sorted` starts with the marked positions, and ends up with them in order and unmarked. */
export function breakTies(sorted: Slots<i32>, count: i32, length: i32, work: Slots<i32>): void {
  // LMS positions are at least two apart, so half a position is a slot of its own.
  const slotCount = (length + 1) >> 1;
  const reduced = sorted.from(count);
  const labelCount = rankLabels(sorted, count, reduced, slotCount);
  if (labelCount == count) return;

  const positions = work;
  const keptCount = keepTied(reduced, slotCount, positions);
  const order = positions.from(keptCount + 1);
  const rankCount = closeGaps(reduced, keptCount, labelCount + 1, order);
  sortRanks(reduced, keptCount, rankCount, order, order.from(keptCount + 1));
  fillTiedSlots(sorted, count, order, keptCount, positions);
}

/** A slot gets its label's rank from 1, then the position's low bit, then whether it is tied. */
function rankLabels(sorted: Slots<i32>, count: i32, slots: Slots<i32>, slotCount: i32): i32 {
  slots.clear(slotCount);
  let rank = 0;
  for (let index = 0; index < count; index++) {
    const entry = sorted[index];
    rank += i32((entry & CONTINUES) == 0);
    slots[(entry & POSITION) >> 1] = (rank << 2) | ((entry & 1) << 1) | (entry >>> 31);
  }
  return rank;
}

/** Moves the ranks that matter to the front of `slots`, and lists their marked positions. */
function keepTied(slots: Slots<i32>, slotCount: i32, positions: Slots<i32>): i32 {
  let keptCount = 0;
  let afterTied = 0;
  for (let slot = 0; slot < slotCount; slot++) {
    const entry = slots[slot];
    const isUsed = i32(entry != 0);
    slots[keptCount] = entry >> 2;
    positions[keptCount] = (slot << 1) | ((entry >> 1) & 1) | (entry << 31);
    keptCount += isUsed & (entry | afterTied);
    afterTied = select<i32>(entry & 1, afterTied, isUsed);
  }
  return keptCount;
}

/** Renumbers the ranks that were kept from 0 up, and returns how many there are. */
function closeGaps(ranks: Slots<i32>, count: i32, rankLimit: i32, table: Slots<i32>): i32 {
  table.clear(rankLimit);
  for (let index = 0; index < count; index++) table[ranks[index]] = 1;
  const rankCount = countsToStarts(table, rankLimit);
  for (let index = 0; index < count; index++) ranks[index] = table[ranks[index]];
  return rankCount;
}

function fillTiedSlots(
  sorted: Slots<i32>,
  count: i32,
  order: Slots<i32>,
  keptCount: i32,
  positions: Slots<i32>,
): void {
  for (let index = 0; index < keptCount; index++) order[index] = positions[order[index]];
  for (let index = 0, tiedCount = 0; index < keptCount; index++) {
    const entry = order[index];
    order[tiedCount] = entry & POSITION;
    tiedCount += entry >>> 31;
  }
  for (let index = 0, taken = 0; index < count; index++) {
    const entry = sorted[index];
    sorted[index] = select<i32>(order[taken], entry, entry & TIED);
    taken += entry >>> 31;
  }
}
