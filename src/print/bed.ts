import type { Occurrence, Sequences } from '../store/sequences.js';
import { describeHeaderLike, looksLikeHeader } from './bed-names.js';
import { escapeText } from './escape.js';
import type { Table } from './table.js';

export const STRANDS = { '+': 0x2b, '-': 0x2d };

export interface BedOptions {
  /** Other tools match names by their bytes, so those are escaped only for a terminal. */
  isTerminal?: boolean;
  onWarning?: (message: string) => void;
}

/** Adds lines of BED6 to a table. */
export class BedWriter {
  private lastChecked = -1;
  private hasWarned = false;

  constructor(
    private readonly sequences: Sequences,
    private readonly table: Table,
    private readonly options: BedOptions,
  ) {}

  /** Returns whether the table is full. */
  add({ sequence, start, end, strand }: Occurrence, label: Buffer, score = 0): boolean {
    const { table } = this;
    const name = this.sequences.name(sequence);
    if (!this.hasWarned && sequence !== this.lastChecked) this.check(name);
    this.lastChecked = sequence;
    if (this.options.isTerminal) table.text(name);
    else table.raw(name);
    return table
      .integer(start)
      .integer(end)
      .text(label)
      .integer(score)
      .symbol(STRANDS[strand])
      .endRow();
  }

  private check(name: Buffer): void {
    if (!looksLikeHeader(name)) return;
    this.hasWarned = true;
    this.options.onWarning?.(describeHeaderLike(escapeText(name)));
  }
}
