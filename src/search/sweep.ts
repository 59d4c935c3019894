/** The wrapper of `kernels/sweep.ts`: it reads the blocks of rows that a batch needs, in order. */
import { loadKernel, type Kernel } from '../../core/runtime/kernel.js';
import { START_BYTES } from '../store/kernels/constants.js';
import type { Store } from '../store/store.js';
import { GROUP_QUERIES, PROBE_BYTES, SWEEP_BYTES } from './kernels/constants.js';
import type { PackedText } from '../store/packed-text.js';

/** A query is listed twice, as a `u32`: in the order given, and by block. */
export const QUERY_LIST_BYTES = 8;

/** A read of a block should cost much more than its system call. */
export const BLOCK_ROWS = 16_384;

/** V8 optimises a kernel only between calls. */
const QUERIES_PER_CALL = 4096;

/** What the rows' layout and the arena's alignment may add to the tables. */
const SLACK_BYTES = 1024;

type Table = 'state' | 'codes' | 'starts' | 'lastRows' | 'ends' | 'block';

export class Sweep {
  /** For the entries of a batch, and after them the lists of their queries. */
  readonly area: Buffer;
  private readonly kernel: Kernel<'search'>;
  private readonly layout: number;
  private isLoaded = false;

  /** Undefined if its tables would take over half of the room beside the text. */
  static create(store: Store, text: PackedText, blockRows = BLOCK_ROWS): Sweep | undefined {
    const { rowCount, sequenceCount } = store.manifest;
    // The last block is never full, and may be empty.
    const blockCount = Math.floor(rowCount / blockRows) + 1;
    const sizes: [Table, number][] = [
      ['state', SWEEP_BYTES + GROUP_QUERIES * PROBE_BYTES],
      ['codes', 2 * 256],
      ['starts', START_BYTES * (sequenceCount + 1)],
      ['lastRows', store.rows.bufferBytes(blockCount)],
      ['ends', 4 * blockCount],
      ['block', store.rows.bufferBytes(Math.min(blockRows, rowCount))],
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
    this.kernel = loadKernel('search', text.arena.region.memory);
    this.kernel.setSymbolBits(text.alphabet.symbolBits);
    this.layout = store.rows.layout(this.kernel, text.arena);
    const { buffer, byteOffset, length } = text.arena.take(text.arena.freeBytes);
    this.area = Buffer.from(buffer, byteOffset, length);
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
      store.rows.read(firstRow, rowCount, block);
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
    const { kernel, text, layout, blockRows } = this;
    const { state, starts, lastRows } = this.tables;
    const { rows, sequences } = this.store;
    text.load();
    sequences.readStarts(0, sequences.count + 1, starts);
    for (let block = 0; block < this.blockCount - 1; block++) {
      rows.read((block + 1) * blockRows - 1, 1, lastRows, block * rows.rowBytes);
    }
    kernel.setIndex(state.byteOffset, layout, text.end, starts.byteOffset, sequences.count);
    this.isLoaded = true;
  }
}
