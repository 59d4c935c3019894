import {
  BLOCK_BYTES,
  formatChecksum,
  sumBlocks,
  type FileDigest,
} from '../../../core/files/checksum.js';
import { FileWriter } from '../../../core/files/file-writer.js';
import { withFile } from '../../../core/files/files.js';

/** A file of the collection, which can be read back while it grows. With no path it only counts. */
export class OutputFile {
  /** Bytes appended so far. */
  position = 0;
  private readonly buffer = new Uint8Array(4 * BLOCK_BYTES);
  private writer: FileWriter | undefined;

  constructor(private readonly path: string | undefined) {}

  open(): void {
    if (this.path !== undefined) this.writer = new FileWriter(this.path, this.buffer);
  }

  append(bytes: Uint8Array): void {
    this.writer?.append(bytes);
    this.position += bytes.length;
  }

  /** Fills `target` from the disk, and from the writer's buffer for what is not there yet. */
  readBack(target: Uint8Array, position: number): void {
    const written = this.position - (this.position % this.buffer.length);
    const fromDisk = Math.max(0, Math.min(target.length, written - position));
    if (fromDisk > 0) withFile(this.path!, 'r', (file) => file.read(target, position, 0, fromDisk));
    if (fromDisk === target.length) return;
    const start = position + fromDisk - written;
    target.set(this.buffer.subarray(start, start + target.length - fromDisk), fromDisk);
  }

  finish(): FileDigest {
    return this.writer?.finish() ?? { bytes: this.position, checksum: formatChecksum(0n) };
  }

  /** Replaces each byte of the finished file by its entry in `table`. */
  async translate(table: Uint8Array, pause: () => Promise<void>): Promise<FileDigest> {
    let sum = 0n;
    for (let start = 0; start < this.position;) {
      const bytes = this.buffer.subarray(0, Math.min(this.buffer.length, this.position - start));
      withFile(this.path!, 'r+', (file) => {
        file.read(bytes, start);
        for (let index = 0; index < bytes.length; index++) bytes[index] = table[bytes[index]];
        file.write(bytes, start);
      });
      sum += sumBlocks(bytes, start);
      start += bytes.length;
      await pause();
    }
    return { bytes: this.position, checksum: formatChecksum(sum) };
  }

  close(): void {
    this.writer?.close();
  }
}
