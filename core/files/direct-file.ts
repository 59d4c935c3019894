/**
 * Writes that go past the file cache (`O_DIRECT`), while the thread works on. Taking fresh pages
 * for the cache can cost the system ten times the CPU of the write itself.
 *
 * Where direct writes are not to be had, the same bytes go through the cache. Either way they are
 * durable only once the file has been synced.
 */
import { systemCode } from '../errors.js';
import { File } from './files.js';

/** The address, position and length of a direct write are multiples of this. */
export const DIRECT_ALIGNMENT = 4096;

/** Whether the system declines direct I/O for this file, alignment or memory. The disk is sound. */
function isRefusal(error: unknown): boolean {
  return ['EINVAL', 'ENOTSUP', 'ENOSYS', 'EFAULT', 'ENOMEM'].includes(systemCode(error) ?? '');
}

export class DirectFile {
  private readonly direct?: File;
  private isRefused = false;

  /** `plain` is the same file, open for writing through the cache. It stays the caller's to close. */
  constructor(private readonly plain: File) {
    try {
      this.direct = File.open(plain.path, 'direct');
    } catch (error) {
      if (!isRefusal(error)) throw error;
    }
  }

  /** The bytes must stay as they are, and the file open, until this has settled. */
  async write(bytes: Uint8Array, position: number): Promise<void> {
    let doneCount = 0;
    if (this.direct && !this.isRefused) {
      try {
        doneCount = await this.direct.writeInBackground(bytes, position);
      } catch (error) {
        if (!isRefusal(error)) throw error;
      }
      if (doneCount === bytes.length) return;
      // The rest of a short write need not be aligned. If the disk is full, the plain write says so.
      this.isRefused = true;
    }
    this.plain.write(bytes.subarray(doneCount), position + doneCount);
  }

  close(): void {
    this.direct?.close();
  }
}
