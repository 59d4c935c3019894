/**
 * The maximal pairs of an interval: two rows of different children, with different BWT symbols.
 *
 * The kernel lists where the children start, and the BWT runs (stretches of one BWT symbol). Each BWT
 * run of a child is paired with each of the rows above it. Neighbouring BWT runs differ, so about every
 * second such pairing gives results: the time is that of the output, with no list of positions to keep.
 */
import type { Paced } from '../../../core/paced.js';
import type { PagedArray } from '../../../core/spill/paged-array.js';
import type { Context } from '../../scan/context.js';
import { Field, type IntervalScan, type Finding } from '../../scan/intervals.js';
import type { Codec } from '../../scan/longest.js';
import type { Place, Strand } from '../../store/sequences.js';

/** Two occurrences that cannot be extended together. The first comes first in the collection. */
export interface Pair {
  length: number;
  /** With both strands, sequences and starts are those of the forward strand. */
  sequence1: number;
  start1: number;
  sequence2: number;
  start2: number;
  /** `-` if one is the reverse complement of the other. */
  strand: Strand;
}

export const PAIR_CODEC: Codec<Pair> = {
  pack: (pair) => [
    pair.length,
    pair.sequence1,
    pair.start1,
    pair.sequence2,
    pair.start2,
    pair.strand === '+' ? 1 : -1,
  ],
  unpack: ([length, sequence1, start1, sequence2, start2, sign]) => ({
    length,
    sequence1,
    start1,
    sequence2,
    start2,
    strand: sign > 0 ? '+' : '-',
  }),
};

export class PairLister {
  protected readonly boundaries: PagedArray;
  protected readonly bwtRuns: PagedArray;

  constructor(
    protected readonly context: Context,
    private readonly scan: IntervalScan,
  ) {
    ({ boundaries: this.boundaries, bwtRuns: this.bwtRuns } = scan.listChildren());
  }

  /** One pass. It leaves an interval as soon as the scan's least length has risen past it. */
  *pairs(): Paced<Pair> {
    for (const finding of this.scan.findings((finding) => finding)) {
      if (!finding) {
        yield;
        continue;
      }
      for (const pair of this.pairsOf(finding)) {
        yield pair;
        if (finding[Field.Lcp] < this.scan.minLength) break;
      }
    }
  }

  protected *pairsOf(finding: Finding): Paced<Pair> {
    const length = finding[Field.Lcp];
    const firstRow = finding[Field.FirstRow];
    const endBoundary = finding[Field.EndBoundary];
    const firstRun = this.bwtRunAt(firstRow, 0, finding);
    for (let boundary = finding[Field.FirstBoundary]; boundary < endBoundary; boundary++) {
      const childStart = this.boundaries.get(boundary);
      const childEnd = this.childEnd(boundary, finding);
      let lowerRun = this.bwtRunAt(childStart, firstRun, finding);
      for (let lower = childStart, lowerEnd; lower < childEnd; lower = lowerEnd) {
        lowerEnd = Math.min(this.bwtRunEnd(lowerRun++, finding), childEnd);
        const symbol = this.leftSymbol(lower);
        let upperRun = firstRun;
        for (let upper = firstRow, upperEnd; upper < childStart; upper = upperEnd) {
          upperEnd = Math.min(this.bwtRunEnd(upperRun++, finding), childStart);
          if (symbol !== 0 && symbol === this.leftSymbol(upper)) continue;
          yield* this.crossPairs(upper, upperEnd, lower, lowerEnd, length);
        }
      }
    }
  }

  private *crossPairs(
    upperStart: number,
    upperEnd: number,
    lowerStart: number,
    lowerEnd: number,
    length: number,
  ): Paced<Pair> {
    for (let lower = lowerStart; lower < lowerEnd; lower++) {
      const one = this.occurrence(lower, length);
      for (let upper = upperStart; upper < upperEnd; upper++) {
        const pair = pairOf(one, this.occurrence(upper, length), length);
        if (pair || this.context.tick()) yield pair;
      }
    }
  }

  protected childEnd(boundary: number, finding: Finding): number {
    const isLast = boundary + 1 === finding[Field.EndBoundary];
    return isLast ? finding[Field.EndRow] : this.boundaries.get(boundary + 1);
  }

  /** The number of the BWT run that holds a row. It is known to be at least `first`. */
  private bwtRunAt(row: number, first: number, finding: Finding): number {
    for (let last = finding[Field.BwtRunCount] - 1; first < last;) {
      const middle = Math.ceil((first + last) / 2);
      if (this.bwtRuns.get(middle) <= row) first = middle;
      else last = middle - 1;
    }
    return first;
  }

  private bwtRunEnd(run: number, finding: Finding): number {
    return run + 1 < finding[Field.BwtRunCount] ? this.bwtRuns.get(run + 1) : Infinity;
  }

  private leftSymbol(row: number): number {
    return this.context.wildcards.matchable[this.context.rows.get(row).bwt];
  }

  protected occurrence(row: number, length: number): Place {
    const { sequence, offset } = this.context.rows.get(row);
    return this.context.sequences.onForwardStrand(sequence, offset, length);
  }
}

/**
 * A pair's mirror image has the same places and the opposite strands, so the one that starts on the
 * forward strand is kept. A palindrome paired with itself is its own mirror image.
 */
export function pairOf(one: Place, other: Place, length: number): Pair | undefined {
  const order = one.sequence - other.sequence || one.start - other.start;
  const first = order < 0 ? one : other;
  const second = order < 0 ? other : one;
  if (order !== 0 && first.strand === '-') return undefined;
  return {
    length,
    sequence1: first.sequence,
    start1: first.start,
    sequence2: second.sequence,
    start2: second.start,
    strand: one.strand === other.strand ? '+' : '-',
  };
}
