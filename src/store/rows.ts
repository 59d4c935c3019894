import type { Widths } from '../../core/rows.js';
import type { Arena } from '../../core/runtime/kernel.js';
import { Cache, LARGE_PAGE_BYTES } from './records/cache.js';
import { PADDING_BYTES, ROW_LAYOUT_BYTES } from './kernels/constants.js';
import type { Records } from './records/records.js';
import { RowBlock } from './row-block.js';
import { RowCodec, type Row } from './row-codec.js';

/** The rows from `from` up to `to`. */
export interface RowRange {
  from: number;
  to: number;
}

/** A kernel that reads rows: its entry file exports `setRowLayout` of `kernels/row-layout.ts`. */
export interface RowKernel {
  setRowLayout(layout: number, sequence: number, offset: number, lcp: number): void;
}

/**
 * The rows of an index. In memory a row is `rowBytes` long, and only the store knows its layout: a
 * kernel reads it through a `RowLayout`, and other code through a `RowBlock`.
 */
export class Rows {
  readonly count: number;
  readonly rowBytes: number;
  private readonly codec: RowCodec;
  private cache?: Cache;

  constructor(
    private readonly records: Records,
    private readonly widths: Widths,
    private readonly cacheSizes: { readonly rows: number },
  ) {
    this.count = records.count;
    this.rowBytes = records.recordBytes;
    this.codec = new RowCodec(widths);
  }

  /** One row, through the cache. The row after the last is all zeros. */
  get(row: number): Row {
    // Rows are mostly asked for with their neighbours.
    const cache = (this.cache ??= new Cache(this.records, this.cacheSizes.rows, LARGE_PAGE_BYTES));
    return this.codec.row(cache.view, cache.at(row));
  }

  /** Copies `count` rows, which must all exist, to `target` from byte `at` on. */
  read(first: number, count: number, target: Uint8Array, at = 0): void {
    this.records.read(first, count, target, at);
  }

  /** The memory that so many rows need: with the row after them, and room for loads that run over. */
  bufferBytes(rowCount: number): number {
    return (rowCount + 1) * this.rowBytes + PADDING_BYTES;
  }

  /** A buffer for up to `capacity` consecutive rows. It takes `bufferBytes` of `arena`, if given. */
  block(capacity: number, arena?: Arena): RowBlock {
    const byteCount = this.bufferBytes(capacity);
    const bytes = arena?.take(byteCount) ?? Buffer.allocUnsafe(byteCount);
    return new RowBlock(this.records, this.codec, bytes, capacity);
  }

  /** The address of a new `RowLayout`, for any kernel on the arena's memory. */
  layout(kernel: RowKernel, arena: Arena): number {
    const address = arena.take(ROW_LAYOUT_BYTES).byteOffset;
    kernel.setRowLayout(address, this.widths.sequence, this.widths.offset, this.widths.lcp);
    return address;
  }
}
