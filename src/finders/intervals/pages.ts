/**
 * An array of records that may be larger than memory, behind a direct-mapped, write-back cache. Page
 * p can only be in slot p mod the number of slots, so a lookup is one comparison, and a stack keeps
 * its top pages. `kernels/paged.ts` does the same lookup for the kernel, and calls `swap` on a miss.
 */
import { join } from 'node:path';
import { draftPath } from '../../../core/files/durable.js';
import { File } from '../../../core/files/files.js';
import { removeFile } from '../../../core/files/folders.js';
import type { Arena, Kernel } from '../../../core/runtime/kernel.js';

export interface PageLayout {
  recordBytes: number;
  /** A page has 2^pageShift records. */
  pageShift: number;
  /** A power of two. */
  slotCount: number;
}

/** A file of the index, which is only read; or the folder for an array that starts as zeros. */
export type Backing = { file: File; byteCount: number } | { tmpDir: string };

/** A slot's tag and its dirty flag. */
export const SLOT_BYTES = 9;

export class Pages {
  /** Where the kernel finds this array. */
  readonly address: number;
  /** The resident records. `at` and `edit` say where one is. */
  readonly bytes: Uint8Array;
  private readonly numbers: Float64Array;
  private readonly tags: Float64Array;
  private readonly changed: Uint8Array;
  private readonly recordBytes: number;
  private readonly pageRecords: number;
  private readonly slotMask: number;
  private readonly residentMask: number;
  private spillFile?: File;
  private spilledBytes = 0;

  constructor(
    kernel: Kernel<'intervals'>,
    arena: Arena,
    { recordBytes, pageShift, slotCount }: PageLayout,
    private readonly backing: Backing,
  ) {
    this.recordBytes = recordBytes;
    this.pageRecords = 2 ** pageShift;
    this.slotMask = slotCount - 1;
    this.residentMask = slotCount * this.pageRecords - 1;
    this.bytes = arena.take(slotCount * this.pageRecords * recordBytes);
    const { buffer, byteOffset, length } = this.bytes;
    this.numbers = new Float64Array(buffer, byteOffset, Math.floor(length / 8));
    this.tags = new Float64Array(buffer, arena.take(8 * slotCount).byteOffset, slotCount);
    this.changed = arena.take(slotCount);
    const addresses = [byteOffset, this.tags.byteOffset, this.changed.byteOffset] as const;
    this.address = arena.take(kernel.PAGED_BYTES.value).byteOffset;
    kernel.startPaged(this.address, ...addresses, slotCount, pageShift, recordBytes);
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
    const slot = page & this.slotMask;
    const pageBytes = this.pageRecords * this.recordBytes;
    const [start, position] = [slot * pageBytes, page * pageBytes];
    const { backing, bytes } = this;
    if ('file' in backing) {
      const byteCount = Math.max(0, Math.min(pageBytes, backing.byteCount - position));
      backing.file.read(bytes, position, start, byteCount);
      if (byteCount < pageBytes) bytes.fill(0, start + byteCount, start + pageBytes);
    } else {
      if (this.changed[slot]) {
        const oldPosition = (this.tags[slot] - 1) * pageBytes;
        this.spillFile ??= openNameless(backing.tmpDir);
        this.spillFile.write(bytes.subarray(start, start + pageBytes), oldPosition);
        this.spilledBytes = Math.max(this.spilledBytes, oldPosition + pageBytes);
        this.changed[slot] = 0;
      }
      if (position < this.spilledBytes) this.spillFile!.read(bytes, position, start, pageBytes);
      else if (this.tags[slot] > 0) bytes.fill(0, start, start + pageBytes);
    }
    this.tags[slot] = page + 1;
  }

  close(): void {
    this.spillFile?.close();
    this.spillFile = undefined;
  }
}

/** A file that is unlinked as soon as it is open. `tmp` would remove it at exit, which a kill skips. */
export function openNameless(folder: string): File {
  const path = draftPath(join(folder, 'egsa'));
  File.open(path, 'wx').close();
  try {
    return File.open(path, 'r+');
  } finally {
    removeFile(path);
  }
}
