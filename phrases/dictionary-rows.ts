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
}

/** The rows from `firstRow` to the last. It takes its buffer from `arena` when it starts. */
export function* scanDictionary(
  rows: DictionaryRows,
  firstRow: number,
  kernel: Pick<Kernel<'tables'>, 'createDictionaryLayout'>,
  arena: Arena,
): Generator<DictionaryBatch, void> {
  const { widths, rowCount } = rows;
  const stride = rowBytes(widths);
  const buffer = arena.take(READ_BYTES);
  const layout = kernel.createDictionaryLayout(widths.sequence, widths.offset, widths.lcp);
  for (let row = firstRow; row < rowCount; row += READ_ROWS) {
    const readCount = Math.min(READ_ROWS, rowCount - row);
    rows.read(row, buffer.subarray(0, readCount * stride));
    for (let done = 0; done < readCount; done += DICTIONARY_BATCH_ROWS) {
      const count = Math.min(DICTIONARY_BATCH_ROWS, readCount - done);
      yield { layout, address: buffer.byteOffset + done * stride, count };
    }
  }
}
