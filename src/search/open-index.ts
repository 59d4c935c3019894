/** The public reader. Calls go to the disk, so its memory does not depend on the index. */
import { setImmediate as nextTurn } from 'node:timers/promises';
import { resolveMemory, type Resources } from '../../core/runtime/budget.js';
import { EgsaError } from '../../core/errors.js';
import type { Control } from '../../core/progress.js';
import { describeIndex, type IndexInfo } from '../store/info.js';
import { PADDING_BYTES, decodeBatch, type Row, type RowBatch } from '../store/row-codec.js';
import { Store } from '../store/store.js';
import { chooseCacheSizes } from './cache-sizes.js';
import type { RowRange } from './range-finder.js';
import {
  Searcher,
  bytesOf,
  type Occurrence,
  type Pattern,
  type SearchOptions,
} from './searcher.js';

const DEFAULT_BATCH_SIZE = 16_384;
const MAX_BATCH_SIZE = 2 ** 24;

/** A long call lets the event loop turn once so much time has passed. */
const TURN_MS = 20;

export interface ScanOptions extends Pick<Control, 'signal' | 'onProgress'> {
  /** The first row. Default: 0. */
  from?: number;
  /** The row after the last. Default, and at most: the end. */
  to?: number;
  /** Rows per batch, at 25 bytes each. Default: 16,384. */
  batchSize?: number;
}

/** `memory` bounds the caches of searches, which grow only as searches are made. */
export type OpenOptions = Pick<Resources, 'memory'>;

/** Opens the index that `build` wrote to `folder`. It holds four files until it is closed. */
export async function openIndex(folder: string, options: OpenOptions = {}): Promise<GesaIndex> {
  return new GesaIndex(folder, resolveMemory(options.memory));
}

/** For the commands, which search in batches of their own. */
export let searcherOf: (index: GesaIndex) => Searcher;

export class GesaIndex {
  static {
    searcherOf = (index) => index.#search();
  }

  readonly info: Readonly<IndexInfo>;
  readonly #store: Store;
  readonly #memoryBytes: number;
  #searcher?: Searcher;

  constructor(
    readonly folder: string,
    memoryBytes = resolveMemory(undefined),
  ) {
    this.#memoryBytes = memoryBytes;
    this.#store = new Store(folder);
    this.info = describeIndex(this.#store.manifest);
  }

  row(row: number): Row {
    checkRange('the row', row, 0, this.info.rows - 1);
    return this.#store.row(row);
  }

  /** The rows in order, in batches. Several scans can run at once. */
  async *rows(options: ScanOptions = {}): AsyncGenerator<RowBatch, void> {
    const { from = 0, to = Infinity, batchSize = DEFAULT_BATCH_SIZE } = options;
    checkRange('the first row', from, 0, this.info.rows);
    checkRange('the end row', to, from, Infinity);
    checkRange('batchSize', batchSize, 1, MAX_BATCH_SIZE);
    const end = Math.min(to, this.info.rows);
    const { rowBytes, manifest } = this.#store;
    const bytes = new Uint8Array(Math.min(batchSize, end - from) * rowBytes + PADDING_BYTES);
    for (let firstRow = from; firstRow < end; firstRow += batchSize) {
      await nextTurn();
      options.signal?.throwIfAborted();
      const rowCount = Math.min(batchSize, end - firstRow);
      this.#store.file('rows').read(bytes, firstRow * rowBytes, 0, rowCount * rowBytes);
      yield decodeBatch(bytes, manifest.widths, firstRow, rowCount);
      const done = firstRow + rowCount - from;
      options.onProgress?.({ phase: 'scan', done, total: end - from, unit: 'rows' });
    }
  }

  /** A sequence's symbols, not counting its terminator. */
  sequenceLength(sequence: number): number {
    this.#checkSequence(sequence);
    return this.#store.span('text', sequence).length;
  }

  /** The symbols of a sequence from `start` up to `end`, or up to its end if that comes first. */
  text(sequence: number, start = 0, end = Infinity): Buffer {
    this.#checkSequence(sequence);
    const span = this.#store.span('text', sequence);
    checkRange(`the start in sequence ${sequence}`, start, 0, span.length);
    checkRange('the end', end, start, Infinity);
    return this.#store.read('text', span.start + start, Math.min(end, span.length) - start);
  }

  /** A sequence's name, read as UTF-8. A sequence without one is named by its number. */
  name(sequence: number): string {
    return this.nameBytes(sequence).toString();
  }

  /** The same name in the input's own bytes, whatever their encoding. */
  nameBytes(sequence: number): Buffer {
    this.#checkSequence(sequence);
    const { start, length } = this.#store.span('names', sequence);
    return length > 0 ? this.#store.read('names', start, length) : Buffer.from(String(sequence));
  }

  /** How many occurrences `locate` gives. */
  count(pattern: Pattern, options?: SearchOptions): number {
    return this.#search().count(pattern, options);
  }

  /** The `count` of each pattern. Many are counted several times faster this way than one by one. */
  async countAll(patterns: readonly Pattern[], options: SearchOptions = {}): Promise<number[]> {
    if (!Array.isArray(patterns))
      throw new EgsaError('usage', 'countAll needs an array of patterns');
    const { onProgress, ...rules } = options;
    const searcher = this.#search();
    const batch = searcher.startBatch(rules);
    const [name, total] = [Buffer.alloc(0), patterns.length];
    const counts: number[] = [];
    let turnAt = Date.now();
    while (counts.length < total) {
      for (let at = counts.length; at < total; at++) {
        const { buffer, byteOffset, length } = bytesOf(patterns[at]);
        if (batch.add({ name, symbols: Buffer.from(buffer, byteOffset, length) })) break;
      }
      for (const found of batch.take()) counts.push(searcher.count(found.symbols, rules, found));
      // Other calls can run only now, while the batch is empty.
      if (counts.length < total && Math.abs(Date.now() - turnAt) < TURN_MS) continue;
      onProgress?.({ phase: 'search', done: counts.length, total, unit: 'patterns' });
      await nextTurn();
      options.signal?.throwIfAborted();
      turnAt = Date.now();
    }
    return counts;
  }

  /** A pattern's occurrences in the order of their rows, a strand at a time, read as they are asked for. */
  locate(pattern: Pattern, options?: SearchOptions): Generator<Occurrence, void> {
    return this.#search().locate(pattern, options);
  }

  /** The rows whose suffixes start with a pattern. If none does, both ends are where it would sort. */
  range(pattern: Pattern): RowRange {
    return this.#search().range(pattern);
  }

  /** Closing twice does no harm. */
  close(): void {
    this.#store.close();
    this.#searcher = undefined;
  }

  #search(): Searcher {
    this.#searcher ??= new Searcher(this.#store, chooseCacheSizes(this.#memoryBytes, this.info));
    return this.#searcher;
  }

  #checkSequence(sequence: number): void {
    checkRange('the sequence', sequence, 0, this.info.sequences - 1);
  }
}

function checkRange(what: string, value: number, least: number, most: number): void {
  if (Math.floor(value) === value && value >= least && value <= most) return;
  const range = most === Infinity ? `from ${least} up` : `from ${least} to ${most}`;
  throw new EgsaError('usage', `${what} must be a whole number ${range}, not ${value}`);
}
