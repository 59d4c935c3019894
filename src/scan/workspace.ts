/**
 * A finder's memory: what `--memory` leaves. A finder says only how large an array can get. The array gets
 * that much if it can be spared, and else spills to disk. One that is used at random may take half of what
 * is left, and any other a small share of the whole, so some is always left for the next.
 */
import fs from 'node:fs';
import os from 'node:os';
import { EgsaError } from '../../core/errors.js';
import { bitsFor } from '../../core/rows.js';
import { Budget, THREAD_BYTES } from '../../core/runtime/budget.js';
import { Arena, createRegion, loadKernel, type Kernel } from '../../core/runtime/kernel.js';
import { KIB, MIB } from '../../core/sizes.js';
import { PagedArray, SLOT_BYTES } from '../../core/spill/paged-array.js';
import { MAX_RUN_RECORDS, ORDER_BYTES, SortedList } from '../../core/spill/sorted-list.js';
import { spillIn, type Spill } from '../../core/spill/spill.js';
import { roomToCache } from '../store/records/cache.js';
import type { CacheSizes, Store } from '../store/store.js';
import type { FinderOptions, Tuning } from './options.js';

/** The young generation of the heap, which grows to its limit when results are many. */
const GARBAGE_BYTES = 28 * MIB;
/** Buffers and tables whose size does not depend on the index. */
const FIXED_BYTES = 3 * MIB;
/** Keeps every address below 2^31. */
const MAX_SHARED_BYTES = 2000 * MIB;

/** Of the whole, for an array that is used at its end or in order. */
const IN_ORDER_SHARE = 0.05;
/** Of the whole, for each part of the store's cache. */
const CACHE_SHARES: CacheSizes = { rows: 0.03, sequences: 0.15, names: 0.1, text: 0.25 };
/** Rows are asked for near the scan, so more of them would only be kept in vain. */
const MAX_ROW_CACHE_BYTES = MIB;

const PAGE_BYTES = 16 * KIB;
/** For an array that is used at random and does not fit: a miss then moves little. */
const SMALL_PAGE_BYTES = 512;

export interface ArrayPlan {
  recordBytes: number;
  maxRecords: number;
  isRandom?: boolean;
  /** The most that it may take, as a share of the whole, where the rule above does not suit. */
  share?: number;
}

/** What `claimWorkers` leaves to the finder's own thread. */
const KEPT_BYTES = 32 * MIB;

/** Worker threads, and the memory that each may have for its kernels. */
export interface Workers {
  count: number;
  byteCount: number;
}

export class Workspace {
  /** Zeroed memory, for any kernel of the finder. What grows with the index must be claimed first. */
  readonly arena: Arena;
  readonly kernel: Kernel<'scan'>;
  /** For a kernel that imports `core/kernels/memory.ts`. */
  readonly imports = { memory: { take: (byteCount: number) => this.take(byteCount).byteOffset } };
  private readonly sharedBytes: number;
  private unclaimedBytes: number;
  readonly tmpDir: string;
  private readonly memory: FinderOptions['memory'];
  private readonly spills: Spill[] = [];
  /** Each array and list has a bucket of this one. */
  private readonly spill: Spill;
  private bucketCount = 0;
  private readonly kernelArrays = new Map<number, PagedArray>();

  constructor(
    private readonly store: Store,
    { memory, threads, tmpDir }: FinderOptions,
    private readonly tuning: Tuning,
  ) {
    const workBytes = store.shareToScan(new Budget({ memory, threads })).workBytes(0);
    this.sharedBytes = Math.min(workBytes - GARBAGE_BYTES - FIXED_BYTES, MAX_SHARED_BYTES);
    this.unclaimedBytes = this.sharedBytes;
    this.memory = memory;
    this.tmpDir = tmpDir ?? os.tmpdir();
    if (tmpDir !== undefined) this.requireDisk();
    this.spill = this.newSpill();
    this.arena = new Arena(createRegion(this.sharedBytes + FIXED_BYTES));
    const swapPage = (paged: number, page: number): void =>
      this.kernelArrays.get(paged)!.swap(page);
    this.kernel = loadKernel('scan', this.arena.region.memory, {
      ...this.imports,
      paged: { swapPage },
    });
  }

  take(byteCount: number): Uint8Array {
    return this.arena.take(byteCount);
  }

  takeNumbers(count: number): Float64Array {
    const { buffer, byteOffset } = this.take(8 * count);
    return new Float64Array(buffer, byteOffset, count);
  }

  takeWords(count: number): Uint32Array {
    const { buffer, byteOffset } = this.take(4 * count);
    return new Uint32Array(buffer, byteOffset, count);
  }

  /** Sets bytes aside for the caller to spend: as many as it wants, up to half of what is left. */
  claim(wantedBytes: number): number {
    const byteCount = Math.min(wantedBytes, this.room());
    this.unclaimedBytes -= byteCount;
    return byteCount;
  }

  /** For the one user of a finder that needs all it can get. It must be the last to ask. */
  claimRest(): number {
    const byteCount = this.unclaimedBytes;
    this.unclaimedBytes = 0;
    return byteCount;
  }

  /**
   * Sets memory aside for workers, up to `threads` with this one. They must end before the first result, so
   * they also have the room that is kept for the garbage of results.
   */
  claimWorkers(threads: number | undefined, bytes: { least: number; most: number }): Workers {
    const wanted = new Budget({ memory: this.memory, threads }).threads - 1;
    const spareBytes = GARBAGE_BYTES + Math.max(0, this.unclaimedBytes - KEPT_BYTES) / 2;
    const count = Math.min(wanted, Math.floor(spareBytes / (THREAD_BYTES + bytes.least)));
    const byteCount = Math.min(bytes.most, Math.floor(spareBytes / count) - THREAD_BYTES);
    this.unclaimedBytes -= Math.max(0, count * (THREAD_BYTES + byteCount) - GARBAGE_BYTES);
    return { count, byteCount };
  }

  /** Makes room in the store's cache for parts that are to be read at random. Due before they are. */
  cache(...parts: (keyof CacheSizes)[]): void {
    const { manifest, rows, cacheSizes } = this.store;
    for (const part of parts) {
      const wholeBytes = roomToCache(
        part === 'rows' ? rows.count * rows.rowBytes : manifest.files[part].bytes,
      );
      const mostBytes = part === 'rows' ? MAX_ROW_CACHE_BYTES : Infinity;
      const wantedBytes = Math.min(wholeBytes, mostBytes, this.room(CACHE_SHARES[part]));
      cacheSizes[part] = this.tuning.cacheBytes ?? this.claim(wantedBytes);
    }
  }

  /** An array of zeros. */
  array({ recordBytes, maxRecords, isRandom, share }: ArrayPlan): PagedArray {
    const byteCount = this.room(share ?? (isRandom ? undefined : IN_ORDER_SHARE));
    const fits = 2 ** bitsFor(maxRecords) * recordBytes * 1.01 <= byteCount;
    const pageBytes = isRandom && !fits ? SMALL_PAGE_BYTES : PAGE_BYTES;
    const pageShift = this.tuning.pageShift ?? bitsFor(pageBytes / recordBytes) - 1;
    const slotBytes = 2 ** pageShift * recordBytes + SLOT_BYTES;
    const affordableBits = Math.max(0, bitsFor(byteCount / slotBytes) - 1);
    const slotBits = Math.min(affordableBits, bitsFor(maxRecords / 2 ** pageShift));
    const slotCount = this.tuning.pageSlots ?? 2 ** slotBits;
    this.unclaimedBytes -= slotCount * slotBytes;
    const layout = { recordBytes, pageShift, slotCount };
    return new PagedArray(this.spill, this.bucketCount++, this.arena, layout);
  }

  /** The address by which the scan's kernel uses an array. */
  addressOf(array: PagedArray): number {
    const address = array.describeTo(this.kernel);
    this.kernelArrays.set(address, array);
    return address;
  }

  sortedList(fieldCount: number, maxRecords: number): SortedList {
    const recordBytes = 8 * fieldCount;
    const merged = this.array({ recordBytes, maxRecords });
    const entryBytes = recordBytes + ORDER_BYTES;
    // A sort leaves its copies to the collector, so the list is held to half of what it could claim.
    const wantedBytes = Math.min(
      Math.min(maxRecords, MAX_RUN_RECORDS) * entryBytes,
      this.room() / 2,
    );
    const capacity = this.tuning.runRecords ?? Math.floor(this.claim(wantedBytes) / entryBytes);
    const shape = { fieldCount, capacity };
    return new SortedList(this.spill, this.bucketCount++, this.arena, merged, shape);
  }

  /** Buckets that last until they, or the workspace, are closed. */
  newSpill(): Spill {
    const spill = spillIn(this.tmpDir);
    this.spills.push(spill);
    return spill;
  }

  /** For work that is sure to spill, so that it fails before it starts. */
  requireDisk(): void {
    try {
      fs.accessSync(`${this.tmpDir}/.`, fs.constants.W_OK);
    } catch (cause) {
      const message = `cannot write temporary files to ${this.tmpDir}: give --tmp-dir an existing, writable folder`;
      throw new EgsaError('io', message, { cause });
    }
  }

  close(): void {
    for (const spill of this.spills) spill.close();
  }

  /** What one user may have: a share of the whole, or else half of what is left. */
  private room(share?: number): number {
    const left = Math.max(0, this.unclaimedBytes);
    return Math.floor(share === undefined ? left / 2 : Math.min(share * this.sharedBytes, left));
  }
}
