/** The wrapper of `kernels/sweep.ts`: it reads the blocks of rows that a batch needs, in order. */
import type { Kernel } from '../../core/runtime/kernel.js';
import { SEQUENCE_ENTRY_BYTES } from '../store/manifest.js';
import { PADDING_BYTES, readUnsigned } from '../store/row-codec.js';
import type { Store } from '../store/store.js';
import { GROUP_QUERIES, PROBE_BYTES, SWEEP_BYTES } from './kernels/constants.js';
import { PIECE_BYTES, type PackedText } from './packed-text.js';

/** A query is listed twice, as a `u32`: in the order given, and by block. */
export const QUERY_LIST_BYTES = 8;

/** A read of a block should cost much more than its system call. */
export const BLOCK_ROWS = 16_384;

/** V8 optimises a kernel only between calls. */
const QUERIES_PER_CALL = 4096;

/** What the arena's alignment may add to the tables. */
const SLACK_BYTES = 1024;

type Table = 'state' | 'codes' | 'starts' | 'lastRows' | 'ends' | 'block';

export class Sweep {
  /** For the entries of a batch, and after them the lists of their queries. */
  readonly area: Buffer;
  private readonly kernel: Kernel<'search'>;
  private isLoaded = false;

  /** Undefined if its tables would take over half of the room beside the text. */
  static create(store: Store, text: PackedText, blockRows = BLOCK_ROWS): Sweep | undefined {
    const { rowCount, sequenceCount } = store.manifest;
    // The last block is never full, and may be empty.
    const blockCount = Math.floor(rowCount / blockRows) + 1;
    const sizes: [Table, number][] = [
      ['state', SWEEP_BYTES + GROUP_QUERIES * PROBE_BYTES],
      ['codes', 2 * 256],
      ['starts', 8 * (sequenceCount + 1)],
      ['lastRows', blockCount * store.rowBytes + PADDING_BYTES],
      ['ends', 4 * blockCount],
      ['block', Math.min(blockRows, rowCount) * store.rowBytes + PADDING_BYTES],
    ];
    const tableBytes = sizes.reduce((sum, [, size]) => sum + size, SLACK_BYTES);
    if (2 * tableBytes > text.arena.freeBytes) return undefined;
    const tables = Object.fromEntries(sizes.map(([name, size]) => [name, text.arena.take(size)]));
    return new Sweep(store, text, tables as Record<Table, Uint8Array>, blockRows, blockCount);
  }

  private constructor(
    private readonly store: Store,
    private readonly text: PackedText,
    private readonly tables: Record<Table, Uint8Array>,
    private readonly blockRows: number,
    private readonly blockCount: number,
  ) {
    const { buffer, byteOffset, length } = text.arena.take(text.arena.freeBytes);
    this.area = Buffer.from(buffer, byteOffset, length);
    this.kernel = text.kernel;
  }

  /**
   * Answers the queries of the entries in the first `byteCount` bytes of `area`. `symbols` has, for
   * each strand, the symbol of the text that each byte of a pattern stands for, or 0.
   */
  run(byteCount: number, symbols: readonly number[][], signal?: AbortSignal): void {
    const { kernel, store, tables, blockRows, blockCount, area } = this;
    const { state, codes, lastRows, ends, block } = tables;
    this.load();
    codes.set(symbols.flat().map((symbol) => this.text.alphabet.codes[symbol]));
    kernel.setQueries(state.byteOffset, codes.byteOffset, 2 * symbols.length);

    const listed = area.byteOffset + byteCount;
    const count = kernel.listQueries(state.byteOffset, area.byteOffset, listed, listed);
    const sorted = listed + 4 * count;
    this.search(listed, count, lastRows, blockCount - 1, 0);
    kernel.sortByBlock(listed, count, sorted, ends.byteOffset, blockCount);

    let start = 0;
    new Int32Array(ends.buffer, ends.byteOffset, blockCount).forEach((end, index) => {
      if (end === start) return;
      signal?.throwIfAborted();
      const firstRow = index * blockRows;
      const rowCount = Math.min(blockRows, store.manifest.rowCount - firstRow);
      store.file('rows').read(block, firstRow * store.rowBytes, 0, rowCount * store.rowBytes);
      this.search(sorted + 4 * start, end - start, block, rowCount, firstRow);
      start = end;
    });
  }

  private search(list: number, count: number, rows: Uint8Array, size: number, first: number): void {
    const state = this.tables.state.byteOffset;
    for (let done = 0; done < count; done += QUERIES_PER_CALL) {
      const part = Math.min(QUERIES_PER_CALL, count - done);
      if (!this.kernel.searchBlock(state, list + 4 * done, part, rows.byteOffset, size, first)) {
        throw this.store.damaged('rows', 'a row does not agree with the text');
      }
    }
  }

  private load(): void {
    if (this.isLoaded) return;
    const { kernel, store, text, blockRows } = this;
    const { state, starts, lastRows } = this.tables;
    const { rowBytes } = store;
    const { widths, sequenceCount } = store.manifest;
    text.load();
    this.loadStarts();
    for (let block = 0; block < this.blockCount - 1; block++) {
      const row = (block + 1) * blockRows - 1;
      store.file('rows').read(lastRows, row * rowBytes, block * rowBytes, rowBytes);
    }
    kernel.setText(state.byteOffset, text.end, starts.byteOffset, sequenceCount);
    kernel.setWidths(state.byteOffset, widths.sequence, widths.offset, rowBytes);
    this.isLoaded = true;
  }

  private loadStarts(): void {
    const { store } = this;
    const { sequenceCount, rowCount } = store.manifest;
    const { starts } = this.tables;
    const { piece } = this.text;
    for (let sequence = 0, previous = -1; sequence <= sequenceCount; sequence++) {
      const at = (sequence * SEQUENCE_ENTRY_BYTES) % PIECE_BYTES;
      if (at === 0) store.file('sequences').readUpTo(piece, sequence * SEQUENCE_ENTRY_BYTES);
      const start = readUnsigned(piece, at, 8);
      if (start <= previous || start > rowCount) {
        throw store.damaged('sequences', `sequence ${sequence} lies outside the text`);
      }
      for (let byte = 0; byte < 8; byte++) starts[8 * sequence + byte] = piece[at + byte];
      previous = start;
    }
  }
}
