/** The values of the rows, from the occurrences of the k-mers that they start with. */
import type { Kernel } from '../../../core/runtime/kernel.js';
import type { RowValues, TextOrder } from '../text-order/text-order.js';

/** The usual value is the commonest in so many stretches of rows, among the values below a bound. */
const SAMPLE = { stretches: 128, rows: 1024, bound: 1024 };

export interface Question {
  k: number;
  /** With it, a value is 1 if the k-mer occurs so often, and else 0. Without, it is the count. */
  minCount?: number;
  /** Gives each k-mer's first occurrence the value 0. */
  keepFirst?: boolean;
}

export class Intervals implements RowValues {
  readonly skipsReverse = true;
  readonly usual: number;
  private readonly address: number;

  constructor(
    private readonly order: TextOrder,
    private readonly kernel: Kernel<'kmers'>,
    private readonly question: Question,
  ) {
    const { rows, values, bufferRows, store } = order;
    const { k, minCount = 0 } = question;
    const { bothStrands, longestSequence } = store.manifest;
    const numbers = [bufferRows, k, minCount, bothStrands, longestSequence] as const;
    this.address = kernel.createIntervals(rows.byteOffset, values.byteOffset, ...numbers);
    this.usual = this.guessUsual();
  }

  /** Each buffer starts with an interval. Its last one may be cut short, and is read again with the next. */
  *evaluate(pass: number): Generator<number, void> {
    const { order, kernel, address } = this;
    const { rowCount } = order.store.manifest;
    const sparingPass = this.question.keepFirst ? pass : 0;
    for (let row = 0; row < rowCount;) {
      const readCount = order.readRows(row);
      const count =
        row + readCount === rowCount ? readCount : kernel.findLastInterval(address, readCount);
      if (count === 0) {
        row = yield* this.evaluateLongInterval(row, sparingPass);
        continue;
      }
      kernel.evaluateIntervals(address, count);
      if (sparingPass) kernel.spareFirsts(address, pass, count);
      row += count;
      yield count;
    }
  }

  /** An interval that fills the buffer is read twice: to measure it, and to evaluate it. Returns its end. */
  private *evaluateLongInterval(firstRow: number, pass: number): Generator<number, number> {
    const { order, kernel, address } = this;
    let endRow = firstRow;
    for (let count = order.bufferRows; count === order.bufferRows; endRow += count) {
      count = kernel.measureLongInterval(
        address,
        pass,
        order.readRows(endRow),
        endRow === firstRow,
      );
      yield 0;
    }
    for (let row = firstRow; row < endRow; row += order.bufferRows) {
      const count = order.readRows(row, endRow);
      kernel.evaluateLongInterval(address, pass, count);
      yield count;
    }
    return endRow;
  }

  /** In one genome most k-mers occur once, and in a pangenome once a genome. A bad guess costs only time and disk. */
  private guessUsual(): number {
    const { order } = this;
    const { rowCount } = order.store.manifest;
    const tally = new Uint32Array(SAMPLE.bound);
    const step = Math.max(SAMPLE.rows, Math.ceil(rowCount / SAMPLE.stretches));
    for (let row = 0; row < rowCount; row += step) {
      const count = order.readRows(row, Math.min(rowCount, row + SAMPLE.rows));
      this.kernel.evaluateIntervals(this.address, count);
      for (const value of order.values.subarray(0, count)) if (value < SAMPLE.bound) tally[value]++;
    }
    return tally.indexOf(Math.max(...tally));
  }
}
