/** The text order, for those who write a finder of their own. */
import { checkWhole } from '../../core/checks.js';
import { EgsaError } from '../../core/errors.js';
import { flatMap, type Paced } from '../../core/paced.js';
import { runFinder, type Context } from '../scan/context.js';
import type { FinderOptions } from '../scan/options.js';
import type { IndexReader } from '../store/index-reader.js';
import type { RowBatch } from '../store/row-codec.js';
import { TextOrder } from './text-order.js';

const MAX_VALUE = 2 ** 32 - 1;

export interface TextOrderOptions extends Omit<FinderOptions, 'matchWildcards' | 'alphabet'> {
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
  index: IndexReader,
  valuesOf: ValuesOf,
  options: TextOrderOptions = {},
): AsyncGenerator<ValueBatch, void> {
  return runFinder(index, options, (context) => valueBatches(context, valuesOf, options));
}

export function valueBatches(
  context: Context,
  valuesOf: ValuesOf,
  { usualValue: usual = 0 }: TextOrderOptions,
): Paced<ValueBatch> {
  checkWhole('usualValue', usual, 0, MAX_VALUE);
  const values = context.workspace.takeWords(context.rows.capacity);
  const source = { usual, values, evaluate: () => evaluate(context, valuesOf, values) };
  const cursor = context.sequences.walk();
  return flatMap(new TextOrder(context).pieces(source), function* ({ position, values }) {
    for (let at = 0; at < values.length; at = cursor.end + 1 - position) {
      cursor.advanceTo(position + at);
      const { sequence, start, end } = cursor;
      yield {
        sequence,
        start: position + at - start,
        values: values.slice(at, end + 1 - position),
      };
    }
  });
}

function* evaluate({ rows }: Context, valuesOf: ValuesOf, values: Uint32Array): Paced<number> {
  for (const count of rows.pass()) {
    const firstRow = rows.block.start;
    const given = valuesOf(rows.block.toBatch(firstRow + count));
    if (given?.length !== count) {
      throw new EgsaError('usage', `valuesOf must return an array of ${count} values, one a row`);
    }
    values.set(given);
    for (let row = 0; row < count; row++) {
      if (values[row] === given[row]) continue;
      checkWhole(`the value of row ${firstRow + row}`, given[row], 0, MAX_VALUE);
    }
    yield count;
  }
}
