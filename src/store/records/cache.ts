/**
 * The store's cache, for records that are read at random. It is direct-mapped: page p can only be in
 * slot p mod the number of slots, so a lookup is one comparison.
 */
import { bitsFor } from '../../../core/rows.js';
import { KIB, MIB } from '../../../core/sizes.js';
import { PADDING_BYTES } from '../kernels/constants.js';
import type { Records } from './records.js';

/** Where all records fit, each page is read once, and a large one saves system calls. */
export const LARGE_PAGE_BYTES = 4 * KIB;
/** Where they do not, a miss should move little. */
const SMALL_PAGE_BYTES = 512;

const TAG_BYTES = Float64Array.BYTES_PER_ELEMENT;
/** A cache of a few bytes has pages of a few bytes, so that tests reach its edges. */
const LEAST_SLOTS = 4;
/** Keeps every index into `bytes` below 2^31. */
const MAX_CACHE_BYTES = 1024 * MIB;

/** The room in which a cache holds so many bytes of records, whole. */
export function roomToCache(byteCount: number): number {
  return Math.ceil(1.01 * byteCount) + LEAST_SLOTS * LARGE_PAGE_BYTES;
}

export class Cache {
  /** The resident records. `at` says where one is. A page takes memory only once it is read. */
  readonly bytes: Buffer;
  readonly view: DataView;
  /** Per slot, the page that it holds plus 1. */
  private readonly tags: Float64Array;
  private readonly slotCount: number;
  private readonly recordBytes: number;
  /** 2 to the power of `pageShift`. */
  private readonly pageRecords: number;
  private readonly pageShift: number;

  /** `missBytes` is the size of a page if the records do not all fit in `byteCount`. */
  constructor(
    private readonly records: Records,
    byteCount: number,
    missBytes = SMALL_PAGE_BYTES,
  ) {
    const { count, recordBytes } = records;
    const room = Math.min(byteCount, MAX_CACHE_BYTES);
    const fits = roomToCache(count * recordBytes) <= room;
    const wantedBytes = Math.min(fits ? LARGE_PAGE_BYTES : missBytes, room / LEAST_SLOTS);
    this.recordBytes = recordBytes;
    this.pageShift = Math.max(0, bitsFor(wantedBytes / recordBytes) - 1);
    this.pageRecords = 1 << this.pageShift;
    const pageBytes = this.pageRecords * recordBytes;
    const affordable = Math.floor(room / (pageBytes + TAG_BYTES));
    this.slotCount = Math.max(1, Math.min(affordable, Math.ceil(count / this.pageRecords)));
    this.tags = new Float64Array(this.slotCount);
    this.bytes = Buffer.alloc(this.slotCount * pageBytes + PADDING_BYTES);
    this.view = new DataView(this.bytes.buffer, this.bytes.byteOffset, this.bytes.length);
  }

  /** Where a record is in `bytes`, until another is asked for. Those after the last are zeros. */
  at(index: number): number {
    const { slotCount, pageRecords } = this;
    // A shift is quicker, but takes only 32 bits.
    const page = index < 2 ** 31 ? index >> this.pageShift : Math.floor(index / pageRecords);
    const slot = page < slotCount ? page | 0 : (page % slotCount) | 0;
    if (this.tags[slot] !== page + 1) this.load(page, slot);
    return (slot * pageRecords + (index & (pageRecords - 1))) * this.recordBytes;
  }

  /** How many records, from this one on, lie end to end where `at` says. */
  restOfPage(index: number): number {
    return this.pageRecords - (index & (this.pageRecords - 1));
  }

  private load(page: number, slot: number): void {
    const { records, pageRecords, recordBytes, bytes } = this;
    const first = page * pageRecords;
    const count = Math.max(0, Math.min(pageRecords, records.count - first));
    const start = slot * pageRecords * recordBytes;
    this.tags[slot] = 0; // A read that fails leaves the slot empty.
    records.read(first, count, bytes, start);
    if (count < pageRecords) {
      bytes.fill(0, start + count * recordBytes, start + pageRecords * recordBytes);
    }
    this.tags[slot] = page + 1;
  }
}
