import { dirname } from 'node:path';
import { EgsaError } from '../../../core/errors.js';
import { File } from '../../../core/files/files.js';

/**
 * An array of records of one size: the rows, the symbols of the text, the entries of the sequence
 * table, or the bytes of the names. The rest of the store reads through this alone, so it cannot tell
 * whether a record is stored or computed.
 */
export interface Records {
  readonly count: number;
  readonly recordBytes: number;
  /** Copies `count` records, which must all exist, to byte `at` of `target`. */
  read(first: number, count: number, target: Uint8Array, at: number): void;
  /** Records that are computed may keep so many more bytes, to be quicker at random. */
  useSpare?(byteCount: number): void;
  close(): void;
}

/** Some of the bytes of `records`, from `start` on, taken as records of another size. Closing it closes nothing. */
export function sectionOf(
  bytes: Records,
  start: number,
  count: number,
  recordBytes: number,
): Records {
  return {
    count,
    recordBytes,
    read: (first, wanted, target, at) =>
      bytes.read(start + first * recordBytes, wanted * recordBytes, target, at),
    close: () => {},
  };
}

/** Records that lie end to end in a file. It is opened by the first use. */
export class FileRecords implements Records {
  private opened?: File;
  private isClosed = false;

  constructor(
    readonly path: string,
    readonly count: number,
    readonly recordBytes: number,
  ) {}

  get file(): File {
    this.checkOpen();
    return (this.opened ??= File.open(this.path));
  }

  checkOpen(): void {
    if (!this.isClosed) return;
    throw new EgsaError('usage', `the index in ${dirname(this.path)} has been closed`);
  }

  read(first: number, count: number, target: Uint8Array, at: number): void {
    this.file.read(target, first * this.recordBytes, at, count * this.recordBytes);
  }

  close(): void {
    this.isClosed = true;
    this.opened?.close();
    this.opened = undefined;
  }
}

/** Where either side is memory that threads share, `set` copies byte by byte. `fill` does not. */
export function copyShared(source: Uint8Array, target: Uint8Array, at: number): void {
  Buffer.from(target.buffer, target.byteOffset + at, source.length).fill(source);
}
