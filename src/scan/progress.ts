import { Monitor } from '../../core/monitor.js';
import type { Control } from '../../core/progress.js';

/** The time of a position on its way out of the text order, as a share of that of a row on its way in. */
const WRITE_COST = 0.5;

/** A finder's progress. The scan counts rows in the phase `scan`, and the text order positions in `write`. */
export class ScanProgress extends Monitor {
  rowCount = 0;
  /** The passes over the rows, as far as they are known. One more is counted when it starts. */
  passes = 1;
  /** Rows, in all passes. */
  scanned = 0;
  /** Positions. It is undefined unless values go back into the order of the text. */
  written?: number;
  private passesBegun = 0;

  constructor(control: Control) {
    super(control, undefined, 'scan', 'rows');
  }

  beginPass(): void {
    this.phase = 'scan';
    this.passes = Math.max(this.passes, ++this.passesBegun);
  }

  override shareDone = (): number => {
    const cost = this.written === undefined ? 0 : WRITE_COST;
    return (this.scanned + cost * (this.written ?? 0)) / ((this.passes + cost) * this.rowCount);
  };

  override report(): void {
    const isScan = this.phase === 'scan';
    this.done = isScan ? this.scanned : (this.written ?? 0);
    this.total = (isScan ? this.passes : 1) * this.rowCount;
    super.report();
  }
}
