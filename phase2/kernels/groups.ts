/**
 * Sorts *groups*: ranges of waiting rows that share `depth` symbols. In a round, each row is
 * compared with its group's *pivot*. Where it leaves the pivot, to which side and with what symbol
 * is its *verdict*. Verdicts order the rows and give their LCPs, and rows with equal verdicts form
 * a deeper group for the next round.
 *
 * The comparisons of a round do not wait for each other, so their cache misses are taken a block at
 * a time. Rows of one run keep their order throughout, and their LCPs in the run save comparisons.
 */
import { sortItems } from '../../core/kernels/radix';
import { Row } from '../../core/kernels/rows';
import { Slots } from '../../core/kernels/slots';
import { PIVOT, VERDICT_BITS, depthOf, judgeAll, queueComparison, symbolOf } from './verdicts';
import { INDEX_MASK, Note, order, rowIn, rows } from './waiting';

const SMALL_GROUP = 32;

let spare = Slots.at<u64>(0);
let radixCounts = Slots.at<i32>(0);

/** A ring of start, end and depth. Groups do not overlap, so it needs room for half the rows. */
let ring = Slots.at<u32>(0);
let ringSize = 0;
let ringFront = 0;
let ringBack = 0;
let seed: u32 = 1;

export function setUpGroups(
  spareTable: Slots<u64>,
  counts: Slots<i32>,
  ringTable: Slots<u32>,
  groupCapacity: i32,
): void {
  spare = spareTable;
  radixCounts = counts;
  ring = ringTable;
  ringSize = 3 * groupCapacity;
}

function after(at: i32): i32 {
  return select<i32>(0, at + 3, at + 3 == ringSize);
}

/** A group from one run is in order as it is. */
export function pushGroup(start: i32, end: i32, depth: u32): void {
  const run = Row.at(rows, rowIn(start)).run;
  let slot = end - 1;
  for (; slot > start && Row.at(rows, rowIn(slot)).run == run; slot--) {
    Row.at(rows, slot).lcp = Note.at(rowIn(slot)).runLcp;
  }
  if (slot == start) return;
  ring[ringBack] = start;
  ring[ringBack + 1] = end;
  ring[ringBack + 2] = depth;
  ringBack = after(ringBack);
}

export function sortGroups(): void {
  while (ringFront != ringBack) {
    const roundEnd = ringBack;
    for (let at = ringFront; at != roundEnd; at = after(at)) {
      queueGroup(ring[at], ring[at + 1], ring[at + 2]);
    }
    judgeAll();
    while (ringFront != roundEnd) {
      const at = ringFront;
      ringFront = after(at);
      splitGroup(ring[at], ring[at + 1]);
    }
  }
  ringFront = ringBack = 0;
}

/**
 * A pivot taken at random makes the rounds few, whatever the rows. A small group has few anyway, and
 * takes its earliest: copies then meet on the same diagonals each time, which the match cache knows.
 */
function choosePivot(start: i32, end: i32): i32 {
  if (end - start > SMALL_GROUP) {
    seed = seed * 1664525 + 1013904223;
    return start + <i32>((<u64>seed * (end - start)) >> 32);
  }
  let earliest = u64.MAX_VALUE;
  for (let slot = start; slot < end; slot++) {
    earliest = min<u64>(earliest, Note.at(rowIn(slot)).position * SMALL_GROUP + (slot - start));
  }
  return start + <i32>(earliest % SMALL_GROUP);
}

function queueGroup(start: i32, end: i32, depth: u32): void {
  const pivotSlot = choosePivot(start, end);
  const pivot = Note.at(rowIn(pivotSlot)).position;
  order[pivotSlot] = PIVOT | rowIn(pivotSlot);
  for (let other = start; other < end - 1; other++) {
    const slot = other + i32(other >= pivotSlot);
    queueComparison(slot, slot > start, pivot, depth);
  }
}

function splitGroup(start: i32, end: i32): void {
  sortItems(order.from(start), end - start, VERDICT_BITS, spare, radixCounts);
  for (let first = start; first < end;) {
    const verdict = order[first];
    const depth = depthOf(verdict);
    let next = first + 1;
    while (next < end && (order[next] ^ verdict) <= <u64>INDEX_MASK) next++;
    if (next < end) Row.at(rows, next).lcp = <u32>min(depth, depthOf(order[next]));
    if (next - first > 1) {
      if (symbolOf(verdict) == 0) orderEnded(first, next, <u32>depth);
      else pushGroup(first, next, <u32>depth + 1);
    }
    first = next;
  }
}

/** Suffixes that end together are in the order of their runs. */
function orderEnded(start: i32, end: i32, length: u32): void {
  for (let slot = start; slot < end; slot++) {
    const index = rowIn(slot);
    order[slot] = ((<u64>Row.at(rows, index).run) << 37) | index;
    if (slot > start) Row.at(rows, slot).lcp = length;
  }
  sortItems(order.from(start), end - start, 27, spare, radixCounts);
}
