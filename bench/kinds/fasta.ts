/** Plain FASTA for the benchmarks. It shares nothing with the parser that is being measured. */
import { EgsaError } from '../../core/errors.js';
import { File } from '../../core/files/files.js';
import { MIB } from '../../core/sizes.js';

const LINE_SYMBOLS = 100;
const LINE_FEED = 10;
const HEADER_MARK = 62;

/** Writes records named by a label and their number. `sink` must not keep the bytes it is given. */
export class FastaWriter {
  private readonly buffer = Buffer.alloc(MIB);
  private byteCount = 0;
  private column = 0;
  private sequenceCount = 0;

  constructor(private readonly sink: (bytes: Uint8Array) => void) {}

  begin(label: string): void {
    this.makeRoom();
    const header = `${this.column > 0 ? '\n' : ''}>${label}_${this.sequenceCount++}\n`;
    this.byteCount += this.buffer.write(header, this.byteCount, 'latin1');
    this.column = 0;
  }

  append(symbols: Uint8Array): void {
    for (let start = 0; start < symbols.length;) {
      this.makeRoom();
      const count = Math.min(symbols.length - start, LINE_SYMBOLS - this.column);
      this.buffer.set(symbols.subarray(start, start + count), this.byteCount);
      start += count;
      this.byteCount += count;
      this.column = (this.column + count) % LINE_SYMBOLS;
      if (this.column === 0) this.buffer[this.byteCount++] = LINE_FEED;
    }
  }

  end(): void {
    if (this.column > 0) this.buffer[this.byteCount++] = LINE_FEED;
    this.sink(this.buffer.subarray(0, this.byteCount));
  }

  private makeRoom(): void {
    if (this.byteCount + 2 * LINE_SYMBOLS < this.buffer.length) return;
    this.sink(this.buffer.subarray(0, this.byteCount));
    this.byteCount = 0;
  }
}

/** The upper-cased sequences of a file, each followed by a zero byte, in short-lived pieces. */
export function* readJoined(path: string): Generator<Uint8Array> {
  const buffer = new Uint8Array(MIB);
  const file = File.open(path);
  try {
    if (file.readUpTo(buffer, 0) === 0 || buffer[0] !== HEADER_MARK) {
      throw new EgsaError('input', `${path} does not start with ">": give uncompressed FASTA`);
    }
    const state = { inHeader: true };
    for (let position = 0, count; (count = file.readUpTo(buffer, position)) > 0;) {
      position += count;
      yield keepSymbols(buffer.subarray(0, count), state);
    }
    yield Uint8Array.of(0);
  } finally {
    file.close();
  }
}

function keepSymbols(bytes: Uint8Array, state: { inHeader: boolean }): Uint8Array {
  let { inHeader } = state;
  let kept = 0;
  for (let index = 0; index < bytes.length; index++) {
    const byte = bytes[index];
    if (inHeader) inHeader = byte !== LINE_FEED;
    else if (byte === HEADER_MARK) [inHeader, bytes[kept++]] = [true, 0];
    else if (byte > 32) bytes[kept++] = byte >= 97 && byte <= 122 ? byte - 32 : byte;
  }
  state.inHeader = inHeader;
  return bytes.subarray(0, kept);
}

/** All of `readJoined`, in memory. */
export function loadJoined(path: string): Buffer {
  return Buffer.concat(Array.from(readJoined(path), (piece) => piece.slice()));
}

export interface Input {
  name: string;
  path: string;
  /** Symbols and terminators. */
  rows: number;
  alphabet: 'dna' | 'protein';
}

/** Counts the rows, which also leaves the file in the page cache for the first tool. */
export function describeInput(name: string, path: string): Input {
  let rows = 0;
  let protein = false;
  for (const piece of readJoined(path)) {
    rows += piece.length;
    // These letters are amino acids and no IUPAC bases.
    protein ||= /[EFILPQ]/.test(Buffer.from(piece.subarray(0, 4096)).toString('latin1'));
  }
  return { name, path, rows, alphabet: protein ? 'protein' : 'dna' };
}
