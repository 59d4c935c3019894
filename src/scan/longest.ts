/** The longest results of a scan. What has been found so far raises its `minLength`, so the rest is quicker. */
import { createRequire } from 'node:module';
import type { Heap } from 'heap-js';
import { forEach, type Paced } from '../../core/paced.js';
import type { Context } from './context.js';
import type { IntervalScan } from './intervals.js';

/** A result as six numbers, its length first: objects that live long would swell the process. */
export interface Codec<Result> {
  pack(result: Result): number[];
  unpack(fields: Iterable<number>): Result;
}

const RESULT_FIELDS = 6;

/** A slot has a result's fields, then its rank of arrival: of one length, the first found wins. */
const SLOT_FIELDS = RESULT_FIELDS + 1;
/** A slot, and its number in the heap's array and in the copies made to grow and sort that. */
const ENTRY_BYTES = 8 * SLOT_FIELDS + 48;

/**
 * The `count` longest results of `pass`, longest first, by a bounded min-heap: O(log count) each. If
 * the heap cannot hold so many, each further pass finds the next heapful.
 */
export function* longest<Result extends { length: number }>(
  context: Context,
  scan: IntervalScan,
  count: number,
  codec: Codec<Result>,
  pass: () => Paced<Result>,
): Paced<Result> {
  const affordable = Math.floor(context.workspace.claim(count * ENTRY_BYTES) / ENTRY_BYTES);
  const capacity = Math.min(count, context.tuning.heapSize ?? affordable);
  const best = new Best(context.workspace.takeNumbers(capacity * SLOT_FIELDS));
  const { minLength } = scan;
  /** The least length reported so far, and how many results of that length were. */
  let [lastLength, reportedOfLength] = [Infinity, 0];

  for (let left = count; ;) {
    const size = Math.min(left, capacity);
    let toSkip = reportedOfLength;
    scan.minLength = minLength;
    for (const result of pass()) {
      if (!result) yield;
      if (!result || result.length > lastLength) continue;
      if (result.length === lastLength && toSkip-- > 0) continue;
      best.add(codec.pack(result), size);
      if (best.count === size) scan.minLength = best.leastLength + 1;
    }
    const isExhausted = best.count < size;
    for (const fields of best.drain()) {
      reportedOfLength = fields[0] === lastLength ? reportedOfLength + 1 : 1;
      lastLength = fields[0];
      yield codec.unpack(fields);
    }
    left -= size;
    if (left === 0 || isExhausted) return;
  }
}

/** All results of the greatest length, which is known only at the end, in the order in which they came. */
export function* allLongest<Result extends { length: number }>(
  { workspace, store }: Context,
  scan: IntervalScan,
  codec: Codec<Result>,
  passes: Paced<Result>[],
): Paced<Result> {
  const best = workspace.array({ recordBytes: 8 * RESULT_FIELDS, maxRecords: store.rows.count });
  let bestCount = 0;
  for (const pass of passes) {
    yield* forEach(pass, (result) => {
      if (result.length > scan.minLength) [scan.minLength, bestCount] = [result.length, 0];
      codec.pack(result).forEach((value, field) => best.set(bestCount, field, value));
      bestCount++;
    });
  }
  for (let index = 0; index < bestCount; index++) {
    yield codec.unpack(Array.from({ length: RESULT_FIELDS }, (_, field) => best.get(index, field)));
  }
}

/** A heap of slot numbers, with the worst result on top. */
class Best {
  private readonly heap: Heap<number>;
  private arrivals = 0;

  constructor(private readonly slots: Float64Array) {
    const heaps = createRequire(import.meta.url)('heap-js') as typeof import('heap-js');
    this.heap = new heaps.Heap(this.worstFirst);
  }

  get count(): number {
    return this.heap.length;
  }

  get leastLength(): number {
    return this.slots[this.heap.peek()! * SLOT_FIELDS];
  }

  /** With `size` results held, it takes the place of the worst. */
  add(fields: number[], size: number): void {
    const isFull = this.count === size;
    const slot = isFull ? this.heap.peek()! : this.count;
    this.slots.set(fields, slot * SLOT_FIELDS);
    this.slots[slot * SLOT_FIELDS + RESULT_FIELDS] = this.arrivals++;
    if (isFull) this.heap.replace(slot);
    else this.heap.push(slot);
  }

  /** Best first. */
  *drain(): Generator<Float64Array> {
    const order = this.heap.toArray().sort(this.worstFirst).reverse();
    this.heap.clear();
    for (const slot of order) yield this.slots.subarray(slot * SLOT_FIELDS);
  }

  private readonly worstFirst = (one: number, other: number): number => {
    const { slots } = this;
    return (
      slots[one * SLOT_FIELDS] - slots[other * SLOT_FIELDS] ||
      slots[other * SLOT_FIELDS + RESULT_FIELDS] - slots[one * SLOT_FIELDS + RESULT_FIELDS]
    );
  };
}
