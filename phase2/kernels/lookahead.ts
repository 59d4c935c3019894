/**
 * Decides how much of a text in memory to copy for each head, ahead of its comparisons. Copying for
 * many heads at once costs a fraction of the wait for text that one comparison fetches by itself,
 * but it is paid for every row. So the length follows what comparisons have lately needed.
 */
import { symbolBits } from '../../core/kernels/packed';
import { Slots } from '../../core/kernels/slots';

const STEP_BYTES = 32;
const STEP_COUNT = 4;
export const MAX_COPY_BYTES = STEP_BYTES * STEP_COUNT;

/** Measured costs in nanoseconds, of which only the ratios matter: see docs/performance.md. */
const FETCH_COST = 250;
const FIRST_STEP_COST = 40;
const STEP_COST = 14;

export let copyBytes = 0;

/** By the steps that it would have taken, less one: how many comparisons there were. */
let needs = Slots.at<i32>(0);
let reviewRows = 0;
let rowCount = 0;

/** `table` has room for five numbers. With `rowsPerReview` 0 nothing is ever copied. */
export function setUpCopies(table: Slots<i32>, rowsPerReview: i32): void {
  needs = table;
  needs.clear(STEP_COUNT + 1);
  reviewRows = rowsPerReview;
}

/** Notes that a comparison ended this many symbols past the smaller of its heads' own LCPs. */
export function noteReach(symbolCount: i64): void {
  needs[<i32>min<i64>(((symbolCount + 3) * symbolBits) >> 8, STEP_COUNT)] += 1;
}

export function adjustCopies(rowsPlayed: i32): void {
  if (reviewRows == 0) return;
  rowCount += rowsPlayed;
  if (rowCount < reviewRows) return;
  let gain = <i64>rowCount * (STEP_COST - FIRST_STEP_COST);
  let bestGain: i64 = 0;
  copyBytes = 0;
  for (let step = 0; step < STEP_COUNT; step++) {
    gain += <i64>needs[step] * FETCH_COST - rowCount * STEP_COST;
    if (gain <= bestGain) continue;
    bestGain = gain;
    copyBytes = (step + 1) * STEP_BYTES;
  }
  needs.clear(STEP_COUNT + 1);
  rowCount = 0;
}
