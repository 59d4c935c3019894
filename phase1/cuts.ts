/** Finds where the slices cut a sorted partition. */
import { HOMOPOLYMER_LENGTH, spellHomopolymer, spelledLength } from '../core/text/homopolymer.js';
import type { Slice } from '../core/records/slice.js';
import type { SortedPartition } from './partition-sorter.js';

/** A slice's rows in one run. `Section` in `core/records/run-file.ts` has the same fields. */
export interface Cut {
  rowsBefore: number;
  rowCount: number;
  lcpBelow: number;
  lcpAbove: number;
}

/** How a suffix compares with a slice's start. */
function compare(
  { text, homopolymerAt }: SortedPartition,
  position: number,
  start: string,
): { shared: number; isBelow: boolean } {
  let shared = 0;
  while (shared < start.length && text[position + shared] === start.charCodeAt(shared)) shared++;
  const cutLength = shared === HOMOPOLYMER_LENGTH ? spelledLength(start) : undefined;
  if (cutLength === undefined) {
    const isBelow = shared < start.length && text[position + shared] < start.charCodeAt(shared);
    return { shared, isBelow };
  }
  // The start is a place in a homopolymer, and the suffix is in one of that symbol. Lengths decide.
  const own = homopolymerAt(position);
  const isBelow = spellHomopolymer(start[0], own) < start;
  return { shared: Math.min(own.length, cutLength), isBelow };
}

/** How much of `start` a row shares. A row beyond either end of the run shares nothing. */
function sharedLength(sorted: SortedPartition, row: number, start: string): number {
  const position = sorted.suffixArray[row];
  return position === undefined ? 0 : compare(sorted, position, start).shared;
}

/** Binary search for the first row, from `low` on, that is not below `start`. */
function firstRowFrom(sorted: SortedPartition, start: string, low: number): number {
  for (let high = sorted.suffixArray.length; low < high;) {
    const middle = (low + high) >>> 1;
    if (compare(sorted, sorted.suffixArray[middle], start).isBelow) low = middle + 1;
    else high = middle;
  }
  return low;
}

export function findCuts(sorted: SortedPartition, slices: readonly Slice[]): Cut[] {
  let row = 0;
  return slices.map(({ start }, index) => {
    const rowsBefore = row;
    const next = slices.at(index + 1);
    row = next ? firstRowFrom(sorted, next.start, row) : sorted.suffixArray.length;
    return {
      rowsBefore,
      rowCount: row - rowsBefore,
      lcpBelow: sharedLength(sorted, rowsBefore - 1, start),
      lcpAbove: sharedLength(sorted, rowsBefore, start),
    };
  });
}
