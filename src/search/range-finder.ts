/**
 * Finds the rows whose suffixes start with a pattern. A read costs more than everything else, and a
 * plain binary search makes two at each of its log2(rows) levels. This one makes a handful in all:
 *
 * 1. Descend. The upper levels are a binary search whose suffixes stay in memory once they are read.
 *    It deepens by a level whenever the number of searches doubles, so filling it never dominates.
 * 2. Interpolate. The next row to probe is guessed from how far the two bounds are from the pattern
 *    (see `Ruler`). If guesses fail, every other probe bisects, which keeps the worst case logarithmic.
 * 3. Prune. A probe reads the rows around it too, and their LCPs settle most of them without the text.
 *
 * Comparisons skip the symbols that both bounds share with the pattern (Manber and Myers, 1993).
 */
import { bitsFor } from '../../core/rows.js';
import type { RowBlock } from '../store/row-block.js';
import type { RowRange } from '../store/rows.js';
import type { Store } from '../store/store.js';
import { Ruler } from './ruler.js';
import { NODE_BYTES, SuffixComparer } from './suffixes.js';
import type { TextReader } from './text-reader.js';

export interface SearchThresholds {
  /** Rows that a probe reads. */
  windowRows: number;
  /** The cached levels end when this few rows are left. */
  leafRows: number;
  /** Rows that a sweep reads at a time. */
  blockRows?: number;
}

const THRESHOLDS: SearchThresholds = { windowRows: 128, leafRows: 64 };

/** Probes that all interpolate, before every other one bisects. */
const TRUSTED_GUESSES = 4;

/** The nearest row that is known to lie on one side of the boundary being sought. */
class Bound {
  row = 0;
  /** The symbols that its suffix shares with the pattern. */
  matched = 0;
  /** How far it is from the boundary, by the ruler. */
  distance = NaN;

  set(row: number, matched: number, distance: number): void {
    this.row = row;
    this.matched = matched;
    this.distance = distance;
  }
}

export class RangeFinder {
  private readonly below = new Bound();
  private readonly above = new Bound();
  private readonly window: RowBlock;
  private readonly ruler: Ruler;
  private readonly comparer: SuffixComparer;
  private readonly maxLevels: number;
  private levels = 0;
  private searchCount = 0;

  private pattern: Uint8Array = new Uint8Array(0);
  private length = 0;
  /** Whether the boundary lies after the rows that match, or before them. */
  private seeksEnd = false;

  constructor(
    private readonly store: Store,
    text: TextReader,
    levelBytes: number,
    { windowRows, leafRows } = THRESHOLDS,
  ) {
    const { symbolCounts, rowCount } = store.manifest;
    const nodeCount = Math.min(levelBytes / NODE_BYTES, rowCount / leafRows);
    this.maxLevels = Math.max(0, bitsFor(nodeCount) - 1);
    this.window = store.rows.block(windowRows);
    this.ruler = new Ruler(symbolCounts, rowCount);
    this.comparer = new SuffixComparer(store, text, this.maxLevels);
  }

  /** The pattern is the first `length` bytes: one or more, and none of them 0. */
  find(pattern: Uint8Array, length: number): RowRange {
    this.pattern = pattern;
    this.length = length;
    if (this.levels < this.maxLevels && ++this.searchCount >> this.levels >= 2) this.levels++;
    const from = this.findBoundary(false);
    if (this.above.matched < length) return { from, to: from };
    return { from, to: this.findEndNearby(from) ?? Math.max(from, this.findBoundary(true)) };
  }

  /** The first row that does not lie below the boundary. */
  private findBoundary(seeksEnd: boolean): number {
    const { below, above, ruler } = this;
    const { sequenceCount, rowCount } = this.store.manifest;
    this.seeksEnd = seeksEnd;
    ruler.aim(this.pattern, this.length, seeksEnd);
    below.set(sequenceCount - 1, 0, ruler.distance(0, ruler.edgeOf(0, true)));
    above.set(rowCount, 0, ruler.distance(0, 1));
    this.descend();
    for (let probes = 0; above.row - below.row > 1; probes++) {
      this.probe(probes < TRUSTED_GUESSES || probes % 2 === 1 ? this.guess() : this.middle());
    }
    return above.row;
  }

  /** Only the last node on each side is measured against the pattern. */
  private descend(): void {
    const { below, above, comparer, pattern, length } = this;
    let belowNode = 0;
    let aboveNode = 0;
    comparer.aim(pattern, length, this.seeksEnd);
    for (let level = 0, node = 1; level < this.levels && above.row - below.row > 1; level++) {
      const row = this.middle();
      const order = comparer.orderNode(node, row);
      if (order === 0) comparer.compareNode(pattern, length, node, row);
      if (order === 0 ? this.isBelow() : order < 0) {
        below.row = row;
        belowNode = node;
        node = 2 * node + 1;
      } else {
        above.row = row;
        aboveNode = node;
        node = 2 * node;
      }
    }
    if (belowNode > 0) this.measure(below, belowNode);
    if (aboveNode > 0) this.measure(above, aboveNode);
  }

  private measure(bound: Bound, node: number): void {
    this.comparer.compareNode(this.pattern, this.length, node, bound.row);
    bound.set(bound.row, this.comparer.matched, this.suffixDistance());
  }

  private middle(): number {
    return Math.floor((this.below.row + this.above.row) / 2);
  }

  private guess(): number {
    const { below, above } = this;
    const share = below.distance / (below.distance + above.distance);
    if (Number.isNaN(share)) return this.middle();
    return Math.min(above.row - 1, below.row + 1 + Math.floor(share * (above.row - below.row - 1)));
  }

  private probe(row: number): void {
    const { below, above, window, comparer } = this;
    if (!window.holds(row)) {
      const limit = Math.min(above.row + 1, this.store.manifest.rowCount);
      const centred = Math.min(row - (window.capacity >> 1), limit - window.capacity);
      window.load(Math.max(below.row + 1, centred), limit);
    }
    const known = Math.min(below.matched, above.matched);
    comparer.compareRow(this.pattern, this.length, window, row, known);
    if (this.isBelow()) this.pruneUpwards(row);
    else this.pruneDownwards(row);
  }

  /**
   * The suffix of `probed` is below. So are the next ones, while they share the symbol with which it
   * leaves the pattern, or the whole pattern. The first that shares less than it matched is above.
   */
  private pruneUpwards(probed: number): void {
    const { window, ruler } = this;
    const { matched } = this.comparer;
    const limit = Math.min(this.above.row, window.end);
    let row = window.skipShared(probed + 1, limit, 1, Math.min(matched + 1, this.length));
    this.below.set(row - 1, matched, row < limit ? this.edgeDistance(true) : this.suffixDistance());
    row = window.skipShared(row, limit, 1, matched);
    if (row < limit) this.above.set(row, window.lcp(row), ruler.distance(matched, 1));
  }

  /** The mirror image of `pruneUpwards`. */
  private pruneDownwards(probed: number): void {
    const { window, ruler } = this;
    const { matched } = this.comparer;
    const limit = Math.max(this.below.row + 1, window.start);
    let row = window.skipShared(probed, limit, -1, Math.min(matched + 1, this.length));
    this.above.set(row, matched, row > limit ? this.edgeDistance(false) : this.suffixDistance());
    row = window.skipShared(row, limit, -1, matched);
    if (row > limit) this.below.set(row - 1, window.lcp(row), ruler.distance(matched, 0));
  }

  /** The end of the matches that start at row `from`, if the LCPs of one more read show it. */
  private findEndNearby(from: number): number | undefined {
    const { window, length } = this;
    const { rowCount } = this.store.manifest;
    let row = from + 1;
    if (window.holds(row)) {
      row = window.skipShared(row, window.end, 1, length);
      if (row < window.end) return row;
    }
    window.load(row, rowCount);
    row = window.skipShared(row, window.end, 1, length);
    return row < window.end || row === rowCount ? row : undefined;
  }

  /** These three judge the suffix that was compared last. */
  private isBelow(): boolean {
    const { matched, rest, restStart } = this.comparer;
    return matched === this.length ? this.seeksEnd : rest[restStart] < this.pattern[matched];
  }

  private suffixDistance(): number {
    const { matched, rest, restStart, restEnd } = this.comparer;
    return this.ruler.distance(matched, this.ruler.placeOf(rest, restStart, restEnd));
  }

  /** To the first or last of the suffixes that leave the pattern with the same symbol. */
  private edgeDistance(atEnd: boolean): number {
    const { matched, rest, restStart } = this.comparer;
    if (matched === this.length) return 0;
    return this.ruler.distance(matched, this.ruler.edgeOf(rest[restStart], atEnd));
  }
}
