/**
 * What does not fit in memory: numbered buckets of bytes in one temporary file. A bucket behaves as a
 * file of its own, so it serves as a list that is appended to and read back in order, or as an array.
 *
 * A bucket lies in *extents* of the file, which it gets as it grows. They double in size now and then, so
 * a bucket of n bytes takes O(log n) memory and is read in long stretches. What has not been written of
 * an extent is a hole, which takes no disk where files can be sparse.
 *
 * The file is made by the first write, and loses its name at once: not even a kill leaves it behind.
 * Buckets that must outlive their process are those of `bucket-file.ts`.
 */
import { join } from 'node:path';
import { EgsaError, systemCode } from '../errors.js';
import { draftPath } from '../files/durable.js';
import { File } from '../files/files.js';
import { removeFile } from '../files/folders.js';
import { KIB } from '../sizes.js';

const FIRST_EXTENT_BYTES = 64 * KIB;
const EXTENTS_PER_DOUBLING = 4;

export interface SpillOptions {
  /** What to tell the user if the folder is full. Without it, the system's error stands. */
  advice?: string;
  /** Tests lower it. */
  firstExtentBytes?: number;
}

interface Bucket {
  size: number;
  /** Where each of its extents starts in the file. */
  extents: number[];
}

/** What another thread needs to read a spill: all threads of a process share its open files. */
export interface LentSpill {
  file?: { path: string; fd: number };
  options: SpillOptions;
  buckets: (Bucket | undefined)[];
}

export type ReadonlySpill = Pick<Spill, 'size' | 'read' | 'pieces'>;

export class Spill {
  private file?: File;
  private fileEnd = 0;
  private buckets: (Bucket | undefined)[] = [];

  constructor(
    private readonly folder: string,
    private readonly options: SpillOptions = {},
  ) {}

  /** It is valid until its owner closes the spill, or the owner's thread ends. */
  static borrow({ file, options, buckets }: LentSpill): ReadonlySpill {
    const spill = new Spill('', options);
    spill.file = file && new File(file.path, file.fd);
    spill.buckets = buckets;
    return spill;
  }

  lend(): LentSpill {
    const { file, options, buckets } = this;
    return { file: file && { path: file.path, fd: file.fd }, options, buckets };
  }

  /** The end of the furthest bytes that a bucket has been given. */
  size(bucket: number): number {
    return this.buckets[bucket]?.size ?? 0;
  }

  append(bucket: number, bytes: Uint8Array): void {
    this.write(bucket, bytes, this.size(bucket));
  }

  write(bucket: number, bytes: Uint8Array, position: number): void {
    if (bytes.length === 0) return;
    const held = (this.buckets[bucket] ??= { size: 0, extents: [] });
    try {
      const file = (this.file ??= openNameless(this.folder));
      this.forEachPart(held, bytes, position, (part, offset) => file.write(part, offset));
    } catch (error) {
      throw this.advised(error);
    }
    held.size = Math.max(held.size, position + bytes.length);
  }

  /**
   * Fills `bytes` from a position of a bucket, or a part of them at its end, and returns how many.
   * Bytes that were passed over by the writes are 0.
   */
  read(bucket: number, bytes: Uint8Array, position: number): number {
    const count = Math.min(bytes.length, this.size(bucket) - position);
    if (count <= 0) return 0;
    this.forEachPart(this.buckets[bucket]!, bytes.subarray(0, count), position, (part, offset) =>
      this.file!.read(part, offset),
    );
    return count;
  }

  /** A bucket in order, a bufferful at a time. Each piece is the start of `buffer`. */
  *pieces(bucket: number, buffer: Uint8Array): Generator<Uint8Array, void> {
    for (let position = 0; position < this.size(bucket); position += buffer.length) {
      yield buffer.subarray(0, this.read(bucket, buffer, position));
    }
  }

  /** Empties every bucket, and gives the disk back. The spill can be filled again. */
  close(): void {
    const { file } = this;
    this.file = undefined;
    this.fileEnd = 0;
    this.buckets = [];
    file?.close();
  }

  /** Cuts bytes at the ends of a bucket's extents, adds the extents that they need, and visits each part. */
  private forEachPart(
    { extents }: Bucket,
    bytes: Uint8Array,
    position: number,
    visit: (part: Uint8Array, offsetInFile: number) => void,
  ): void {
    const end = position + bytes.length;
    let extentBytes = this.options.firstExtentBytes ?? FIRST_EXTENT_BYTES;
    for (let extent = 0, start = 0; start < end; extent++, start += extentBytes) {
      if (extent > 0 && extent % EXTENTS_PER_DOUBLING === 0) extentBytes *= 2;
      if (extent === extents.length) {
        extents.push(this.fileEnd);
        this.fileEnd += extentBytes;
      }
      const from = Math.max(start, position);
      const to = Math.min(start + extentBytes, end);
      if (from >= to) continue;
      visit(bytes.subarray(from - position, to - position), extents[extent] + from - start);
    }
  }

  private advised(error: unknown): unknown {
    const { advice } = this.options;
    if (!advice || !['ENOSPC', 'EDQUOT'].includes(systemCode(error) ?? '')) return error;
    const message = `there is no room for temporary files in ${this.folder}: ${advice}`;
    return new EgsaError('io', message, { cause: (error as Error).cause });
  }
}

/** The `tmp` package would remove its file at exit, which a kill skips. */
function openNameless(folder: string): File {
  const path = draftPath(join(folder, 'egsa'));
  File.open(path, 'wx').close();
  try {
    return File.open(path, 'r+');
  } finally {
    removeFile(path);
  }
}

/** A spill in the `--tmp-dir` of a finder or a query. */
export function spillIn(tmpDir: string): Spill {
  return new Spill(tmpDir, { advice: 'give --tmp-dir a folder with more' });
}
