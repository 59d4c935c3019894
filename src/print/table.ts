import type { Paced } from '../../core/paced.js';
import { CHUNK_BYTES } from './chunks.js';
import {
  characterBytes,
  escapeByte,
  escapeSymbol,
  escapeText,
  isPlain,
  isPlainSymbol,
} from './escape.js';

const [TAB, LINE_FEED, ZERO, COMMA] = Buffer.from('\t\n0,');
const SYMBOLS = Array.from({ length: 256 }, (_, symbol) => Buffer.from(escapeSymbol(symbol)));
const MAX_SYMBOL_BYTES = 4;
const MAX_INTEGER_BYTES = 24;

/**
 * Makes TSV without a string per field. Add a row's fields and call `endRow`. Whenever that returns
 * true, and after the last row, `take` the bytes.
 */
export class Table {
  private buffer = Buffer.allocUnsafe(2 * CHUNK_BYTES);
  /** Each field is written with a tab after it, which `endRow` replaces. */
  private length = 0;

  /** Formats that have no header line, such as BED, give no `columns`. */
  constructor(columns: readonly string[]) {
    if (columns.length > 0) this.ascii(`#${columns.join('\t')}`).endRow();
  }

  /** A whole number from 0 up. */
  integer(value: number): this {
    if (value > 0x7fffffff) return this.ascii(String(value));
    const buffer = this.reserve(MAX_INTEGER_BYTES);
    let rest = value | 0;
    let end = this.length + 1;
    for (let bound = 10; bound <= rest; bound *= 10) end++;
    for (let at = end - 1; at >= this.length; at--) {
      const tens = (rest / 10) | 0;
      buffer[at] = ZERO + rest - tens * 10;
      rest = tens;
    }
    return this.endField(end);
  }

  /** A name, a pattern or any other text of the user's. */
  text(value: Buffer | string): this {
    const bytes = typeof value === 'string' ? Buffer.from(value) : value;
    const buffer = this.reserve(bytes.length);
    // Most are short, and calls of `every` and `set` would cost more than this loop.
    for (let at = 0; at < bytes.length; at++) {
      if (!isPlain(bytes[at])) return this.raw(Buffer.from(escapeText(bytes)));
      buffer[this.length + at] = bytes[at];
    }
    return this.endField(this.length + bytes.length);
  }

  /** Bytes as they are. They must hold no tab or line end. */
  raw(bytes: Buffer): this {
    this.reserve(bytes.length).set(bytes, this.length);
    return this.endField(this.length + bytes.length);
  }

  /** One symbol of a sequence; 0 is the terminator. */
  symbol(symbol: number): this {
    this.reserve(MAX_SYMBOL_BYTES);
    return this.endField(this.putSymbol(symbol, this.length));
  }

  /** The first `count` symbols, with a terminator after them if `terminated`. */
  symbols(symbols: Uint8Array, count: number, terminated = false): this {
    const buffer = this.reserve((count + 1) * MAX_SYMBOL_BYTES);
    let end = this.length;
    for (let at = 0; at < count; at++) {
      const symbol = symbols[at];
      if (isPlainSymbol(symbol)) buffer[end++] = symbol;
      else end = this.putSymbol(symbol, end);
    }
    return this.endField(terminated ? this.putSymbol(0, end) : end);
  }

  /** The same, but valid UTF-8 stays as it is. */
  utf8(symbols: Uint8Array): this {
    const buffer = this.reserve(symbols.length * MAX_SYMBOL_BYTES);
    let end = this.length;
    for (let at = 0; at < symbols.length;) {
      const characterEnd = at + characterBytes(symbols, at);
      if (characterEnd === at) end = this.putSymbol(symbols[at++], end);
      while (at < characterEnd) buffer[end++] = symbols[at++];
    }
    return this.endField(end);
  }

  /** A name in a list, where a comma is escaped too. */
  listedText(bytes: Buffer): this {
    if (bytes.every((byte) => byte !== COMMA && isPlain(byte))) return this.raw(bytes);
    return this.raw(Buffer.from(escapeText(bytes).replaceAll(',', escapeByte(COMMA))));
  }

  /** What comes next goes into the last field, after a comma. Returns whether the table is full. */
  continueList(): boolean {
    this.buffer[this.length - 1] = COMMA;
    return this.length >= CHUNK_BYTES;
  }

  /** What comes next goes into the last field, so that a long one can be taken in pieces. */
  continueField(): this {
    this.length--;
    return this;
  }

  /** Returns whether the table is full. */
  endRow(): boolean {
    this.buffer[this.length - 1] = LINE_FEED;
    return this.length >= CHUNK_BYTES;
  }

  /**
   * The whole table, in chunks, and then the number of results. `add` adds a result's rows, and returns
   * whether the table is full. If they can be long, it is a generator, and yields whenever that is so.
   */
  *list<Result>(
    results: Paced<Result>,
    add: (result: Result, number: number) => boolean | Iterator<void>,
  ): Paced<Buffer, number> {
    let count = 0;
    for (const result of results) {
      if (result === undefined) {
        yield;
        continue;
      }
      const added = add(result, ++count);
      if (added === true) yield this.take();
      else if (added !== false) while (!added.next().done) yield this.take();
    }
    yield this.take();
    return count;
  }

  /** The bytes so far. They are valid until more is added. */
  take(): Buffer {
    const bytes = this.buffer.subarray(0, this.length);
    this.length = 0;
    return bytes;
  }

  private ascii(text: string): this {
    return this.endField(
      this.length + this.reserve(text.length).write(text, this.length, 'latin1'),
    );
  }

  private putSymbol(symbol: number, start: number): number {
    const bytes = SYMBOLS[symbol];
    for (let at = 0; at < bytes.length; at++) this.buffer[start + at] = bytes[at];
    return start + bytes.length;
  }

  private endField(end: number): this {
    this.buffer[end] = TAB;
    this.length = end + 1;
    return this;
  }

  /** Makes room for a field and its tab. */
  private reserve(byteCount: number): Buffer {
    if (this.length + byteCount >= this.buffer.length) {
      this.buffer = Buffer.concat([this.buffer], this.length + byteCount + 2 * CHUNK_BYTES);
    }
    return this.buffer;
  }
}
