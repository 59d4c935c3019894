/** Holds files against their checksums. */
import { join } from 'node:path';
import { EgsaError, systemCode } from '../../../core/errors.js';
import {
  BLOCK_BYTES,
  formatChecksum,
  loadChecksums,
  sumBlocks,
} from '../../../core/files/checksum.js';
import type { FileDigest } from '../../../core/files/checksum.js';
import { File, mayPass, retrying } from '../../../core/files/files.js';
import { Monitor } from '../../../core/monitor.js';
import type { Control } from '../../../core/progress.js';
import { FILE_NAMES, type Digests, type IndexFile } from '../../store/manifest.js';

export type Condition = 'intact' | 'missing' | 'damaged';

/** A file that is opened anew after a read has failed. */
class PatientFile {
  private file?: File;

  constructor(private readonly path: string) {}

  use<T>(read: (file: File) => T): T {
    return retrying(() => {
      try {
        return read((this.file ??= File.open(this.path)));
      } catch (error) {
        this.close();
        throw error;
      }
    });
  }

  close(): void {
    try {
      this.file?.close();
    } catch {
      // It was only read, so nothing is lost.
    }
    this.file = undefined;
  }
}

/** Only wrong bytes are damage. A read that keeps failing is an error, and costs no finished work. */
export class Checker {
  private readonly buffer = new Uint8Array(4 * BLOCK_BYTES);
  private readonly monitor: Monitor;

  constructor(control: Control) {
    this.monitor = new Monitor(control, undefined, 'check');
  }

  /** The path of the first of a collection's or an index's files that is not intact. */
  async findDamaged(folder: string, digests: Digests): Promise<string | undefined> {
    for (const [key, name] of Object.entries(FILE_NAMES)) {
      const [path, digest] = [join(folder, name), digests[key as IndexFile]];
      if (digest && (await this.check(path, digest)) !== 'intact') return path;
    }
    return undefined;
  }

  check(path: string, { bytes, checksum }: FileDigest): Promise<Condition> {
    return this.examine(
      path,
      async (file) =>
        file.use(({ size }) => size) === bytes && (await this.sum(file, 0, bytes)) === checksum,
    );
  }

  /** `start` is that of a checksum block, unless the range is empty. */
  checkRange(path: string, start: number, end: number, checksum: string): Promise<Condition> {
    return this.examine(path, async (file) => (await this.sum(file, start, end)) === checksum);
  }

  private async examine(
    path: string,
    isIntact: (file: PatientFile) => Promise<boolean>,
  ): Promise<Condition> {
    await loadChecksums();
    const file = new PatientFile(path);
    try {
      return (await isIntact(file)) ? 'intact' : 'damaged';
    } catch (error) {
      if (systemCode(error) === 'ENOENT') return 'missing';
      if (!(error instanceof EgsaError && mayPass(error))) throw error;
      const advice =
        'Nothing was deleted: run the same command again. ' +
        'If that file stays unreadable, remove it, and a build makes it anew.';
      throw new EgsaError('io', `${error.message}\n${advice}`, { cause: error.cause });
    } finally {
      file.close();
    }
  }

  private async sum(file: PatientFile, start: number, end: number): Promise<string | undefined> {
    let sum = 0n;
    for (let position = start; position < end; position += this.buffer.length) {
      const piece = this.buffer.subarray(0, Math.min(this.buffer.length, end - position));
      if (file.use((open) => open.readUpTo(piece, position)) < piece.length) return undefined;
      sum += sumBlocks(piece, position);
      this.monitor.done += piece.length;
      await this.monitor.pause();
    }
    return formatChecksum(sum);
  }
}
