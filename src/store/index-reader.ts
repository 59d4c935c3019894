/** The library's face of the store. It checks its arguments, and what it returns is the caller's to keep. */
import { setImmediate as nextTurn } from 'node:timers/promises';
import { EgsaError } from '../../core/errors.js';
import type { Control } from '../../core/progress.js';
import { describeIndex, type IndexInfo } from './info.js';
import type { Row, RowBatch } from './row-codec.js';
import { Store } from './store.js';

const DEFAULT_BATCH_SIZE = 16_384;
const MAX_BATCH_SIZE = 2 ** 24;

// Node has this symbol from 20.4 on, with this key. `using` needs it.
(Symbol as { dispose: symbol }).dispose ??= Symbol.for('nodejs.dispose');

export interface ScanOptions extends Pick<Control, 'signal' | 'onProgress'> {
  /** The first row. Default: 0. */
  from?: number;
  /** The row after the last. Default, and at most: the end. */
  to?: number;
  /** Rows per batch, at 25 bytes each. Default: 16,384. */
  batchSize?: number;
}

/**
 * The store behind an open index, for the package's own readers. One that runs long, or sizes the cache
 * for itself, opens its own `Store` on `index.folder`.
 */
export let storeOf: (index: IndexReader) => Store;

export class IndexReader {
  static {
    storeOf = (index) => index.#store;
  }

  readonly info: Readonly<IndexInfo>;
  readonly #store: Store;

  constructor(readonly folder: string) {
    this.#store = new Store(folder);
    this.info = describeIndex(this.#store.manifest);
  }

  row(row: number): Row {
    checkRange('the row', row, 0, this.info.rows - 1);
    this.#store.checkOpen();
    return this.#store.rows.get(row);
  }

  /** The rows in order, in batches. Several scans can run at once. */
  async *rows(options: ScanOptions = {}): AsyncGenerator<RowBatch, void> {
    const { from = 0, to = Infinity, batchSize = DEFAULT_BATCH_SIZE } = options;
    checkRange('the first row', from, 0, this.info.rows);
    checkRange('the end row', to, from, Infinity);
    checkRange('batchSize', batchSize, 1, MAX_BATCH_SIZE);
    const end = Math.min(to, this.info.rows);
    const block = this.#store.rows.block(Math.min(batchSize, end - from));
    for (let firstRow = from; firstRow < end; firstRow += batchSize) {
      await nextTurn();
      options.signal?.throwIfAborted();
      block.load(firstRow, end);
      yield block.toBatch();
      const done = block.end - from;
      options.onProgress?.({ phase: 'scan', done, total: end - from, unit: 'rows' });
    }
  }

  /** A sequence's symbols, not counting its terminator. */
  sequenceLength(sequence: number): number {
    this.#checkSequence(sequence);
    return this.#store.sequences.length(sequence);
  }

  /** The symbols of a sequence from `start` up to `end`, or up to its end if that comes first. */
  text(sequence: number, start = 0, end = Infinity): Buffer {
    const length = this.sequenceLength(sequence);
    checkRange(`the start in sequence ${sequence}`, start, 0, length);
    checkRange('the end', end, start, Infinity);
    const { text, sequences } = this.#store;
    return text.slice(sequences.start(sequence) + start, Math.min(end, length) - start);
  }

  /** A sequence's name, read as UTF-8. A sequence without one is named by its number. */
  name(sequence: number): string {
    return this.nameBytes(sequence).toString();
  }

  /** The same name in the input's own bytes, whatever their encoding. */
  nameBytes(sequence: number): Buffer {
    this.#checkSequence(sequence);
    return Buffer.from(this.#store.sequences.name(sequence));
  }

  /**
   * The first sequence of that name, if any: with both strands, the forward one. A string stands for
   * its UTF-8 bytes. The first call reads the names, and the others are quick for the first 2^21 of them.
   */
  sequenceNamed(name: string | Uint8Array): number | undefined {
    if (typeof name !== 'string' && !(name instanceof Uint8Array)) {
      throw new EgsaError('usage', 'a name must be a string or a Uint8Array');
    }
    this.#store.checkOpen();
    return this.#store.sequences.find(Buffer.from(name));
  }

  /** Closing twice does no harm. */
  close(): void {
    this.#store.close();
  }

  /** Closes it at the end of a `using` block. */
  [Symbol.dispose](): void {
    this.close();
  }

  #checkSequence(sequence: number): void {
    checkRange('the sequence', sequence, 0, this.info.sequences - 1);
    this.#store.checkOpen();
  }
}

function checkRange(what: string, value: number, least: number, most: number): void {
  if (Math.floor(value) === value && value >= least && value <= most) return;
  const range = most === Infinity ? `from ${least} up` : `from ${least} to ${most}`;
  throw new EgsaError('usage', `${what} must be a whole number ${range}, not ${value}`);
}
