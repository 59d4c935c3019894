/** The open intervals, outermost first. Entry 0 is the root; the innermost one is kept in `top`. */
import { create } from '../../../core/kernels/memory';
import { Paged } from '../../../core/spill/kernels/paged';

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

@unmanaged
export class Stack {
  top: Interval;
  /** How many intervals lie around `top`. */
  height: i64;
  outer: Paged;

  @inline clear(): void {
    this.height = 0;
    this.top.lcp = 0;
  }

  @inline at(level: i64): Interval {
    return changetype<Interval>(this.outer.at(level));
  }

  @inline parent(): Interval {
    return this.at(this.height - 1);
  }

  /** Copies `top` to its place among the others. */
  @inline saveTop(): void {
    changetype<Interval>(this.outer.edit(this.height)).copyFrom(this.top);
  }

  @inline push(firstRow: i64, lcp: u32, firstBoundary: i64): void {
    this.saveTop();
    this.height++;
    const fresh = this.top;
    fresh.firstRow = firstRow;
    fresh.lcp = lcp;
    fresh.duplicates = 0;
    fresh.firstBoundary = firstBoundary;
    fresh.leastPlace = u64.MAX_VALUE;
    fresh.leastMirror = u64.MAX_VALUE;
  }

  /** The parent becomes `top`, and takes over what its child has gathered. */
  @inline pop(parent: Interval): void {
    this.height--;
    const merged = this.top;
    merged.firstRow = parent.firstRow;
    merged.lcp = parent.lcp;
    merged.duplicates += parent.duplicates;
    merged.firstBoundary = parent.firstBoundary;
    merged.leastPlace = min(merged.leastPlace, parent.leastPlace);
    merged.leastMirror = min(merged.leastMirror, parent.leastMirror);
  }

  /** Counts a duplicate in the innermost open interval that holds `row`. There must be one. */
  @inline countDuplicate(row: i64): void {
    const top = this.top;
    if (top.firstRow <= row) top.duplicates++;
    else changetype<Interval>(this.outer.edit(this.levelAround(row))).duplicates++;
  }

  /** Gallops down from the top, so that a near row needs no page from disk. */
  private levelAround(row: i64): i64 {
    let tooDeep = this.height;
    let level = tooDeep - 1;
    for (let step: i64 = 2; level > 1 && this.at(level).firstRow > row; step *= 2) {
      tooDeep = level;
      level = max<i64>(1, level - step);
    }
    while (level + 1 < tooDeep) {
      const middle = (level + tooDeep) >> 1;
      if (this.at(middle).firstRow > row) tooDeep = middle;
      else level = middle;
    }
    return level;
  }
}

export function createStack(outer: Paged): Stack {
  const stack = create<Stack>();
  stack.top = create<Interval>();
  stack.outer = outer;
  return stack;
}

/** Of an open interval, once `saveTop` has been called. Level 1 is the outermost. */
export function firstRowAt(stack: Stack, level: f64): f64 {
  return <f64>stack.at(<i64>level).firstRow;
}

export function lcpAt(stack: Stack, level: f64): f64 {
  return stack.at(<i64>level).lcp;
}
