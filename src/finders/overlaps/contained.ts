/**
 * The reads that the string graph leaves out: those that occur within another, all but the first of
 * identical ones, and empty ones. A read with a wildcard occurs nowhere else. One pass finds them.
 */
import type { Pages } from '../intervals/pages.js';
import type { Scan } from '../intervals/scan.js';
import type { Context, Steps } from '../intervals/driver.js';

/** A bit per input sequence. Takes 0.1 of the workspace. */
export class ContainedReads {
  private readonly bits: Pages;

  constructor(private readonly context: Context) {
    const maxRecords = Math.ceil(context.sequences.inputCount / 8);
    this.bits = context.workspace.array({ recordBytes: 1, maxRecords, share: 0.1, isRandom: true });
  }

  has(sequence: number): boolean {
    const input = this.context.sequences.inputOf(sequence);
    return (this.bits.bytes[this.bits.at(Math.floor(input / 8))] & (1 << (input % 8))) !== 0;
  }

  /** One pass over the rows. The forward strand decides for both. */
  *find(scan: Scan): Steps<never> {
    const { rows, sequences } = this.context;
    for (const row of scan.startRows()) {
      if (row === undefined) {
        yield;
        continue;
      }
      const { sequence, offset, lcp } = rows.get(row);
      if (offset > 0 || sequences.isReverse(sequence)) continue;
      if (!this.isContained(row, sequence, lcp)) continue;
      const input = sequences.inputOf(sequence);
      this.bits.bytes[this.bits.edit(Math.floor(input / 8))] |= 1 << (input % 8);
    }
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
