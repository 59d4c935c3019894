/** Sequences that a program hands over as `{id, seq}`. */
import { EgsaError } from '../../../core/errors.js';
import { Extra } from '../../store/kernels/constants.js';
import { CHUNK_BYTES, Status } from './kernels/constants.js';
import type { CollectionWriter } from './collection-writer.js';
import type { Monitor } from '../../../core/monitor.js';
import type { Feed } from '../sources/feed.js';
import type { SequenceRecord } from '../sources/options.js';

export class RecordReader {
  private recordNumber = 0;
  /** What the kernel holds, per strand. */
  private pendingBytes = 0;
  private readonly locate = (): string => `record ${this.recordNumber}`;

  constructor(
    private readonly writer: CollectionWriter,
    private readonly monitor: Monitor,
  ) {}

  async read(records: Feed, keepCase: boolean): Promise<void> {
    const { writer } = this;
    writer.kernel.startSource(false, keepCase);
    while (!writer.isComplete) {
      let next = records.next();
      if (next instanceof Promise) next = await next;
      if (next.done) break;
      for (const status of this.add(next.value)) await this.serve(status);
      this.recordNumber++;
    }
    await this.serve(Status.Done);
  }

  private serve(status: Status): Promise<void> {
    this.pendingBytes = 0;
    return this.writer.serve(status, this.locate);
  }

  /** Hands a record to the kernel, and yields whenever the kernel must be served. */
  private *add(record: unknown): Generator<Status> {
    const { kernel } = this.writer;
    const { id, seq } = (record ?? {}) as Partial<SequenceRecord>;
    if (typeof seq !== 'string' && !(seq instanceof Uint8Array)) {
      const hint = typeof record === 'string' ? '; a stream of a file must have no encoding' : '';
      throw new EgsaError(
        'usage',
        `${this.locate()} needs a "seq": a string or a Uint8Array${hint}`,
      );
    }
    const header = String(id ?? '').trimStart();
    const [name] = /^\S*/.exec(header)!;
    if (name.includes('\0')) yield Status.ZeroByte;
    const nameBytes = Buffer.from(name);
    for (let start = 0; start < nameBytes.length; start += CHUNK_BYTES) {
      const byteCount = nameBytes.copy(kernel.piece, 0, start);
      kernel.addName(byteCount);
      if (this.isFullAfter(byteCount)) yield Status.Done;
    }
    if (header.length > name.length) yield* this.addDescription(header.slice(name.length));
    for (let start = 0; start < seq.length; start += CHUNK_BYTES) {
      const byteCount = this.stage(seq, start);
      kernel.addSymbols(byteCount);
      if (this.isFullAfter(byteCount)) yield Status.Done;
    }
    const status = kernel.endRecord();
    if (this.isFullAfter(2) || status !== Status.Done) yield status;
  }

  /** It must fit a header's line. */
  private *addDescription(description: string): Generator<Status> {
    const { kernel } = this.writer;
    const bytes = Buffer.from(description.replace(/[\0\r\n]/g, ' '));
    kernel.openExtra(Extra.Description, 0);
    for (let start = 0; start < bytes.length; start += CHUNK_BYTES) {
      const byteCount = bytes.copy(kernel.piece, 0, start);
      kernel.addToExtra(byteCount);
      if (this.isFullAfter(byteCount)) yield Status.Done;
    }
    kernel.endExtra();
  }

  private isFullAfter(byteCount: number): boolean {
    this.monitor.done += byteCount;
    this.pendingBytes += byteCount;
    return this.pendingBytes >= CHUNK_BYTES;
  }

  /** Checks the piece of a sequence that begins at `start`, and puts it where the kernel reads. */
  private stage(seq: string | Uint8Array, start: number): number {
    const { piece } = this.writer.kernel;
    const refuse = (cause: string): never => {
      throw new EgsaError('input', `${this.locate()}: ${cause}`);
    };
    const zeroByte = 'a zero byte, which no sequence can hold';
    if (typeof seq === 'string') {
      const text = seq.slice(start, start + CHUNK_BYTES);
      if (text.includes('\0')) refuse(zeroByte);
      if (Buffer.byteLength(text) > text.length) {
        refuse('a non-ASCII character in a sequence; give its bytes as a Uint8Array');
      }
      return piece.write(text, 'latin1');
    }
    const bytes = seq.subarray(start, start + CHUNK_BYTES);
    if (bytes.includes(0)) refuse(zeroByte);
    piece.set(bytes);
    return bytes.length;
  }
}
