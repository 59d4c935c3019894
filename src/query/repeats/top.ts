/** The longest results. Once the heap is full, the scan passes over all that could not enter it. */
import type { Heap } from 'heap-js';
import { createRequire } from 'node:module';
import type { Scan } from '../intervals/scan.js';
import type { Search, Steps } from '../intervals/search.js';

/** A result and its entry, and the garbage of those that they replaced. */
const ENTRY_BYTES = 600;

interface Entry<Result> {
  result: Result;
  /** Among results of one length, the first found ranks first. */
  arrival: number;
}

/**
 * The `count` longest results of `pass`, longest first. If the heap cannot hold so many, each
 * further pass finds the next heapful. Takes a share of 0.2.
 */
export function* longest<Result extends { length: number }>(
  search: Search,
  scan: Scan,
  count: number,
  pass: () => Steps<Result>,
): Steps<Result> {
  const { Heap: HeapOf } = createRequire(import.meta.url)('heap-js') as { Heap: typeof Heap };
  const capacity = search.tuning.heapSize ?? Math.floor(search.workspace.claim(0.2) / ENTRY_BYTES);
  const worstFirst = (one: Entry<Result>, other: Entry<Result>): number =>
    one.result.length - other.result.length || other.arrival - one.arrival;
  const { minLength } = scan;
  /** The least length reported so far, and how many results of that length were. */
  let [lastLength, reportedTies] = [Infinity, 0];

  for (let left = count; ; search.passes++) {
    const size = Math.min(left, capacity);
    const heap = new HeapOf(worstFirst);
    let [arrival, tiesToSkip] = [0, reportedTies];
    scan.minLength = minLength;
    for (const result of pass()) {
      if (!result) {
        yield;
      } else if (
        result.length < lastLength ||
        (result.length === lastLength && tiesToSkip-- <= 0)
      ) {
        const entry = { result, arrival: arrival++ };
        if (heap.length < size) heap.push(entry);
        else heap.replace(entry);
        if (heap.length === size) scan.minLength = heap.peek()!.result.length + 1;
      }
    }
    for (const { result } of heap.toArray().sort(worstFirst).reverse()) {
      reportedTies = result.length === lastLength ? reportedTies + 1 : 1;
      lastLength = result.length;
      yield result;
    }
    left -= size;
    if (left === 0 || heap.length < size) return;
  }
}
