/** The open intervals, outermost first. Entry 0 is the root; the innermost one is kept in `top`. */
import { Paged } from './paged';

@unmanaged
export class Interval {
  firstRow: i64;
  lcp: u32;
  /** Rows whose color has an earlier row in the interval. */
  duplicates: i64;
  /** Where its entries start in the list of child boundaries. */
  firstBoundary: i64;
  /** The least place of its rows, and the row that has the least place on the other strand. */
  leastPlace: u64;
  leastMirror: u64;

  @inline copyFrom(source: Interval): void {
    this.firstRow = source.firstRow;
    this.lcp = source.lcp;
    this.duplicates = source.duplicates;
    this.firstBoundary = source.firstBoundary;
    this.leastPlace = source.leastPlace;
    this.leastMirror = source.leastMirror;
  }
}

export const INTERVAL_BYTES = offsetof<Interval>();

export let top = changetype<Interval>(0);
/** How many intervals lie around `top`. */
export let height: i64 = 0;
let outer = changetype<Paged>(0);

export function startStack(innermost: Interval, others: Paged): void {
  top = innermost;
  outer = others;
}

export class Stack {
  @inline static clear(): void {
    height = 0;
    top.lcp = 0;
  }

  @inline static parent(): Interval {
    return changetype<Interval>(outer.at(height - 1));
  }

  /** Copies `top` to its place among the others. */
  @inline static saveTop(): void {
    changetype<Interval>(outer.edit(height)).copyFrom(top);
  }

  @inline static push(firstRow: i64, lcp: u32, firstBoundary: i64): void {
    Stack.saveTop();
    height++;
    const fresh = top;
    fresh.firstRow = firstRow;
    fresh.lcp = lcp;
    fresh.duplicates = 0;
    fresh.firstBoundary = firstBoundary;
    fresh.leastPlace = u64.MAX_VALUE;
    fresh.leastMirror = u64.MAX_VALUE;
  }

  /** The parent becomes `top`, and takes over what its child has gathered. */
  @inline static pop(parent: Interval): void {
    height--;
    const merged = top;
    merged.firstRow = parent.firstRow;
    merged.lcp = parent.lcp;
    merged.duplicates += parent.duplicates;
    merged.firstBoundary = parent.firstBoundary;
    merged.leastPlace = min(merged.leastPlace, parent.leastPlace);
    merged.leastMirror = min(merged.leastMirror, parent.leastMirror);
  }
}

/** Counts a duplicate in the innermost open interval that holds `row`. There must be one. */
export function countDuplicate(row: i64): void {
  if (top.firstRow <= row) {
    top.duplicates++;
    return;
  }
  // Gallops down from the top, so that a near row needs no page from disk.
  let tooDeep = height;
  let level = height - 1;
  for (let step: i64 = 2; level > 1 && inline.always(intervalAt(level)).firstRow > row; step *= 2) {
    tooDeep = level;
    level = max<i64>(1, level - step);
  }
  while (level + 1 < tooDeep) {
    const middle = (level + tooDeep) >> 1;
    if (inline.always(intervalAt(middle)).firstRow > row) tooDeep = middle;
    else level = middle;
  }
  changetype<Interval>(outer.edit(level)).duplicates++;
}

function intervalAt(level: i64): Interval {
  return changetype<Interval>(outer.at(level));
}

/** Of an open interval, once `saveTop` has been called. Level 1 is the outermost. */
export function firstRowAt(level: f64): f64 {
  return <f64>inline.always(intervalAt(<i64>level)).firstRow;
}

export function lcpAt(level: f64): f64 {
  return inline.always(intervalAt(<i64>level)).lcp;
}
