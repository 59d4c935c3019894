import { Monitor } from '../../core/monitor.js';
import type { Control } from '../../core/progress.js';

/** The time of a position on its way out of the text order, as a share of that of a row on its way in. */
const WRITE_COST = 0.5;

/**
 * A finder's progress. The scan counts rows in the phase `scan`, and the text order positions in `write`.
 * A finder that works on what it has spilled does so in `search`, which counts shares of the rows.
 */
export class ScanProgress extends Monitor {
  rowCount = 0;
  /** The passes over the rows, as far as they are known. One more is counted when it starts. */
  passes = 1;
  /** Rows, in all passes. */
  scanned = 0;
  /** The passes over the text, and the positions in all of them. */
  writes = 0;
  written = 0;
  /** The time of the search, in passes over the rows, and the part of it that is done, from 0 to 1. */
  searchCost = 0;
  searched = 0;
  private passesBegun = 0;

  constructor(control: Control) {
    super(control, undefined, 'scan', 'rows');
  }

  beginPass(): void {
    this.phase = 'scan';
    this.passes = Math.max(this.passes, ++this.passesBegun);
  }

  override shareDone = (): number => {
    const passesDone = (this.scanned + WRITE_COST * this.written) / this.rowCount;
    const cost = this.passes + WRITE_COST * this.writes + this.searchCost;
    return (passesDone + this.searchCost * this.searched) / cost;
  };

  override report(): void {
    const { phase, rowCount } = this;
    if (phase === 'scan') [this.done, this.total] = [this.scanned, this.passes * rowCount];
    else if (phase === 'write') [this.done, this.total] = [this.written, this.writes * rowCount];
    else [this.done, this.total] = [Math.round(this.searched * rowCount), rowCount];
    super.report();
  }
}
