/** The LCP intervals, for those who write a finder of their own. */
import { checkWhole } from '../../core/checks.js';
import type { Paced } from '../../core/paced.js';
import { storeOf, type IndexReader } from '../store/index-reader.js';
import type { Row } from '../store/row-codec.js';
import type { Rows } from '../store/rows.js';
import { runFinder, type Context } from './context.js';
import { Field, IntervalScan, Target } from './intervals.js';
import type { FinderOptions } from './options.js';

const DEFAULT_BATCH_SIZE = 4096;

export interface IntervalOptions extends FinderOptions {
  /** Leaves out the intervals whose LCP is less. Default: 1. */
  minLength?: number;
  /** Intervals per batch, at 41 bytes each. Default: 4,096. */
  batchSize?: number;
}

/** Intervals, a typed array per column. The arrays are the receiver's to keep. */
export interface IntervalBatch {
  intervalCount: number;
  /** The length of the prefix that an interval's rows share. */
  lcp: Float64Array;
  firstRow: Float64Array;
  /** The occurrences of that prefix: 2 or more. */
  rowCount: Float64Array;
  /** The LCP of the interval around it, or 0 if that is below `minLength`. */
  parentLcp: Float64Array;
  /** The input sequences that the rows are in. */
  sequences: Float64Array;
  /** 1 if the rows do not all follow the same symbol. */
  leftMaximal: Uint8Array;
}

/**
 * The inner nodes of the suffix tree, without its root, bottom-up: an interval comes after those
 * within it and those above it. On both strands, an interval and its mirror image both come.
 */
export function lcpIntervals(
  index: IndexReader,
  options: IntervalOptions = {},
): AsyncGenerator<IntervalBatch, void> {
  return runFinder(index, options, intervalBatches);
}

/** The rows of interval `at` of a batch, in order. They are read as they are asked for. */
export function rowsOf(
  index: IndexReader,
  batch: IntervalBatch,
  at: number,
): IterableIterator<Row> {
  checkWhole('the interval', at, 0, batch.intervalCount - 1);
  const store = storeOf(index);
  store.checkOpen();
  return new RowIterator(store.rows, batch.firstRow[at], batch.firstRow[at] + batch.rowCount[at]);
}

/** Most intervals have a few rows, and V8 can inline this where it could not a generator. */
class RowIterator implements IterableIterator<Row> {
  constructor(
    private readonly rows: Rows,
    private row: number,
    private readonly end: number,
  ) {}

  next(): IteratorResult<Row, undefined> {
    const done = this.row === this.end;
    const value = done ? undefined : this.rows.get(this.row++);
    return { done, value } as IteratorResult<Row, undefined>;
  }

  [Symbol.iterator](): this {
    return this;
  }
}

export function intervalBatches(context: Context, options: IntervalOptions): Paced<IntervalBatch> {
  const { minLength = 1, batchSize = DEFAULT_BATCH_SIZE } = options;
  checkWhole('minLength', minLength, 1);
  checkWhole('batchSize', batchSize, 1);
  const scan = new IntervalScan(context, {
    target: Target.Intervals,
    minLength,
    colors: 'sequences',
  });
  return batches(scan, Math.min(batchSize, context.store.rows.count));
}

function* batches(scan: IntervalScan, batchSize: number): Paced<IntervalBatch> {
  let batch = emptyBatch(batchSize);
  yield* scan.findings((finding) => {
    const filling = batch;
    const at = filling.intervalCount++;
    filling.lcp[at] = finding[Field.Lcp];
    filling.firstRow[at] = finding[Field.FirstRow];
    filling.rowCount[at] = finding[Field.EndRow] - finding[Field.FirstRow];
    filling.parentLcp[at] = finding[Field.ParentLcp];
    filling.sequences[at] = finding[Field.Colors];
    filling.leftMaximal[at] = finding[Field.IsLeftMaximal];
    if (filling.intervalCount < batchSize) return undefined;
    batch = emptyBatch(batchSize);
    return filling;
  });
  if (batch.intervalCount > 0) yield trimmed(batch);
}

function emptyBatch(size: number): IntervalBatch {
  return {
    intervalCount: 0,
    lcp: new Float64Array(size),
    firstRow: new Float64Array(size),
    rowCount: new Float64Array(size),
    parentLcp: new Float64Array(size),
    sequences: new Float64Array(size),
    leftMaximal: new Uint8Array(size),
  };
}

function trimmed({ intervalCount, ...columns }: IntervalBatch): IntervalBatch {
  const cut = Object.entries(columns).map(([name, all]) => [name, all.slice(0, intervalCount)]);
  return { intervalCount, ...Object.fromEntries(cut) };
}
