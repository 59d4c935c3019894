import type { File } from '../../core/files/files.js';

/** A buffer on a file, for reads that mostly move forward. */
export class FileWindow {
  private start = 0;
  private end = 0;

  /** A miss reads at least `leastBytes`. */
  constructor(
    private readonly file: File,
    readonly bytes: Buffer,
    private readonly leastBytes = bytes.length,
  ) {}

  /** Where `count` bytes of the file are in `bytes`, until the next call. Past its end they are 0. */
  at(position: number, count: number): number {
    if (position < this.start || position + count > this.end) {
      const byteCount = Math.max(count, this.leastBytes);
      this.bytes.fill(0, this.file.readUpTo(this.bytes, position, 0, byteCount), byteCount);
      this.start = position;
      this.end = position + byteCount;
    }
    return position - this.start;
  }
}

/** The same bytes, with the methods of a `Buffer`. */
export function asBuffer({ buffer, byteOffset, length }: Uint8Array): Buffer {
  return Buffer.from(buffer, byteOffset, length);
}
