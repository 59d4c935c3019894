import { BLOCK_BYTES, formatChecksum, sumBlocks, type FileDigest } from './checksum.js';
import { File } from './files.js';

/** Writes a new file from start to end, in whole blocks, and checksums it on the way. */
export class FileWriter {
  private readonly file: File;
  private flushedBytes = 0;
  private bufferedBytes = 0;
  private sum = 0n;

  /** `buffer` must be a whole number of checksum blocks. */
  constructor(
    path: string,
    private readonly buffer: Uint8Array = new Uint8Array(4 * BLOCK_BYTES),
  ) {
    this.file = File.open(path, 'w');
  }

  /** Bytes appended so far. */
  get position(): number {
    return this.flushedBytes + this.bufferedBytes;
  }

  append(bytes: Uint8Array): void {
    for (let done = 0; done < bytes.length;) {
      const count = Math.min(bytes.length - done, this.buffer.length - this.bufferedBytes);
      this.buffer.set(bytes.subarray(done, done + count), this.bufferedBytes);
      done += count;
      this.bufferedBytes += count;
      if (this.bufferedBytes === this.buffer.length) this.flush();
    }
  }

  /** Writes what is buffered. The file still has to be closed. */
  finish(): FileDigest {
    this.flush();
    return { bytes: this.flushedBytes, checksum: formatChecksum(this.sum) };
  }

  close(): void {
    this.file.close();
  }

  private flush(): void {
    const bytes = this.buffer.subarray(0, this.bufferedBytes);
    this.sum += sumBlocks(bytes, this.flushedBytes);
    this.file.write(bytes, this.flushedBytes);
    this.flushedBytes += bytes.length;
    this.bufferedBytes = 0;
  }
}
