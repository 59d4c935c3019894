/**
 * The maximal pairs of an interval whose rows are in two input files. Two rows are *partners* if they
 * differ in both their BWT symbol and their file.
 *
 * Each row of the subtree gets four links to earlier rows, with which the last partner of any row, at or
 * above any other, is found in O(1). A child is then paired with the rows above it by going through the
 * smaller of the two, and from partner to partner in the larger. That is O(1) a pair and O(log n) a row,
 * however many pairs lie within one file.
 */
import type { Paced } from '../../../core/paced.js';
import type { PagedArray } from '../../../core/spill/paged-array.js';
import type { Context } from '../../scan/context.js';
import type { Genomes } from '../../scan/genomes.js';
import { Field, type IntervalScan, type Finding } from '../../scan/intervals.js';
import { PairLister, pairOf, type Pair } from './pairs.js';

/**
 * A row's record has three fields for its symbol, and three for its file: the value; the last row above
 * with another value; and the last such row that also differs from that one in the other trait.
 */
const [SYMBOL, FILE] = [0, 3];
const [NEAREST, SECOND] = [1, 2];
const RECORD_BYTES = 8 * 6;

const NONE = -1;

export class CrossFileLister extends PairLister {
  /** A record for each row from `subtreeStart` up to `linkedEnd`. */
  private readonly links: PagedArray;
  private subtreeStart = 0;
  private linkedEnd = 0;

  constructor(
    context: Context,
    scan: IntervalScan,
    private readonly files: Genomes,
  ) {
    super(context, scan);
    const maxRecords = context.store.rows.count;
    const plan = { recordBytes: RECORD_BYTES, maxRecords, isRandom: true };
    this.links = context.workspace.array(plan);
  }

  protected override *pairsOf(finding: Finding): Paced<Pair> {
    const [length, firstRow] = [finding[Field.Lcp], finding[Field.FirstRow]];
    const subtreeStart = this.bwtRuns.get(0);
    if (subtreeStart !== this.subtreeStart) this.subtreeStart = this.linkedEnd = subtreeStart;
    while (this.linkedEnd < finding[Field.EndRow]) {
      this.link(this.linkedEnd++);
      if (this.context.tick()) yield;
    }
    const endBoundary = finding[Field.EndBoundary];
    for (let boundary = finding[Field.FirstBoundary]; boundary < endBoundary; boundary++) {
      const [childStart, childEnd] = [
        this.boundaries.get(boundary),
        this.childEnd(boundary, finding),
      ];
      yield* childStart - firstRow < childEnd - childStart
        ? this.partners(firstRow, childStart, childStart, childEnd, length)
        : this.partners(childStart, childEnd, firstRow, childStart, length);
    }
  }

  private *partners(
    fewStart: number,
    fewEnd: number,
    manyStart: number,
    manyEnd: number,
    length: number,
  ): Paced<Pair> {
    for (let row = fewStart; row < fewEnd; row++) {
      const [symbol, file] = [this.get(row, SYMBOL), this.get(row, FILE)];
      let partner = this.lastPartner(manyEnd - 1, symbol, file);
      for (; partner >= manyStart; partner = this.lastPartner(partner - 1, symbol, file)) {
        const pair = pairOf(this.occurrence(row, length), this.occurrence(partner, length), length);
        if (pair || this.context.tick()) yield pair;
      }
      if (this.context.tick()) yield;
    }
  }

  /** The last row, up to `row`, that has neither this symbol nor this file; or `NONE`. */
  private lastPartner(row: number, symbol: number, file: number): number {
    if (row < this.subtreeStart) return NONE;
    if (this.get(row, SYMBOL) === symbol) return this.follow(row, SYMBOL, FILE, file);
    return this.get(row, FILE) === file ? this.follow(row, FILE, SYMBOL, symbol) : row;
  }

  /** The last row above `row` that differs from it in `trait`, and whose `other` is not `value`. */
  private follow(row: number, trait: number, other: number, value: number): number {
    const nearest = this.get(row, trait + NEAREST);
    const isWanted = nearest === NONE || this.get(nearest, other) !== value;
    return isWanted ? nearest : this.get(row, trait + SECOND);
  }

  private link(row: number): void {
    const { sequence, bwt } = this.context.rows.get(row);
    // A sequence's start or a wildcard differs from every other symbol.
    const symbol = this.context.wildcards.matchable[bwt] || -row - 1;
    const file = this.files.of(sequence);
    const otherSymbol = this.linkNearest(row, SYMBOL, symbol);
    const otherFile = this.linkNearest(row, FILE, file);
    const above = row - 1;
    const bySymbol =
      otherSymbol === NONE ? NONE : this.lastPartner(above, symbol, this.get(otherSymbol, FILE));
    const byFile =
      otherFile === NONE ? NONE : this.lastPartner(above, this.get(otherFile, SYMBOL), file);
    this.set(row, SYMBOL + SECOND, bySymbol);
    this.set(row, FILE + SECOND, byFile);
  }

  private linkNearest(row: number, trait: number, value: number): number {
    let nearest = row > this.subtreeStart ? row - 1 : NONE;
    if (nearest !== NONE && this.get(nearest, trait) === value) {
      nearest = this.get(nearest, trait + NEAREST);
    }
    this.set(row, trait, value);
    this.set(row, trait + NEAREST, nearest);
    return nearest;
  }

  private get(row: number, field: number): number {
    return this.links.get(row - this.subtreeStart, field);
  }

  private set(row: number, field: number, value: number): void {
    this.links.set(row - this.subtreeStart, field, value);
  }
}
