/**
 * The bottom-up traversal of LCP intervals (Abouelhoda, Kurtz and Ohlebusch, "Replacing suffix trees
 * with enhanced suffix arrays", 2004), with Hui's color set size for each (CPM 1992). It takes linear
 * time, but for a search of the stack per repeated color, and a stack as deep as the largest LCP.
 *
 * An LCP below the least length counts as 0. That splits the rows into *subtrees*, the outermost
 * intervals, and a row between them costs one comparison. A subtree that is too small for the filter,
 * or whose rows all have one BWT symbol, is skipped almost as fast. A row in any other subtree
 *
 * 1. opens an interval, if it shares more with the row below than the innermost one does;
 * 2. is added to the innermost interval: its BWT symbol, its place and its color;
 * 3. closes the intervals that the row below is not in.
 *
 * Where small intervals have been pruned, most rows neither open nor close one. A stretch of such rows
 * is a *plateau*. It is added at once.
 *
 * `advance` returns at each closed interval that passes the filter, and carries on from there.
 */
import { create } from '../../../core/kernels/memory';
import { Slots, lowBits } from '../../../core/kernels/slots';
import { Paged } from '../../../core/spill/kernels/paged';
import { RowLayout } from '../../store/kernels/row-layout';
import { AllColors } from './all-colors';
import { Changes } from './changes';
import { Visits } from './colors';
import { Field, Target } from './constants';
import { Filter } from './filter';
import { LeftSymbols, createLeftSymbols } from './left';
import { Interval, Stack } from './stack';
import { Clipper, Gaps } from './wildcards';

@unmanaged
class Traversal {
  layout: RowLayout;
  filter: Filter;
  stack: Stack;
  left: LeftSymbols;
  clipper: Clipper;
  /** One of the two, if colors matter: to count them, or to tell whether all are there. */
  visits: Visits | null;
  allColors: AllColors | null;
  /** With it, only the stretches around changes are traversed. One can start within a subtree. */
  changes: Changes | null;
  /** Looking for plateaus pays only in rows that are pruned. */
  takesPlateaus: bool;
  /** What the traversal has stopped at, by `Field`. */
  finding: Slots<f64>;

  /** A place is a sequence and an offset in one u64. The offset has this many low bits. */
  offsetBits: u64;
  /** Turns a place into one of the other strand, on which offsets run backwards. */
  mirrorMask: u64;

  /** The next row to add and its address. The row at `end` is there only for its LCP. */
  row: i64;
  cursor: usize;
  end: usize;
  /** The LCP between the last row added and the next. */
  lcpBelow: u32;
  subtreeStart: i64;
  /** The rows up to here are in a subtree that the filter has chosen, though wildcards may split it. */
  chosenEnd: usize;
  /** What the row at `subtreeStart` shares with the one above. */
  lcpAboveSubtree: u32;
  /** The row after the last closed interval. */
  lastEnd: i64;

  /** For pairs: the rows at which the open intervals' children start, and the subtree's BWT runs. */
  listsChildren: bool;
  boundaries: Paged;
  boundaryCount: i64;
  bwtRuns: Paged;
  bwtRunCount: i64;

  /** Goes on to the next finding. Returns false once the rows that were fed are used up. */
  @inline advance(): bool {
    const layout = this.layout;
    const filter = this.filter;
    const changes = this.changes;
    const top = this.stack.top;
    while (true) {
      while (this.lcpBelow < top.lcp) if (this.closeInterval(filter, top)) return true;
      if (changes) {
        if (this.cursor >= changes.stretchEnd) this.skipTo(changes.findStretch(this.cursor));
      } else if (top.lcp == 0 && this.cursor >= this.chosenEnd) {
        this.skipTo(filter.findSubtree(this.cursor, this.end));
        this.chosenEnd = filter.subtreeEnd;
      }
      if (this.takesPlateaus && top.lcp >= filter.minLength) this.addPlateau(layout, top);
      const address = this.cursor;
      if (address == this.end) return false;
      const next = address + layout.rowBytes;
      const row = this.row;
      const lcpBelow = this.lcpOf(layout, next, filter.minLength);
      this.cursor = next;
      this.lcpBelow = lcpBelow;
      this.row = row + 1;
      if ((lcpBelow | top.lcp) == 0) continue;
      this.addRow(layout, filter, top, address, row, lcpBelow);
      if (filter.target == Target.Sequences && layout.bwt(address) == 0) {
        this.stack.saveTop();
        this.finding[Field.FirstRow] = <f64>row;
        this.finding[Field.Height] = <f64>this.stack.height;
        return true;
      }
    }
  }

  /** Intervals that are still open are dropped: none of them is wanted. */
  @inline private skipTo(first: usize): void {
    if (first == this.cursor) return;
    this.row += (first - this.cursor) / this.layout.rowBytes;
    this.cursor = first;
    this.lcpBelow = 0;
    this.stack.clear();
    this.clipper.forget();
  }

  @inline private lcpOf(layout: RowLayout, address: usize, minLength: u32): u32 {
    const stored = layout.lcp(address);
    if (stored < minLength) {
      this.clipper.forget();
      return 0;
    }
    const lcp = this.clipper.clip(layout, address, stored);
    return select<u32>(lcp, 0, lcp >= minLength);
  }

  @inline private addRow(
    layout: RowLayout,
    filter: Filter,
    top: Interval,
    address: usize,
    row: i64,
    lcpBelow: u32,
  ): void {
    const left = this.left;
    const listsChildren = this.listsChildren;
    if (top.lcp == 0) {
      this.subtreeStart = row;
      this.lcpAboveSubtree = layout.lcp(address);
      left.startSubtree();
      this.bwtRunCount = 0;
    } else if (listsChildren) {
      store<f64>(this.boundaries.edit(this.boundaryCount++), <f64>row);
    }
    if (lcpBelow > top.lcp) this.stack.push(row, lcpBelow, this.boundaryCount);

    const symbol = filter.matchable[layout.bwt(address)];
    const startsBwtRun = left.add(symbol, row);
    if (listsChildren && startsBwtRun) store<f64>(this.bwtRuns.edit(this.bwtRunCount++), <f64>row);
    if (filter.target == Target.Supermaximal) left.tally(symbol, row);

    const place = this.placeOf(layout, address);
    top.leastPlace = min(top.leastPlace, place);
    top.leastMirror = min(top.leastMirror, place ^ this.mirrorMask);
    this.addColors(layout, address, address + layout.rowBytes, row);
  }

  /**
   * Does for a plateau what `addRow` does for a row. Its LCPs need no clipping: its rows start with the
   * innermost interval's string, which has no wildcard.
   */
  private addPlateau(layout: RowLayout, top: Interval): void {
    const step = layout.rowBytes;
    const first = this.cursor;
    const after = layout.findOtherLcp(first + step, this.end + step, top.lcp) - step;
    if (after == first) return;
    const count = <i32>((after - first) / step);
    this.left.addAll(this.filter, first, count, this.row);
    const mirrorMask = this.mirrorMask;
    let least = top.leastPlace;
    let leastMirror = top.leastMirror;
    for (let address = first; address < after; address += step) {
      const place = this.placeOf(layout, address);
      least = min(least, place);
      leastMirror = min(leastMirror, place ^ mirrorMask);
    }
    top.leastPlace = least;
    top.leastMirror = leastMirror;
    this.addColors(layout, first, after, this.row);
    this.row += count;
    this.cursor = after;
    this.clipper.forget();
  }

  @inline private placeOf(layout: RowLayout, address: usize): u64 {
    return ((<u64>layout.sequence(address)) << this.offsetBits) | layout.offset(address);
  }

  /** `first` is the address of `row`. */
  @inline private addColors(layout: RowLayout, first: usize, after: usize, row: i64): void {
    const allColors = this.allColors;
    if (allColors) return allColors.note(layout, first, after, row);
    const visits = this.visits;
    if (!visits) return;
    for (let address = first; address < after; address += layout.rowBytes) {
      const earlier = visits.visit(layout.sequence(address), row++, this.subtreeStart);
      if (earlier >= 0) this.stack.countDuplicate(earlier);
    }
  }

  /** Returns whether the interval is a finding. */
  @inline private closeInterval(filter: Filter, top: Interval): bool {
    const stack = this.stack;
    const lcpBelow = this.lcpBelow;
    const parent = stack.parent();
    const isLeftMaximal = this.left.varyFrom(top.firstRow);
    const isWanted =
      (isLeftMaximal || filter.target == Target.Intervals) && this.passes(filter, top);
    if (isWanted) this.describe(top, max(parent.lcp, lcpBelow), isLeftMaximal);
    this.lastEnd = this.row;
    this.boundaryCount = top.firstBoundary;
    // It is the first child of an interval that starts where it does, or a later one of its parent.
    if (lcpBelow > parent.lcp) top.lcp = lcpBelow;
    else stack.pop(parent);
    return isWanted;
  }

  @inline private passes(filter: Filter, top: Interval): bool {
    const target = filter.target;
    const count = this.row - top.firstRow;
    if (target == Target.Sequences || top.lcp < filter.minLength) return false;
    if (count < filter.minCount || count > filter.maxCount) return false;
    if (this.colorCount(top) < filter.minColors) return false;
    if (target == Target.Unique) {
      const isWhole = top.firstRow > this.subtreeStart || top.lcp > this.lcpAboveSubtree;
      return isWhole && top.duplicates == 0;
    }
    // A supermaximal repeat has no interval within it, and no left symbol twice.
    if (target != Target.Supermaximal) return true;
    return this.lastEnd <= top.firstRow && this.left.areDistinctFrom(top.firstRow);
  }

  /** Where all are needed, fewer count as none. */
  @inline private colorCount(top: Interval): i64 {
    const allColors = this.allColors;
    if (allColors) return allColors.occurFrom(top.firstRow) ? allColors.colorCount : 0;
    return this.visits ? this.row - top.firstRow - top.duplicates : 1;
  }

  private describe(top: Interval, parentLcp: u32, isLeftMaximal: bool): void {
    const finding = this.finding;
    const offsetMask = this.mirrorMask >> 1;
    const mirror = top.leastMirror ^ this.mirrorMask;
    finding[Field.Lcp] = top.lcp;
    finding[Field.FirstRow] = <f64>top.firstRow;
    finding[Field.EndRow] = <f64>this.row;
    finding[Field.ParentLcp] = parentLcp;
    finding[Field.Colors] = <f64>this.colorCount(top);
    finding[Field.IsLeftMaximal] = isLeftMaximal ? 1 : 0;
    finding[Field.Sequence] = <f64>(<i64>(top.leastPlace >> this.offsetBits));
    finding[Field.Offset] = <u32>(top.leastPlace & offsetMask);
    finding[Field.MirrorSequence] = <f64>(<i64>(mirror >> this.offsetBits));
    finding[Field.MirrorOffset] = <u32>(mirror & offsetMask);
    finding[Field.FirstBoundary] = <f64>top.firstBoundary;
    finding[Field.EndBoundary] = <f64>this.boundaryCount;
    finding[Field.BwtRunCount] = <f64>this.bwtRunCount;
    finding[Field.Height] = <f64>this.stack.height;
  }
}

export function createTraversal(
  filter: Filter,
  stack: Stack,
  gaps: Gaps | null,
  finding: Slots<f64>,
  offsetBits: i32,
): Traversal {
  const traversal = create<Traversal>();
  traversal.layout = filter.layout;
  traversal.filter = filter;
  traversal.stack = stack;
  traversal.left = createLeftSymbols();
  traversal.clipper = create<Clipper>();
  traversal.clipper.gaps = gaps;
  traversal.finding = finding;
  traversal.offsetBits = offsetBits;
  traversal.mirrorMask = lowBits(offsetBits + 1);
  return traversal;
}

export function countColors(traversal: Traversal, visits: Visits): void {
  traversal.visits = visits;
}

export function needAllColors(traversal: Traversal, allColors: AllColors): void {
  traversal.allColors = allColors;
}

export function skipToChanges(traversal: Traversal, changes: Changes): void {
  traversal.changes = changes;
}

export function takePlateaus(traversal: Traversal): void {
  traversal.takesPlateaus = true;
}

export function listChildren(traversal: Traversal, boundaries: Paged, bwtRuns: Paged): void {
  traversal.listsChildren = true;
  traversal.boundaries = boundaries;
  traversal.bwtRuns = bwtRuns;
}

/** Due before each pass. */
export function rewind(traversal: Traversal): void {
  const allColors = traversal.allColors;
  if (allColors) allColors.clear();
  traversal.stack.clear();
  traversal.clipper.forget();
  traversal.left.clear();
  traversal.lcpBelow = 0;
  traversal.lastEnd = traversal.boundaryCount = 0;
}

/** One more row must follow those given: after the index's last, a row of zeros. */
export function feed(traversal: Traversal, rows: usize, rowCount: usize, firstRow: f64): void {
  traversal.cursor = traversal.chosenEnd = rows;
  traversal.end = rows + rowCount * traversal.layout.rowBytes;
  traversal.row = <i64>firstRow;
  const changes = traversal.changes;
  if (changes) changes.feed(rows, traversal.end);
}

export function advance(traversal: Traversal): bool {
  return traversal.advance();
}
