/** The sequences or the names of an index, front to back, with their file's checksum on the way. */
import { join } from 'node:path';
import { formatChecksum, sumBlocks, type FileDigest } from '../../../core/files/checksum.js';
import { systemCode } from '../../../core/errors.js';
import { File } from '../../../core/files/files.js';
import { DamagedIndexError } from '../../store/damage.js';
import { DATA_FILES } from '../../store/manifest.js';
import { CHUNK_BYTES } from '../kernels/constants.js';
import type { Monitor } from '../../../core/monitor.js';
import type { StoredInput } from './stored-input.js';

const DELIMITERS = { text: 0, names: 10 };

/** An item is not cut within so many bytes of its start. */
const HEAD_BYTES = CHUNK_BYTES / 2;

/** One reader after another may use it. */
export const createItemBuffer = (): Buffer => Buffer.allocUnsafe(HEAD_BYTES + CHUNK_BYTES);

export class ItemReader {
  /** Whether the last piece was the last of its item. */
  hasEnded = true;
  private readonly file: File;
  private readonly digest: FileDigest;
  private bytes: Buffer;
  private at = 0;
  private position = 0;
  private sum = 0n;

  constructor(
    private readonly index: StoredInput,
    private readonly kind: keyof typeof DELIMITERS,
    private readonly buffer: Buffer,
    private readonly monitor: Monitor,
  ) {
    this.digest = index.manifest.files[kind];
    this.bytes = buffer.subarray(0, 0);
    try {
      this.file = File.open(join(index.folder, DATA_FILES[kind]));
    } catch (error) {
      throw systemCode(error) === 'ENOENT' ? this.damaged('the file is missing') : error;
    }
  }

  /** The next piece of an item, without its delimiter: at most a chunk, valid until the next. */
  next(): Uint8Array {
    if (this.bytes.length - this.at < HEAD_BYTES && this.position < this.digest.bytes) this.fill();
    const { bytes, at } = this;
    if (at === bytes.length) throw this.damaged('it has fewer sequences than the manifest');
    const found = bytes.indexOf(DELIMITERS[this.kind], at);
    const count = Math.min((found < 0 ? bytes.length : found) - at, CHUNK_BYTES);
    this.hasEnded = at + count === found;
    this.at += count + Number(this.hasEnded);
    return new Uint8Array(bytes.buffer, bytes.byteOffset + at, count);
  }

  /** Reads what is left, and fails unless the file is what its manifest says. */
  async check(): Promise<void> {
    while (this.position < this.digest.bytes) {
      this.at = this.bytes.length;
      this.fill();
      await this.monitor.pause();
    }
    if (this.file.size > this.digest.bytes) throw this.damaged('it is too long');
    if (formatChecksum(this.sum) !== this.digest.checksum) {
      throw this.damaged('its checksum is wrong');
    }
  }

  close(): void {
    this.file.close();
  }

  private fill(): void {
    const { buffer, position } = this;
    const kept = this.bytes.copy(buffer, 0, this.at);
    const fresh = buffer.subarray(kept, kept + Math.min(CHUNK_BYTES, this.digest.bytes - position));
    if (this.file.readUpTo(fresh, position) < fresh.length) throw this.damaged('it is truncated');
    this.sum += sumBlocks(fresh, position);
    this.position += fresh.length;
    this.monitor.done += fresh.length;
    this.bytes = buffer.subarray(0, kept + fresh.length);
    this.at = 0;
  }

  private damaged(reason: string): DamagedIndexError {
    return new DamagedIndexError(this.index.folder, DATA_FILES[this.kind], reason);
  }
}
