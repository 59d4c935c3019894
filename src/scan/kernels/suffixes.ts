/** What a scan of plain rows tells of each suffix: how far it goes, and whether a stretch starts there. */
import { create } from '../../../core/kernels/memory';
import { Slots } from '../../../core/kernels/slots';
import { Paged } from '../../../core/spill/kernels/paged';
import { RowLayout, maskOf } from '../../store/kernels/row-layout';
import { Gaps } from './wildcards';

/** From row `first` on, the first that follows a sequence's start or a wildcard; or `rowCount`. */
export function findStart(
  layout: RowLayout,
  rows: usize,
  first: i32,
  rowCount: i32,
  matchable: Slots<u8>,
): i32 {
  const step = layout.rowBytes;
  const end = rows + <usize>rowCount * step;
  let address = rows + <usize>first * step;
  while (address < end && matchable[layout.bwt(address)] != 0) address += step;
  return <i32>((address - rows) / step);
}

/** The columns of a batch of rows, and what is needed to fill them. */
@unmanaged
class Columns {
  sequence: Slots<f64>;
  offset: Slots<f64>;
  lcp: Slots<f64>;
  lcpBelow: Slots<f64>;
  remaining: Slots<f64>;
  bwt: Slots<u8>;
  sequenceCount: u64;
  strandShift: i64;
  /** The length of each input sequence. Null if all are `commonLength` long. */
  lengths: Paged | null;
  commonLength: u32;
  gaps: Gaps | null;
}

export function createColumns(
  sequence: Slots<f64>,
  offset: Slots<f64>,
  lcp: Slots<f64>,
  lcpBelow: Slots<f64>,
  remaining: Slots<f64>,
  bwt: Slots<u8>,
): Columns {
  const columns = create<Columns>();
  columns.sequence = sequence;
  columns.offset = offset;
  columns.lcp = lcp;
  columns.lcpBelow = lcpBelow;
  columns.remaining = remaining;
  columns.bwt = bwt;
  return columns;
}

export function setSequences(
  columns: Columns,
  sequenceCount: f64,
  strands: i32,
  lengths: Paged | null,
  commonLength: u32,
  gaps: Gaps | null,
): void {
  columns.sequenceCount = <u64>sequenceCount;
  columns.strandShift = strands - 1;
  columns.lengths = lengths;
  columns.commonLength = commonLength;
  columns.gaps = gaps;
}

/**
 * Fills the columns from rows that one more follows. Every length stops at the sequence's end or the first
 * of the gaps. Returns `rowCount`, or else the first row that lies outside the sequences.
 */
export function fillColumns(columns: Columns, layout: RowLayout, rows: usize, rowCount: i32): i32 {
  const step = layout.rowBytes;
  const lengths = columns.lengths;
  const lengthMask = lengths ? <u32>maskOf(lengths.recordBytes) : 0;
  const gaps = columns.gaps;
  for (let row = 0; row < rowCount; row++, rows += step) {
    const sequence = layout.sequence(rows);
    const offset = layout.offset(rows);
    if (<u64>sequence >= columns.sequenceCount) return row;
    const length = lengths
      ? load<u32>(lengths.at(sequence >> columns.strandShift)) & lengthMask
      : columns.commonLength;
    if (offset > length) return row;
    let remaining = length - offset;
    if (gaps) remaining = min(remaining, gaps.distance(sequence, offset));
    columns.sequence[row] = <f64>sequence;
    columns.offset[row] = offset;
    columns.lcp[row] = min(layout.lcp(rows), remaining);
    columns.lcpBelow[row] = min(layout.lcp(rows + step), remaining);
    columns.remaining[row] = remaining;
    columns.bwt[row] = <u8>layout.bwt(rows);
  }
  return rowCount;
}
