/** The text order, for those who write a finder of their own. */
import { checkWhole } from '../../../core/checks.js';
import { EgsaError } from '../../../core/errors.js';
import type { GesaIndex } from '../../search/open-index.js';
import { decodeBatch, type RowBatch } from '../../store/row-codec.js';
import { Store } from '../../store/store.js';
import type { OrderTuning } from './passes.js';
import { TextOrder, type OrderOptions } from './text-order.js';

const MAX_VALUE = 2 ** 32 - 1;

export interface TextOrderOptions extends OrderOptions {
  /** The value that most rows have. Those take no temporary disk. Default: 0. */
  usualValue?: number;
}

/** The values of consecutive offsets of one sequence. The array is the receiver's to keep. */
export interface ValueBatch {
  sequence: number;
  /** The offset of the first. A sequence's last offset is its terminator's. */
  start: number;
  values: Uint32Array;
}

/** Gives a whole number below 2^32 for each row of a batch. */
export type ValuesOf = (batch: RowBatch) => ArrayLike<number>;

/**
 * The values of all rows, by sequence and offset. `valuesOf` gets the rows in order. If memory is
 * short for the index, it gets them all several times, and must give the same values each time.
 */
export function inTextOrder(
  index: GesaIndex,
  valuesOf: ValuesOf,
  options: TextOrderOptions = {},
): AsyncGenerator<ValueBatch, void> {
  return inTextOrderTuned(index, valuesOf, options, {});
}

export async function* inTextOrderTuned(
  index: GesaIndex,
  valuesOf: ValuesOf,
  { usualValue: usual = 0, ...options }: TextOrderOptions,
  tuning: OrderTuning,
): AsyncGenerator<ValueBatch, void> {
  checkWhole('usualValue', usual, 0, MAX_VALUE);
  options.signal?.throwIfAborted();
  const store = new Store(index.folder);
  try {
    const order = new TextOrder(store, options, tuning);
    const cursor = store.sequences.walk();
    const pieces = order.pieces({ usual, evaluate: () => evaluate(order, valuesOf) });
    for await (const { position, values } of pieces) {
      for (let at = 0; at < values.length; at = cursor.end + 1 - position) {
        cursor.advanceTo(position + at);
        const { sequence, start, end } = cursor;
        const part = values.slice(at, end + 1 - position);
        yield { sequence, start: position + at - start, values: part };
      }
    }
  } finally {
    store.close();
  }
}

function* evaluate(order: TextOrder, valuesOf: ValuesOf): Generator<number, void> {
  const { rowCount, widths } = order.store.manifest;
  for (let firstRow = 0; firstRow < rowCount; firstRow += order.bufferRows) {
    const count = order.readRows(firstRow);
    const values = valuesOf(decodeBatch(order.rows, widths, firstRow, count));
    if (values?.length !== count) {
      throw new EgsaError('usage', `valuesOf must return an array of ${count} values, one a row`);
    }
    order.values.set(values);
    for (let row = 0; row < count; row++) {
      if (order.values[row] === values[row]) continue;
      checkWhole(`the value of row ${firstRow + row}`, values[row], 0, MAX_VALUE);
    }
    yield count;
  }
}
