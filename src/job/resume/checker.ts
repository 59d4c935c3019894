/** Holds files against their checksums. */
import {
  BLOCK_BYTES,
  formatChecksum,
  loadChecksums,
  sumBlocks,
  type FileDigest,
} from '../../../core/checksum.js';
import { systemCode } from '../../../core/errors.js';
import { File } from '../../../core/files.js';
import type { Control } from '../../progress.js';

const PAUSE_INTERVAL_MS = 50;

export type Condition = 'intact' | 'missing' | 'damaged';

export class Checker {
  private readonly buffer = new Uint8Array(4 * BLOCK_BYTES);
  private doneBytes = 0;
  private pausedAt = performance.now();

  constructor(private readonly control: Control) {}

  /** The path of the first file that is not intact. */
  async findDamaged(
    files: readonly (FileDigest & { path: string })[],
  ): Promise<string | undefined> {
    for (const file of files)
      if ((await this.check(file.path, file)) !== 'intact') return file.path;
    return undefined;
  }

  check(path: string, { bytes, checksum }: FileDigest): Promise<Condition> {
    return this.examine(
      path,
      async (file) => file.size === bytes && (await this.sum(file, 0, bytes)) === checksum,
    );
  }

  /** `start` is that of a checksum block, unless the range is empty. */
  checkRange(path: string, start: number, end: number, checksum: string): Promise<Condition> {
    return this.examine(path, async (file) => (await this.sum(file, start, end)) === checksum);
  }

  private async examine(
    path: string,
    isIntact: (file: File) => Promise<boolean>,
  ): Promise<Condition> {
    await loadChecksums();
    let file: File | undefined;
    try {
      file = File.open(path);
      return (await isIntact(file)) ? 'intact' : 'damaged';
    } catch (error) {
      if (['ENOENT', 'ESTALE'].includes(systemCode(error) ?? '')) return 'missing';
      // A bad sector must not stop every resume.
      if (systemCode(error) === 'EIO') return 'damaged';
      throw error;
    } finally {
      file?.close();
    }
  }

  private async sum(file: File, start: number, end: number): Promise<string | undefined> {
    let sum = 0n;
    for (let position = start; position < end; position += this.buffer.length) {
      const piece = this.buffer.subarray(0, Math.min(this.buffer.length, end - position));
      if (file.readUpTo(piece, position) < piece.length) return undefined;
      sum += sumBlocks(piece, position);
      this.doneBytes += piece.length;
      if (performance.now() - this.pausedAt >= PAUSE_INTERVAL_MS) await this.pause();
    }
    return formatChecksum(sum);
  }

  private async pause(): Promise<void> {
    this.control.onProgress?.({ phase: 'check', done: this.doneBytes, unit: 'bytes' });
    await new Promise(setImmediate);
    this.control.signal?.throwIfAborted();
    this.pausedAt = performance.now();
  }
}
