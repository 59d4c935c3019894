/**
 * A row's *color* is its input sequence, with both strands, or its input file. An interval has as many
 * colors as rows, less those whose color has an earlier row in it (Hui). This finds that earlier row.
 *
 * Only rows of the current subtree matter, and most subtrees are small. So a small hash table holds
 * each color's latest row, and the array with an entry per color is touched only when two colors of
 * one subtree collide. A row costs O(1), and a binary search if the colors are files.
 */
import { create } from '../../../core/kernels/memory';
import { Slots } from '../../../core/kernels/slots';
import { Paged } from '../../../core/spill/kernels/paged';

/** Gives each sequence its color. */
@unmanaged
export class Palette {
  strandShift: i64;
  /** The first sequence of each file, if files are the colors. Else `fileCount` is 0. */
  fileStarts: Slots<f64>;
  fileCount: i32;

  @inline colorOf(sequence: i64): i64 {
    return this.fileCount > 0 ? <i64>this.fileOf(<f64>sequence) : sequence >> this.strandShift;
  }

  private fileOf(sequence: f64): i32 {
    const starts = this.fileStarts;
    let file = 0;
    for (let count = this.fileCount; count > 1; count -= count >> 1) {
      const middle = file + (count >> 1);
      file = select(middle, file, starts[middle] <= sequence);
    }
    return file;
  }
}

export function createPalette(strands: i32, fileStarts: Slots<f64>, fileCount: i32): Palette {
  const palette = create<Palette>();
  palette.strandShift = strands - 1;
  palette.fileStarts = fileStarts;
  palette.fileCount = fileCount;
  return palette;
}

@unmanaged
class Visit {
  color: i64;
  row: i64;
}

@unmanaged
export class Visits {
  palette: Palette;
  /** The hash table: a `Visit` a slot. */
  table: usize;
  slotMask: u32;
  /** Per color, its row when it was last evicted from the table. */
  lastRows: Paged;

  /** Notes a row, and returns the last one of its color since `subtreeStart`, or -1. */
  @inline visit(sequence: i64, row: i64, subtreeStart: i64): i64 {
    const color = this.palette.colorOf(sequence);
    const visit = changetype<Visit>(
      this.table + ((<u32>color) & this.slotMask) * offsetof<Visit>(),
    );
    const rowsAbove = <u64>(row - subtreeStart);
    let last: i64 = -1;
    // A slot counts only if its row is in this subtree and above this one: others are stale.
    if (<u64>(visit.row - subtreeStart) < rowsAbove) {
      last = visit.color == color ? visit.row : this.exchange(visit, color);
      if (<u64>(last - subtreeStart) >= rowsAbove) last = -1;
    }
    visit.color = color;
    visit.row = row;
    return last;
  }

  private exchange(evicted: Visit, color: i64): i64 {
    store<i64>(this.lastRows.edit(evicted.color), evicted.row);
    return load<i64>(this.lastRows.at(color));
  }
}

/** `slotCount` is a power of two. */
export function createVisits(palette: Palette, slotCount: i32, lastRows: Paged): Visits {
  const visits = create<Visits>();
  visits.palette = palette;
  visits.table = changetype<usize>(create<Visit>(slotCount));
  visits.slotMask = slotCount - 1;
  visits.lastRows = lastRows;
  return visits;
}
