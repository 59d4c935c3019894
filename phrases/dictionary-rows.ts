/** Step 3's result, as steps 4 and 5 read it. */
import { rowBytes, type Widths } from '../core/rows.js';
import type { Arena, Kernel } from '../core/runtime/kernel.js';
import { DICTIONARY_BATCH_ROWS } from './kernels/constants.js';
import { READ_BYTES, READ_ROWS } from './sizes.js';

/** The rows of the dictionary's index, wherever they are kept. */
export interface DictionaryRows {
  rowCount: number;
  /** Each is at most 4. */
  widths: Widths;
  /** Fills `bytes` with the rows from `firstRow` on. */
  read(firstRow: number, bytes: Uint8Array): void;
}

/** Some consecutive rows in a kernel's memory, and its `DictionaryLayout` for them. */
export interface DictionaryBatch {
  layout: number;
  address: number;
  count: number;
  isLast: boolean;
}

/** Brings the dictionary's rows into a kernel's memory. */
export class DictionaryScanner {
  private readonly buffer: Uint8Array;
  private readonly layout: number;

  constructor(
    { sequence, offset, lcp }: Widths,
    kernel: Pick<Kernel<'tables'>, 'createDictionaryLayout'>,
    arena: Arena,
  ) {
    this.buffer = arena.take(READ_BYTES);
    this.layout = kernel.createDictionaryLayout(sequence, offset, lcp);
  }

  /** The rows from `from` up to `to`. The first read takes `firstCount`, and each later one twice as many. */
  *scan(
    rows: DictionaryRows,
    from = 0,
    to = rows.rowCount,
    firstCount = READ_ROWS,
  ): Generator<DictionaryBatch, void> {
    const { buffer, layout } = this;
    const stride = rowBytes(rows.widths);
    for (let row = from, wanted = firstCount; row < to; wanted *= 2) {
      const readCount = Math.min(wanted, READ_ROWS, to - row);
      rows.read(row, buffer.subarray(0, readCount * stride));
      for (let done = 0; done < readCount; done += DICTIONARY_BATCH_ROWS) {
        const count = Math.min(DICTIONARY_BATCH_ROWS, readCount - done);
        const isLast = row + done + count === to;
        yield { layout, address: buffer.byteOffset + done * stride, count, isLast };
      }
      row += readCount;
    }
  }
}
