/**
 * Lets the traversal skip to the left-maximal intervals of at most `maxCount` rows, inside large
 * subtrees too. Such an interval holds a *change*: a row that shares `minLength` symbols with the one
 * above, and follows another symbol. In similar genomes few rows are changes, and any other costs a
 * look at its LCP and its BWT symbol. A change costs O(`maxCount`).
 *
 * The rows beyond those that were fed are unknown, so the first row and the one at `end` count as
 * changes.
 */
import { create } from '../../../core/kernels/memory';
import { Filter } from './filter';

@unmanaged
export class Changes {
  filter: Filter;
  /** The addresses of the rows that were fed, and of the latest change. */
  start: usize;
  end: usize;
  change: usize;
  /** How far the first and the last row of a wanted interval can be apart. */
  spanBytes: usize;
  /** The wanted intervals around the changes so far end at or before this row. */
  stretchEnd: usize;

  feed(rows: usize, end: usize): void {
    this.start = this.change = rows;
    this.end = end;
    this.stretchEnd = this.reachBelow();
  }

  /** From `first` on, the first row that may be in a wanted interval; or `end`. */
  findStretch(first: usize): usize {
    const step = this.filter.layout.rowBytes;
    const end = this.end;
    let change = this.change;
    while (this.stretchEnd <= first && change < end) {
      do change = this.findChange(change + step);
      while (change < end && !this.isInSmallInterval(change));
      this.change = change;
      this.stretchEnd = this.reachBelow();
    }
    return change > first ? this.findRowAbove(change, first, this.filter.minLength) : first;
  }

  private findChange(row: usize): usize {
    const layout = this.filter.layout;
    const step = layout.rowBytes;
    const end = this.end;
    const least = this.filter.minLength;
    const matchable = this.filter.matchable;
    let above = <u32>matchable[layout.bwt(row - step)];
    for (; row < end; row += step) {
      const symbol = <u32>matchable[layout.bwt(row)];
      // One branch, which is rarely taken. Each of the three tests alone would be hard to predict.
      if (i32(layout.lcp(row) >= least) & (i32(symbol != above) | i32(symbol == 0))) break;
      above = symbol;
    }
    return row;
  }

  /** Whether the innermost interval that has a row and the one above may have `maxCount` rows at most. */
  private isInSmallInterval(row: usize): bool {
    const layout = this.filter.layout;
    const lcp = layout.lcp(row);
    const first = this.findRowAbove(row, this.start, lcp);
    const tooFar = first + this.spanBytes + layout.rowBytes;
    return layout.findShortLcp(row, min(tooFar, this.end) + layout.rowBytes, lcp) <= tooFar;
  }

  private reachBelow(): usize {
    const end = min(this.change + this.spanBytes, this.end);
    return this.filter.layout.findShortLcp(this.change, end, this.filter.minLength);
  }

  /** The furthest row that shares `lcp` symbols with `row`, within `spanBytes` and not above `first`. */
  private findRowAbove(row: usize, first: usize, lcp: u32): usize {
    const layout = this.filter.layout;
    const step = layout.rowBytes;
    const stop = row - min(row - first, this.spanBytes);
    while (row > stop && layout.lcp(row) >= lcp) row -= step;
    return row;
  }
}

export function createChanges(filter: Filter): Changes {
  const changes = create<Changes>();
  changes.filter = filter;
  changes.spanBytes = <usize>(filter.maxCount - 1) * filter.layout.rowBytes;
  return changes;
}
