/**
 * Buckets that last for one pass. Their files lose their names as soon as they are open, so not even
 * a kill leaves any behind. A writer holds its table of chunks, so a new file is begun when that is full.
 */
import { join } from 'node:path';
import { BucketWriter, chunksOf, type Chunks } from '../../../core/spill/bucket-file.js';
import { draftPath } from '../../../core/files/durable.js';
import { EgsaError, systemCode } from '../../../core/errors.js';
import { File } from '../../../core/files/files.js';
import { removeFile } from '../../../core/files/folders.js';
import { OpenFiles } from '../../../core/files/open-files.js';

export class ScratchBuckets {
  private readonly paths: string[] = [];
  readonly files = new OpenFiles(this.paths, Infinity);
  private writer?: BucketWriter;
  private chunkCount = 0;

  /** `buffer` is that of a `FileWriter`. */
  constructor(
    private readonly folder: string,
    private readonly buffer: Uint8Array,
    private readonly fileChunks: number,
  ) {}

  append(bucket: number, bytes: Uint8Array): void {
    this.advising(() => (this.writer ??= this.beginFile()).append(bucket, bytes));
    if (++this.chunkCount === this.fileChunks) this.endFile();
  }

  /** Due before the buckets are read. */
  endFile(): void {
    this.advising(() => this.writer?.finish());
    this.writer?.close();
    this.writer = undefined;
    this.chunkCount = 0;
  }

  /** A bucket's chunks in each of the `files`. */
  find(bucket: number): Chunks[] {
    return this.paths.map((_, at) => this.files.use(at, (file) => chunksOf(file, bucket)));
  }

  close(): void {
    this.files.close();
    this.writer?.close();
  }

  private beginFile(): BucketWriter {
    const path = draftPath(join(this.folder, 'egsa'));
    File.open(path, 'wx').close();
    try {
      this.files.use(this.paths.push(path) - 1, () => undefined);
      return new BucketWriter(path, this.buffer);
    } finally {
      removeFile(path);
    }
  }

  private advising(write: () => void): void {
    try {
      write();
    } catch (error) {
      if (!['ENOSPC', 'EDQUOT'].includes(systemCode(error) ?? '')) throw error;
      const message = `there is no room for temporary files in ${this.folder}: give --tmp-dir a folder with more`;
      throw new EgsaError('io', message, { cause: (error as Error).cause });
    }
  }
}
