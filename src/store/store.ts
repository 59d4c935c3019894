import { join } from 'node:path';
import { EgsaError, systemCode } from '../../core/errors.js';
import { File } from '../../core/files/files.js';
import { rowBytes } from '../../core/rows.js';
import { DamagedIndexError } from './damage.js';
import { DATA_FILES, SEQUENCE_ENTRY_BYTES, type Manifest } from './manifest.js';
import { readManifest } from './read-manifest.js';
import { decodeRow, readUnsigned, type Row } from './row-codec.js';

export type DataFile = keyof typeof DATA_FILES;

/** The files that `sequences.bin` points into, and where an entry keeps each pointer. */
export const ENTRY_FIELDS = { text: 0, names: 8 } as const;

/** Bytes of a file, without the terminator or line feed that follows them. */
export interface Span {
  start: number;
  length: number;
}

/**
 * The open files of a complete index, for the package's own readers. It checks their sizes and what
 * it reads from them, but not its arguments: `GesaIndex` does that for users.
 */
export class Store {
  readonly manifest: Manifest;
  readonly rowBytes: number;
  private readonly files = new Map<DataFile, File>();
  private readonly scratch = new Uint8Array(2 * SEQUENCE_ENTRY_BYTES);

  constructor(readonly folder: string) {
    this.manifest = readManifest(folder);
    this.rowBytes = rowBytes(this.manifest.widths);
    try {
      for (const name of Object.keys(DATA_FILES)) this.open(name as DataFile);
    } catch (error) {
      this.close();
      throw error;
    }
  }

  file(name: DataFile): File {
    const file = this.files.get(name);
    if (!file) throw new EgsaError('usage', `the index in ${this.folder} has been closed`);
    return file;
  }

  row(row: number): Row {
    this.file('rows').read(this.scratch, row * this.rowBytes, 0, this.rowBytes);
    return decodeRow(this.scratch, this.manifest.widths);
  }

  /** Where a sequence's symbols, or its name, lie. */
  span(name: keyof typeof ENTRY_FIELDS, sequence: number): Span {
    this.file('sequences').read(this.scratch, sequence * SEQUENCE_ENTRY_BYTES);
    const start = readUnsigned(this.scratch, ENTRY_FIELDS[name], 8);
    const end = readUnsigned(this.scratch, ENTRY_FIELDS[name] + SEQUENCE_ENTRY_BYTES, 8);
    if (start >= end || end > this.manifest.files[name].bytes) {
      throw this.damaged('sequences', `sequence ${sequence} lies outside ${DATA_FILES[name]}`);
    }
    return { start, length: end - start - 1 };
  }

  /** The sequence that holds a position of the text, by binary search. */
  sequenceAt(position: number): number {
    let [first, last] = [0, this.manifest.sequenceCount - 1];
    while (first < last) {
      const middle = Math.ceil((first + last) / 2);
      if (this.span('text', middle).start <= position) first = middle;
      else last = middle - 1;
    }
    return first;
  }

  read(name: DataFile, start: number, byteCount: number): Buffer {
    const bytes = Buffer.allocUnsafe(byteCount);
    this.file(name).read(bytes, start);
    return bytes;
  }

  damaged(name: DataFile, reason: string, row?: number): DamagedIndexError {
    return new DamagedIndexError(this.folder, DATA_FILES[name], reason, row);
  }

  close(): void {
    for (const file of this.files.values()) file.close();
    this.files.clear();
  }

  private open(name: DataFile): void {
    try {
      this.files.set(name, File.open(join(this.folder, DATA_FILES[name])));
    } catch (error) {
      throw systemCode(error) === 'ENOENT' ? this.damaged(name, 'the file is missing') : error;
    }
    const { size } = this.file(name);
    const expected = this.manifest.files[name].bytes;
    if (size !== expected) {
      const fault = size < expected ? 'truncated' : 'too long';
      throw this.damaged(name, `it is ${fault}, with ${size} bytes instead of ${expected}`);
    }
  }
}
