/**
 * A group is what counts once among a repeat's owners: an input sequence with both its strands, or
 * an input file. This finds the last row above that belongs to the same group.
 *
 * Only rows of the current block matter, and most blocks are short. So a small table holds the
 * latest rows, and the array with an entry per group is touched only when two groups of one block
 * meet in a slot.
 */
import { Slots } from '../../../../core/kernels/slots';
import { Paged } from './paged';

@unmanaged
class Visit {
  group: i64;
  row: i64;
}

let visits: usize = 0;
let visitMask: u32 = 0;
let lastRows = changetype<Paged>(0);
let strandShift: i64 = 0;
/** The first sequence of each file, if files are the groups. */
let fileStarts = Slots.at<f64>(0);
let fileCount: i32 = 0;

export function startGroups(table: usize, slotCount: u32, overflow: Paged, strands: i32): void {
  visits = table;
  visitMask = slotCount - 1;
  lastRows = overflow;
  strandShift = strands - 1;
}

export function groupByFile(starts: Slots<f64>, count: i32): void {
  fileStarts = starts;
  fileCount = count;
}

function fileOf(sequence: f64): i32 {
  let file = 0;
  for (let count = fileCount; count > 1; count -= count >> 1) {
    const middle = file + (count >> 1);
    file = select(middle, file, fileStarts[middle] <= sequence);
  }
  return file;
}

function exchange(evicted: Visit, group: i64): i64 {
  store<i64>(lastRows.edit(evicted.group), evicted.row);
  return load<i64>(lastRows.at(group));
}

export class Groups {
  /** Notes a row, and returns the last one of its group since `blockStart`, or -1. */
  @inline static visit(sequence: i64, row: i64, blockStart: i64): i64 {
    const group = fileCount > 0 ? <i64>fileOf(<f64>sequence) : sequence >> strandShift;
    const visit = changetype<Visit>(visits + ((<u32>group) & visitMask) * offsetof<Visit>());
    const rowsAbove = <u64>(row - blockStart);
    let last: i64 = -1;
    // Rows from here on can be left over from an earlier pass.
    if (<u64>(visit.row - blockStart) < rowsAbove) {
      last = visit.group == group ? visit.row : exchange(visit, group);
      if (<u64>(last - blockStart) >= rowsAbove) last = -1;
    }
    visit.group = group;
    visit.row = row;
    return last;
  }
}
