/**
 * Records of a few numbers, sorted by their first field, then their second, and so on. If they do not
 * fit in memory, it is an external merge sort: sorted runs go to a spill, and one pass merges them all.
 */
import { createRequire } from 'node:module';
import { EgsaError } from '../errors.js';
import { formatCount } from '../figures.js';
import type { Paced } from '../paced.js';
import type { Arena } from '../runtime/kernel.js';
import type { PagedArray } from './paged-array.js';
import type { Spill } from './spill.js';

/** A longer run would keep a signal waiting while it is sorted. */
export const MAX_RUN_RECORDS = 1 << 20;
/** A record's number in `order`, and in the two copies that V8 makes to sort that. */
export const ORDER_BYTES = 20;
const RECORDS_PER_PAUSE = 1 << 16;

/** Where a run stands in the merge. Its next records are in a window of the memory. */
interface Run {
  windowStart: number;
  slot: number;
  slotEnd: number;
  unread: number;
  end: number;
}

export class SortedList {
  count = 0;
  private readonly fieldCount: number;
  private readonly capacity: number;
  private readonly records: Float64Array;
  private readonly order: Uint32Array;
  /** The records in runs on disk. All runs but the last have `capacity` of them. */
  private spilled = 0;

  /** `capacity` records are held in the arena. More go to a bucket, and end up in `merged`. */
  constructor(
    private readonly spill: Spill,
    private readonly bucket: number,
    arena: Arena,
    private readonly merged: PagedArray,
    { fieldCount, capacity }: { fieldCount: number; capacity: number },
  ) {
    this.fieldCount = fieldCount;
    this.capacity = capacity;
    const { buffer, byteOffset } = arena.take(8 * fieldCount * capacity);
    this.records = new Float64Array(buffer, byteOffset, fieldCount * capacity);
    this.order = new Uint32Array(buffer, arena.take(4 * capacity).byteOffset, capacity);
  }

  clear(): void {
    this.count = this.spilled = 0;
  }

  add(...fields: number[]): void {
    if (this.count - this.spilled === this.capacity) this.writeRun();
    const start = (this.count++ - this.spilled) * this.fieldCount;
    for (let field = 0; field < fields.length; field++) this.records[start + field] = fields[field];
  }

  /** Call it between the last `add` and the first `get`. */
  *sort(): Paced<never> {
    if (this.spilled === 0) return void this.sortMemory();
    this.writeRun();
    yield* this.merge();
  }

  get(rank: number, field: number): number {
    if (this.spilled > 0) return this.merged.get(rank, field);
    return this.records[this.order[rank] * this.fieldCount + field];
  }

  private readonly compare = (one: number, other: number): number => {
    const { records, fieldCount } = this;
    let order = 0;
    for (let field = 0; order === 0 && field < fieldCount; field++) {
      order = records[one * fieldCount + field] - records[other * fieldCount + field];
    }
    return order;
  };

  private sortMemory(): Uint32Array {
    const order = this.order.subarray(0, this.count - this.spilled);
    for (let slot = 0; slot < order.length; slot++) order[slot] = slot;
    if (this.fieldCount > 1) return order.sort(this.compare);
    // Plain numbers sort several times faster without a function to compare them.
    this.records.subarray(0, order.length).sort();
    return order;
  }

  private writeRun(): void {
    const { records, fieldCount } = this;
    const order = this.sortMemory();
    const piece = new Float64Array(Math.min(order.length, 4096) * fieldCount);
    for (let rank = 0; rank < order.length;) {
      let filled = 0;
      for (; filled < piece.length && rank < order.length; rank++) {
        for (let field = 0; field < fieldCount; field++) {
          piece[filled++] = records[order[rank] * fieldCount + field];
        }
      }
      this.spill.write(this.bucket, bytesOf(piece, 0, filled), 8 * fieldCount * this.spilled);
      this.spilled += filled / fieldCount;
    }
  }

  private *merge(): Paced<never> {
    const { records, fieldCount, capacity, count } = this;
    const runCount = Math.ceil(count / capacity);
    const windowRecords = Math.floor(capacity / runCount);
    if (windowRecords === 0)
      throw new EgsaError('limit', `sorting ${formatCount(count)} matches needs more --memory`);
    const refill = (run: Run): boolean => {
      const recordCount = Math.min(windowRecords, run.end - run.unread);
      const window = bytesOf(records, run.windowStart * fieldCount, recordCount * fieldCount);
      this.spill.read(this.bucket, window, 8 * fieldCount * run.unread);
      [run.slot, run.slotEnd] = [run.windowStart, run.windowStart + recordCount];
      run.unread += recordCount;
      return recordCount > 0;
    };
    const heaps = createRequire(import.meta.url)('heap-js') as typeof import('heap-js');
    const heap = new heaps.Heap<Run>((one, other) => this.compare(one.slot, other.slot));
    for (let number = 0; number < runCount; number++) {
      const [unread, end] = [number * capacity, Math.min(count, (number + 1) * capacity)];
      const run = { windowStart: number * windowRecords, slot: 0, slotEnd: 0, unread, end };
      refill(run);
      heap.push(run);
    }
    for (let rank = 0; rank < count; rank++) {
      const run = heap.peek()!;
      for (let field = 0; field < fieldCount; field++) {
        this.merged.set(rank, field, records[run.slot * fieldCount + field]);
      }
      if (++run.slot < run.slotEnd || refill(run)) heap.replace(run);
      else heap.pop();
      if ((rank + 1) % RECORDS_PER_PAUSE === 0) yield;
    }
  }
}

function bytesOf(numbers: Float64Array, start: number, count: number): Uint8Array {
  return new Uint8Array(numbers.buffer, numbers.byteOffset + 8 * start, 8 * count);
}
