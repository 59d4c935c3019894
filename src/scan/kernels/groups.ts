/**
 * The sizes of k-mer groups. Groups are short and of any length, so no loop here branches on where one
 * ends. A sweep down the rows gathers each group's size at its last row, and a sweep up hands that to
 * the others.
 */
import { Slots } from '../../../core/kernels/slots';
import { RowLayout } from '../../store/kernels/row-layout';

/** Of `rowCount` rows, the one that starts the last group, which may go on past them. */
export function findLastGroup(layout: RowLayout, rows: usize, rowCount: i32, k: u32): i32 {
  let row = rowCount - 1;
  while (row > 0 && layout.lcp(rows + layout.rowBytes * row) >= k) row--;
  return row;
}

/** From row `first` on, the first that starts a group; or `rowCount`. */
export function findNextGroup(
  layout: RowLayout,
  rows: usize,
  first: i32,
  rowCount: i32,
  k: u32,
): i32 {
  const step = layout.rowBytes;
  return <i32>(
    ((layout.findShortLcp(rows + <usize>first * step, rows + <usize>rowCount * step, k) - rows) /
      step)
  );
}

/** Gives each row the size of its group. The rows are whole groups. */
export function sizeGroups(
  layout: RowLayout,
  rows: usize,
  rowCount: i32,
  k: u32,
  sizes: Slots<u32>,
): void {
  const step = layout.rowBytes;
  let rank: u32 = 0;
  for (let row = 0; row < rowCount; row++, rows += step) {
    rank = (rank & -u32(layout.lcp(rows) >= k)) + 1;
    sizes[row] = rank;
  }
  let size: u32 = 0;
  let isLast = true;
  for (let row = rowCount - 1; row >= 0; row--) {
    rank = sizes[row];
    size = select<u32>(rank, size, isLast);
    sizes[row] = size;
    isLast = rank == 1;
  }
}
