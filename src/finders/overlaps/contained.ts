/**
 * The reads that the string graph leaves out: those that occur within another, all but the first of
 * identical ones, and empty ones. A read with a wildcard occurs nowhere else. One pass finds them.
 */
import type { Paced } from '../../../core/paced.js';
import type { PagedArray } from '../../../core/spill/paged-array.js';
import type { Context } from '../../scan/context.js';
import type { IntervalScan } from '../../scan/intervals.js';

/** A bit per input sequence. */
export class ContainedReads {
  private readonly bits: PagedArray;

  constructor(private readonly context: Context) {
    const maxRecords = Math.ceil(context.sequences.inputCount / 8);
    this.bits = context.workspace.array({ recordBytes: 1, maxRecords, isRandom: true });
  }

  has(sequence: number): boolean {
    const input = this.context.sequences.inputOf(sequence);
    return (this.bits.bytes[this.bits.at(Math.floor(input / 8))] & (1 << (input % 8))) !== 0;
  }

  /** One pass over the rows. The forward strand decides for both. */
  find(scan: IntervalScan): Paced<never> {
    const { rows, sequences } = this.context;
    return scan.startRows<never>((row) => {
      const { sequence, offset, lcp } = rows.get(row);
      if (offset > 0 || sequences.isReverse(sequence)) return;
      if (!this.isContained(row, sequence, lcp)) return;
      const input = sequences.inputOf(sequence);
      this.bits.bytes[this.bits.edit(Math.floor(input / 8))] |= 1 << (input % 8);
    });
  }

  /**
   * Of the rows that start with a read, those that end with it come first, in the order of their
   * sequences. So a row above is the end of a longer read or an earlier copy, and only the first
   * copy looks at the rows below.
   */
  private isContained(row: number, sequence: number, lcp: number): boolean {
    const { rows, sequences, wildcards } = this.context;
    const length = sequences.remaining(sequence, 0);
    if (wildcards.distance(sequence, 0) < length) return false;
    if (lcp >= length) return true;
    for (let below = rows.get(++row); below.lcp >= length; below = rows.get(++row)) {
      if (sequences.remaining(below.sequence, 0) > length) return true;
    }
    return false;
  }
}
