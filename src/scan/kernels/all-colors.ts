/**
 * Tells whether an interval has every color, which is cheaper than counting them: a row only notes
 * itself as its color's last. An interval that ends at the last row added has the colors whose last rows
 * are in it.
 *
 * The search for a missing color goes round the table, from the one that it found last. It passes a
 * color twice for the same row only in an interval that has them all, and the intervals around that one
 * need no search. So a row costs O(1), amortized.
 */
import { create, createSlots } from '../../../core/kernels/memory';
import { Slots } from '../../../core/kernels/slots';
import { RowLayout } from '../../store/kernels/row-layout';
import { Palette } from './colors';

@unmanaged
export class AllColors {
  palette: Palette;
  colorCount: i32;
  lastRows: Slots<i64>;
  missing: i32;
  /** The rows from this one on are known to have every color. */
  completeFrom: i64;

  /** Row 0 stands for none: it is a terminator's, and in no interval. */
  clear(): void {
    this.lastRows.clear(this.colorCount);
    this.completeFrom = 0;
  }

  /** Notes the rows from address `first`, which is that of `row`, up to `after`. */
  @inline note(layout: RowLayout, first: usize, after: usize, row: i64): void {
    const palette = this.palette;
    const lastRows = this.lastRows;
    const step = layout.rowBytes;
    const lastColor = <u64>(this.colorCount - 1);
    for (let address = first; address < after; address += step) {
      // Stays within the table even if the index is damaged.
      lastRows[<i32>min<u64>(palette.colorOf(layout.sequence(address)), lastColor)] = row++;
    }
  }

  occurFrom(firstRow: i64): bool {
    if (firstRow <= this.completeFrom) return true;
    for (let left = this.colorCount; left > 0; left--) {
      if (this.lastRows[this.missing] < firstRow) return false;
      if (++this.missing == this.colorCount) this.missing = 0;
    }
    this.completeFrom = firstRow;
    return true;
  }
}

export function createAllColors(palette: Palette, colorCount: i32): AllColors {
  const all = create<AllColors>();
  all.palette = palette;
  all.colorCount = colorCount;
  all.lastRows = createSlots<i64>(colorCount);
  return all;
}
