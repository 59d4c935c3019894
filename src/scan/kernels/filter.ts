/** Which intervals are wanted, and two linear scans that let the traversal skip rows without any. */
import { create } from '../../../core/kernels/memory';
import { Slots } from '../../../core/kernels/slots';
import { RowLayout } from '../../store/kernels/row-layout';
import { Target } from './constants';

@unmanaged
export class Filter {
  layout: RowLayout;
  /** Each byte as itself, or 0 if it matches nothing. */
  matchable: Slots<u8>;
  target: Target;
  minLength: u32;
  minCount: i64;
  maxCount: i64;
  minColors: i64;
  /** Where the subtree that `findSubtree` chose ends. Wildcards may yet split it. */
  subtreeEnd: usize;

  /** From `first` on, the first row of a subtree that may hold a finding or go past `end`; or `end`. */
  findSubtree(first: usize, end: usize): usize {
    const layout = this.layout;
    const minLength = this.minLength;
    const step = layout.rowBytes;
    const stop = end + step;
    const leastBytes = max(this.minCount, this.minColors) * <i64>step;
    while (true) {
      first = inline.always(layout.findLongLcp(first + step, stop, minLength)) - step;
      if (first == end) return end;
      const after = inline.always(layout.findShortLcp(first + 2 * step, stop, minLength));
      this.subtreeEnd = after;
      if (after == stop) return first;
      if (<i64>(after - first) >= leastBytes && this.mayBeWanted(first, after)) return first;
      first = after;
    }
  }

  /** If all rows of a subtree have one BWT symbol, it holds nothing left-maximal and no whole sequence. */
  @inline private mayBeWanted(first: usize, after: usize): bool {
    const layout = this.layout;
    const step = layout.rowBytes;
    const symbol = layout.bwt(first);
    if (this.target == Target.Intervals || this.matchable[symbol] == 0) return true;
    for (let row = first + step; row < after; row += step) {
      if (layout.bwt(row) != symbol) return true;
    }
    return false;
  }
}

export function createFilter(
  layout: RowLayout,
  matchable: Slots<u8>,
  target: Target,
  minCount: f64,
  maxCount: f64,
  minColors: f64,
): Filter {
  const filter = create<Filter>();
  filter.layout = layout;
  filter.matchable = matchable;
  filter.target = target;
  filter.minLength = 1;
  filter.minCount = <i64>minCount;
  filter.maxCount = <i64>maxCount;
  filter.minColors = <i64>minColors;
  return filter;
}

/** It may rise during a pass. The open intervals below it then close early, unreported. */
export function setMinLength(filter: Filter, length: f64): void {
  filter.minLength = <u32>min<f64>(length, u32.MAX_VALUE);
}

/**
 * Lowers LCPs so that most intervals of up to `2 * chunkRows` rows vanish, and the larger ones stay as
 * they are. The rows are cut into chunks. A larger interval that has a row in a chunk covers all of
 * that chunk or of a neighbour, so its LCP is at most the greatest of those three chunks' minima.
 */
export function pruneSmallIntervals(
  layout: RowLayout,
  rows: usize,
  rowCount: usize,
  chunkRows: usize,
): void {
  if (rowCount < 3 * chunkRows) return;
  const step = layout.rowBytes;
  const chunkBytes = chunkRows * step;
  const lastChunk = rows + rowCount * step - chunkBytes;
  let above = leastLcp(layout, rows, chunkBytes);
  let own = leastLcp(layout, rows + chunkBytes, chunkBytes);
  for (let chunk = rows + chunkBytes; chunk + chunkBytes <= lastChunk; chunk += chunkBytes) {
    const below = leastLcp(layout, chunk + chunkBytes, chunkBytes);
    const cap = max(own, max(above, below));
    for (let row = chunk; row < chunk + chunkBytes; row += step) layout.capLcp(row, cap);
    above = own;
    own = below;
  }
}

function leastLcp(layout: RowLayout, chunk: usize, chunkBytes: usize): u32 {
  const step = layout.rowBytes;
  let least = u32.MAX_VALUE;
  for (let row = chunk; row < chunk + chunkBytes; row += step) least = min(least, layout.lcp(row));
  return least;
}
