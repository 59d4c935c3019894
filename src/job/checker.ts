/** Holds files against their checksums. */
import { join } from 'node:path';
import { BLOCK_BYTES, formatChecksum, loadChecksums, sumBlocks } from '../../core/checksum.js';
import type { FileDigest } from '../../core/checksum.js';
import { systemCode } from '../../core/errors.js';
import { File } from '../../core/files.js';
import type { Control } from '../../core/progress.js';
import { Monitor } from '../input/monitor.js';
import { DATA_FILES } from '../store/manifest.js';
import type { DataFile } from '../store/store.js';

export type Condition = 'intact' | 'missing' | 'damaged';

type Digests = Partial<Record<DataFile, FileDigest>>;

export class Checker {
  private readonly buffer = new Uint8Array(4 * BLOCK_BYTES);
  private readonly monitor: Monitor;

  constructor(control: Control) {
    this.monitor = new Monitor(control, undefined, 'check');
  }

  /** The path of the first of a collection's or an index's files that is not intact. */
  async findDamaged(folder: string, digests: Digests): Promise<string | undefined> {
    for (const [key, name] of Object.entries(DATA_FILES)) {
      const [path, digest] = [join(folder, name), digests[key as DataFile]];
      if (digest && (await this.check(path, digest)) !== 'intact') return path;
    }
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
      this.monitor.doneBytes += piece.length;
      await this.monitor.pause();
    }
    return formatChecksum(sum);
  }
}
