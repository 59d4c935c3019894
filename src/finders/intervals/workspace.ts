/** A finder's memory: what `--memory` leaves, shared out among arrays that spill to disk. */
import fs from 'node:fs';
import os from 'node:os';
import { Budget } from '../../../core/runtime/budget.js';
import { EgsaError } from '../../../core/errors.js';
import type { File } from '../../../core/files/files.js';
import { Arena, createRegion, loadKernel, type Kernel } from '../../../core/runtime/kernel.js';
import { bitsFor } from '../../../core/rows.js';
import { KIB, MIB } from '../../../core/sizes.js';
import type { FinderOptions, Tuning } from './options.js';
import { Pages, SLOT_BYTES, openNameless, type Backing } from './pages.js';

/** The young generation of the heap, which grows to its limit when results are many. */
const GARBAGE_BYTES = 28 * MIB;
/** Buffers and tables whose size does not depend on the index. */
const FIXED_BYTES = 3 * MIB;
/** Keeps every address below 2^31. */
const MAX_SHARED_BYTES = 2000 * MIB;

const PAGE_BYTES = 16 * KIB;
/** For an array that is used at random and does not fit: a miss then moves little. */
const SMALL_PAGE_BYTES = 512;

export interface ArrayPlan {
  recordBytes: number;
  maxRecords: number;
  /** The part of the memory that it may take. A finder's shares add up to 1 at most. */
  share: number;
  isRandom?: boolean;
  /** Default: zeros, and a temporary file. */
  backing?: Backing;
}

export class Workspace {
  readonly kernel: Kernel<'intervals'>;
  private readonly sharedBytes: number;
  private readonly tmpDir: string;
  private readonly arena: Arena;
  private readonly arrays = new Map<number, Pages>();
  private readonly scratchFiles: File[] = [];
  private unclaimed = 1;

  constructor(
    { memory, tmpDir }: FinderOptions,
    private readonly tuning: Tuning,
  ) {
    const workBytes = new Budget({ memory }).workBytes(0);
    this.sharedBytes = Math.min(workBytes - GARBAGE_BYTES - FIXED_BYTES, MAX_SHARED_BYTES);
    if (tmpDir !== undefined) checkWritable(tmpDir);
    this.tmpDir = tmpDir ?? os.tmpdir();
    this.arena = new Arena(createRegion(this.sharedBytes + FIXED_BYTES));
    const swapPage = (address: number, page: number): void => this.arrays.get(address)!.swap(page);
    this.kernel = loadKernel('intervals', this.arena.region.memory, { paged: { swapPage } });
  }

  /** Zeroed bytes that stay in memory. */
  take(byteCount: number): Uint8Array {
    return this.arena.take(byteCount);
  }

  takeNumbers(count: number): Float64Array {
    const { buffer, byteOffset } = this.take(8 * count);
    return new Float64Array(buffer, byteOffset, count);
  }

  /** The bytes of a share, for the caller to spend. */
  claim(share: number): number {
    this.unclaimed -= share;
    if (this.unclaimed < -1e-9) throw new RangeError('the shares of memory add up to more than 1');
    return Math.floor(share * this.sharedBytes);
  }

  array({ recordBytes, maxRecords, share, isRandom, backing }: ArrayPlan): Pages {
    const byteCount = this.claim(share);
    const fits = 2 ** bitsFor(maxRecords) * recordBytes * 1.01 <= byteCount;
    const pageBytes = isRandom && !fits ? SMALL_PAGE_BYTES : PAGE_BYTES;
    const pageShift = this.tuning.pageShift ?? bitsFor(pageBytes / recordBytes) - 1;
    const affordable = byteCount / (2 ** pageShift * recordBytes + SLOT_BYTES);
    const slotBits = Math.min(bitsFor(affordable) - 1, bitsFor(maxRecords / 2 ** pageShift));
    const layout = { recordBytes, pageShift, slotCount: this.tuning.pageSlots ?? 2 ** slotBits };
    const pages = new Pages(this.kernel, this.arena, layout, backing ?? { tmpDir: this.tmpDir });
    this.arrays.set(pages.address, pages);
    return pages;
  }

  /** A temporary file without a name, which lasts until `close`. */
  openScratch(): File {
    this.scratchFiles.push(openNameless(this.tmpDir));
    return this.scratchFiles[this.scratchFiles.length - 1];
  }

  close(): void {
    for (const file of this.scratchFiles.splice(0)) file.close();
    for (const pages of this.arrays.values()) pages.close();
  }
}

export function checkWritable(folder: string): void {
  try {
    fs.accessSync(`${folder}/.`, fs.constants.W_OK);
  } catch (cause) {
    const message = `cannot write temporary files to ${folder}: give --tmp-dir an existing, writable folder`;
    throw new EgsaError('io', message, { cause });
  }
}
