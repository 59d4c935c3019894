/** Finds where the slices cut a sorted partition. */
import type { Slice } from '../core/slice.js';
import type { SortedPartition } from './partition-sorter.js';

/** See `Section` in `core/run-file.ts`. */
export interface Cut {
  rowsBefore: number;
  rowCount: number;
  lcpBelow: number;
  lcpAbove: number;
}

function sharedLength(text: Uint8Array, position: number | undefined, start: string): number {
  if (position === undefined) return 0;
  let length = 0;
  while (length < start.length && text[position + length] === start.charCodeAt(length)) length++;
  return length;
}

function firstRowFrom({ text, suffixArray }: SortedPartition, start: string, low: number): number {
  for (let high = suffixArray.length; low < high;) {
    const middle = (low + high) >>> 1;
    const position = suffixArray[middle];
    const shared = sharedLength(text, position, start);
    if (shared < start.length && text[position + shared] < start.charCodeAt(shared))
      low = middle + 1;
    else high = middle;
  }
  return low;
}

export function findCuts(sorted: SortedPartition, slices: readonly Slice[]): Cut[] {
  const { text, suffixArray } = sorted;
  let row = 0;
  return slices.map(({ start }, index) => {
    const rowsBefore = row;
    const next = slices.at(index + 1);
    row = next ? firstRowFrom(sorted, next.start, row) : suffixArray.length;
    return {
      rowsBefore,
      rowCount: row - rowsBefore,
      lcpBelow: sharedLength(text, suffixArray[rowsBefore - 1], start),
      lcpAbove: sharedLength(text, suffixArray[rowsBefore], start),
    };
  });
}
