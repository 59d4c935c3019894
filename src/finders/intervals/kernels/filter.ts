/** Which intervals are wanted, and two linear scans that let the traversal skip rows without any. */
import { Column, findLongLcp, findShortLcp, rowBytes } from './columns';
import { Target } from './constants';
import { matchable } from './wildcards';

export let target = Target.Intervals;
export let minLength: u32 = 1;
export let minCount: i64 = 0;
export let maxCount: i64 = 0;
export let minColors: i64 = 0;
export let countsColors = false;

/** Where the subtree that `findSubtree` chose ends. Wildcards may yet split it. */
export let subtreeEnd: usize = 0;

export function setFilter(kind: Target, least: f64, most: f64, colors: f64, counts: bool): void {
  target = kind;
  minCount = <i64>least;
  maxCount = <i64>most;
  minColors = <i64>colors;
  countsColors = counts;
}

/** It may rise during a pass. The open intervals below it then close early, unreported. */
export function setMinLength(length: f64): void {
  minLength = <u32>min<f64>(length, u32.MAX_VALUE);
}

/** From `first` on, the first row of a subtree that may hold a finding or go past `end`; or `end`. */
export function findSubtree(first: usize, end: usize): usize {
  const step = rowBytes;
  const stop = end + step;
  const leastBytes = max(minCount, minColors) * <i64>step;
  while (true) {
    first = inline.always(findLongLcp(first + step, stop, minLength)) - step;
    if (first == end) return end;
    const after = inline.always(findShortLcp(first + 2 * step, stop, minLength));
    subtreeEnd = after;
    if (after == stop) return first;
    if (<i64>(after - first) >= leastBytes && inline.always(mayBeWanted(first, after)))
      return first;
    first = after;
  }
}

/** If all rows of a subtree have one BWT symbol, it holds nothing left-maximal and no whole sequence. */
function mayBeWanted(first: usize, after: usize): bool {
  const symbol = Column.bwt(first);
  if (target == Target.Intervals || matchable[symbol] == 0) return true;
  for (let row = first + rowBytes; row < after; row += rowBytes) {
    if (Column.bwt(row) != symbol) return true;
  }
  return false;
}

/**
 * Lowers LCPs so that most intervals of up to `2 * chunkRows` rows vanish, and the larger ones stay as
 * they are. The rows are cut into chunks. A larger interval that has a row in a chunk covers all of
 * that chunk or of a neighbour, so its LCP is at most the greatest of those three chunks' minima.
 */
export function pruneSmallIntervals(rows: usize, rowCount: usize, chunkRows: usize): void {
  const chunkBytes = chunkRows * rowBytes;
  if (rowCount < 3 * chunkRows) return;
  const lastChunk = rows + rowCount * rowBytes - chunkBytes;
  let above = leastLcp(rows, chunkBytes);
  let own = leastLcp(rows + chunkBytes, chunkBytes);
  for (let chunk = rows + chunkBytes; chunk + chunkBytes <= lastChunk; chunk += chunkBytes) {
    const below = leastLcp(chunk + chunkBytes, chunkBytes);
    const cap = max(own, max(above, below));
    for (let row = chunk; row < chunk + chunkBytes; row += rowBytes) Column.capLcp(row, cap);
    above = own;
    own = below;
  }
}

function leastLcp(chunk: usize, chunkBytes: usize): u32 {
  let least = u32.MAX_VALUE;
  for (let row = chunk; row < chunk + chunkBytes; row += rowBytes)
    least = min(least, Column.lcp(row));
  return least;
}
