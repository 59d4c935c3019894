/** Clears the values of rows by the input files that they, or their k-mers, are in. */
import { create, createSlots } from '../../../../core/kernels/memory';
import { Slots } from '../../../../core/kernels/slots';
import { RowLayout } from '../../../store/kernels/row-layout';

/** Sequences cut into *spans*, such as the input files, and a buffer of rows with their values. */
@unmanaged
class Spans {
  layout: RowLayout;
  rows: usize;
  values: Slots<u32>;
  /** Where each span starts, and after them the count of sequences. */
  starts: Slots<i64>;
  count: i32;

  spanOf(row: usize): i32 {
    const sequence = this.layout.sequence(row);
    let first = 0;
    for (let count = this.count; count > 1; count -= count >> 1) {
      const middle = first + (count >> 1);
      first = select<i32>(middle, first, this.starts[middle] <= sequence);
    }
    return first;
  }
}

export function createSpans(layout: RowLayout, rows: usize, values: Slots<u32>, count: i32): Spans {
  const spans = create<Spans>();
  spans.layout = layout;
  spans.rows = rows;
  spans.values = values;
  spans.starts = createSlots<i64>(count + 1);
  spans.count = count;
  return spans;
}

export function setStart(spans: Spans, span: i32, sequence: f64): void {
  spans.starts[span] = <i64>sequence;
}

/** Clears the rows of the first span, the third, and so on. */
export function clearEvenSpans(spans: Spans, rowCount: i32): void {
  const values = spans.values;
  for (let row = 0, at = spans.rows; row < rowCount; row++, at += spans.layout.rowBytes) {
    if (values[row] != 0 && (spans.spanOf(at) & 1) == 0) values[row] = 0;
  }
}

/** Clears each group of rows that share `k` symbols, if they are all in one span. The rows are whole groups. */
export function clearWithinSpans(spans: Spans, rowCount: i32, k: u32): void {
  const layout = spans.layout;
  const step = layout.rowBytes;
  const values = spans.values;
  for (let row = 0, at = spans.rows; row < rowCount;) {
    const first = row;
    const firstAt = at;
    let anyValue: u32 = 0;
    do {
      anyValue |= values[row++];
      at += step;
    } while (row < rowCount && layout.lcp(at) >= k);
    if (anyValue == 0) continue;

    const span = spans.spanOf(firstAt);
    const start = spans.starts[span];
    const size = <u64>(spans.starts[span + 1] - start);
    let other = firstAt + step;
    while (other < at && <u64>(layout.sequence(other) - start) < size) other += step;
    if (other == at) for (let cleared = first; cleared < row; cleared++) values[cleared] = 0;
  }
}
