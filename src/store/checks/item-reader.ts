/** The sequences or the names of an index, front to back, with their file's checksum on the way. */
import type { Monitor } from '../../../core/monitor.js';
import type { Collection } from '../manifest.js';
import { END_MARKS, FilePass } from './file-pass.js';

/**
 * The buffer of a reader that gives out at most `pieceBytes`, which are whole checksum blocks. An item
 * is not cut within half of that from its start. One reader after another may use it.
 */
export const createItemBuffer = (pieceBytes: number): Buffer =>
  Buffer.allocUnsafe(1.5 * pieceBytes);

export class ItemReader {
  /** Whether the last piece was the last of its item. */
  hasEnded = true;
  private readonly file: FilePass;
  private readonly endMark: number;
  private readonly pieceBytes: number;
  private bytes: Buffer;
  private at = 0;

  /** `loadChecksums` must have finished. */
  constructor(
    { folder, manifest }: { folder: string; manifest: Collection },
    part: keyof typeof END_MARKS,
    private readonly buffer: Buffer,
    private readonly monitor: Monitor,
  ) {
    this.file = new FilePass(folder, manifest, part);
    this.pieceBytes = buffer.length / 1.5;
    this.endMark = END_MARKS[part];
    this.bytes = buffer.subarray(0, 0);
  }

  /** The next piece of an item, without its end mark. It is valid until the next. */
  next(): Uint8Array {
    if (this.bytes.length - this.at < this.pieceBytes / 2 && !this.file.hasEnded) this.fill();
    const { bytes, at } = this;
    if (at === bytes.length) throw this.file.damaged('it has fewer sequences than the manifest');
    const found = bytes.indexOf(this.endMark, at);
    const count = Math.min((found < 0 ? bytes.length : found) - at, this.pieceBytes);
    this.hasEnded = at + count === found;
    this.at += count + Number(this.hasEnded);
    return new Uint8Array(bytes.buffer, bytes.byteOffset + at, count);
  }

  /** Reads what is left, and fails unless the file is what its manifest says. */
  async check(): Promise<void> {
    while (!this.file.hasEnded) {
      this.at = this.bytes.length;
      this.fill();
      await this.monitor.pause();
    }
    this.file.finish();
  }

  close(): void {
    this.file.close();
  }

  private fill(): void {
    const { buffer } = this;
    const kept = this.bytes.copy(buffer, 0, this.at);
    const fresh = this.file.next(buffer.subarray(kept, kept + this.pieceBytes));
    this.monitor.done += fresh.length;
    this.bytes = buffer.subarray(0, kept + fresh.length);
    this.at = 0;
  }
}
