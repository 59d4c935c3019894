/**
 * An array of records that may be larger than memory: a bucket of a `Spill`, behind a direct-mapped,
 * write-back cache. Page p can only be in slot p mod the number of slots, so a lookup is one comparison,
 * and a stack keeps its top pages. `kernels/paged.ts` does the same lookup for a kernel, and calls `swap`
 * on a miss. The array starts as zeros.
 */
import type { Arena } from '../runtime/kernel.js';
import type { Spill } from './spill.js';

export interface PageLayout {
  recordBytes: number;
  /** A page has 2^pageShift records. */
  pageShift: number;
  /** A power of two. */
  slotCount: number;
}

/** A kernel whose entry file exports `createPaged` of `kernels/paged.ts`. */
export interface PagedKernel {
  createPaged(
    records: number,
    tags: number,
    changed: number,
    slotCount: number,
    pageShift: number,
    recordBytes: number,
  ): number;
}

/** A slot's tag and its dirty flag. */
export const SLOT_BYTES = 9;

export class PagedArray {
  /** The resident records. `at` and `edit` say where one is. */
  readonly bytes: Uint8Array;
  private readonly numbers: Float64Array;
  /** Per slot, the page that it holds plus 1. */
  private readonly tags: Float64Array;
  private readonly changed: Uint8Array;
  private readonly recordBytes: number;
  private readonly pageRecords: number;
  private readonly slotMask: number;
  private readonly residentMask: number;

  /** The arena's free bytes must be zeros. */
  constructor(
    private readonly spill: Spill,
    private readonly bucket: number,
    arena: Arena,
    private readonly layout: PageLayout,
  ) {
    const { recordBytes, pageShift, slotCount } = layout;
    this.recordBytes = recordBytes;
    this.pageRecords = 2 ** pageShift;
    this.slotMask = slotCount - 1;
    this.residentMask = slotCount * this.pageRecords - 1;
    this.bytes = arena.take(slotCount * this.pageRecords * recordBytes);
    const { buffer, byteOffset, length } = this.bytes;
    this.numbers = new Float64Array(buffer, byteOffset, Math.floor(length / 8));
    this.tags = new Float64Array(buffer, arena.take(8 * slotCount).byteOffset, slotCount);
    this.changed = arena.take(slotCount);
  }

  /** The address of a new `Paged`, by which a kernel on the same memory uses this array. */
  describeTo(kernel: PagedKernel): number {
    const { recordBytes, pageShift, slotCount } = this.layout;
    const [records, tags, changed] = [this.bytes, this.tags, this.changed].map(
      (array) => array.byteOffset,
    );
    return kernel.createPaged(records, tags, changed, slotCount, pageShift, recordBytes);
  }

  /** Where a record is in `bytes`, until another is asked for. */
  at(index: number): number {
    const page = Math.floor(index / this.pageRecords);
    if (this.tags[page & this.slotMask] !== page + 1) this.swap(page);
    return (index & this.residentMask) * this.recordBytes;
  }

  /** The same, for writing. */
  edit(index: number): number {
    const start = this.at(index);
    this.changed[Math.floor(index / this.pageRecords) & this.slotMask] = 1;
    return start;
  }

  /** A field of a record that is made of doubles. */
  get(index: number, field = 0): number {
    return this.numbers[(this.at(index) >>> 3) + field];
  }

  set(index: number, field: number, value: number): void {
    this.numbers[(this.edit(index) >>> 3) + field] = value;
  }

  swap(page: number): void {
    const { spill, bucket, tags } = this;
    const slot = page & this.slotMask;
    const pageBytes = this.pageRecords * this.recordBytes;
    const bytes = this.bytes.subarray(slot * pageBytes, (slot + 1) * pageBytes);
    if (this.changed[slot]) spill.write(bucket, bytes, (tags[slot] - 1) * pageBytes);
    this.changed[slot] = 0;
    const isStored = spill.read(bucket, bytes, page * pageBytes) > 0;
    // A slot that has held no page is zeros already, and takes no memory until it is touched.
    if (!isStored && tags[slot] > 0) bytes.fill(0);
    tags[slot] = page + 1;
  }
}
