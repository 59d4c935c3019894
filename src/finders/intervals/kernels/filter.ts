/** Which intervals are wanted, and two ways to spare the traversal those that cannot be. */
import { Column, findLongLcp, findShortLcp, rowBytes } from './columns';
import { matchable } from './wildcards';

/** What the scan stops at. `../kernel.ts` has the same list. */
export enum Target {
  Intervals,
  Maximal,
  Supermaximal,
  /** No interval, but each row of a block that is a whole sequence. */
  Sequences,
}

export let target = Target.Intervals;
export let minLength: u32 = 1;
export let minCount: i64 = 0;
export let maxCount: i64 = 0;
export let minGroups: i64 = 0;
export let countsGroups = false;

/** Where the block that `findBlock` chose ends. Wildcards may yet split it. */
export let blockEnd: usize = 0;

export function setFilter(kind: Target, least: f64, most: f64, groups: f64, counts: bool): void {
  target = kind;
  minCount = <i64>least;
  maxCount = <i64>most;
  minGroups = <i64>groups;
  countsGroups = counts;
}

/** It may rise during a pass. The open intervals below it then close early, unreported. */
export function setMinLength(length: f64): void {
  minLength = <u32>min<f64>(length, u32.MAX_VALUE);
}

/** From `first` on, the first row of a block that may hold a finding or go past `end`; or `end`. */
export function findBlock(first: usize, end: usize): usize {
  const step = rowBytes;
  const stop = end + step;
  const leastBytes = max(minCount, minGroups) * <i64>step;
  while (true) {
    first = inline.always(findLongLcp(first + step, stop, minLength)) - step;
    if (first == end) return end;
    const after = inline.always(findShortLcp(first + 2 * step, stop, minLength));
    blockEnd = after;
    if (after == stop) return first;
    if (<i64>(after - first) >= leastBytes && inline.always(mayBeWanted(first, after)))
      return first;
    first = after;
  }
}

/** Of a block whose rows all follow one symbol, nothing is left-maximal or a whole sequence. */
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
 * they are. Around each of its rows a larger one covers a whole chunk, the row's own or a neighbour,
 * so its LCP is at most the greatest of those three chunks' least.
 */
export function flatten(rows: usize, rowCount: usize, chunkRows: usize): void {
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
