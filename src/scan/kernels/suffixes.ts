/** What a scan of plain rows tells of each suffix: how far it goes, and whether a stretch starts there. */
import { create } from '../../../core/kernels/memory';
import { Slots, bitsFor } from '../../../core/kernels/slots';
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

/** Offsets of a sequence that are known to have no wildcard, from `start` up to `end`, where one is or it ends. */
@unmanaged
class Stretch {
  sequence: i64;
  start: u32;
  end: u32;
}

/** The cache of stretches has this many slots, which stay in the processor's cache. */
const STRETCH_SLOTS = 1 << 15;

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
  lengthMask: u32;
  commonLength: u32;
  gaps: Gaps | null;
  /** The latest `Stretch` of each window of 2^windowShift offsets, by a hash. It spares most rows both lookups. */
  stretches: usize;
  windowShift: u32;

  /** Makes `stretch` the one that an offset is in. Returns false if there is no such offset. */
  find(stretch: Stretch, sequence: i64, offset: u32): bool {
    if (<u64>sequence >= this.sequenceCount) return false;
    const lengths = this.lengths;
    const length = lengths
      ? load<u32>(lengths.at(sequence >> this.strandShift)) & this.lengthMask
      : this.commonLength;
    if (offset > length) return false;
    const gaps = this.gaps;
    stretch.sequence = sequence;
    stretch.start = offset;
    stretch.end = gaps ? offset + min(length - offset, gaps.distance(sequence, offset)) : length;
    return true;
  }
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
  rowCount: f64,
): void {
  columns.sequenceCount = <u64>sequenceCount;
  columns.strandShift = strands - 1;
  columns.lengths = lengths;
  columns.commonLength = commonLength;
  columns.gaps = gaps;
  if (lengths) columns.lengthMask = <u32>maskOf(lengths.recordBytes);
  columns.stretches = changetype<usize>(create<Stretch>(STRETCH_SLOTS));
  // The windows fill at most half of the slots.
  columns.windowShift = bitsFor(<u32>min<f64>((2 * rowCount) / STRETCH_SLOTS, i32.MAX_VALUE));
}

/**
 * Fills the columns from rows that one more follows. Every length stops at the sequence's end or the first
 * of the gaps. Returns `rowCount`, or else the first row that lies outside the sequences.
 */
export function fillColumns(columns: Columns, layout: RowLayout, rows: usize, rowCount: i32): i32 {
  const step = layout.rowBytes;
  const stretches = columns.stretches;
  const windowShift = columns.windowShift;
  for (let row = 0; row < rowCount; row++, rows += step) {
    const sequence = layout.sequence(rows);
    const offset = layout.offset(rows);
    const slot = (<u32>sequence * 0x9e3779b1 + (offset >> windowShift)) & (STRETCH_SLOTS - 1);
    const stretch = changetype<Stretch>(stretches + slot * offsetof<Stretch>());
    const isKnown =
      i32(stretch.sequence == sequence) & i32(offset - stretch.start < stretch.end - stretch.start);
    if (!isKnown && !columns.find(stretch, sequence, offset)) return row;
    const remaining = stretch.end - offset;
    columns.sequence[row] = <f64>sequence;
    columns.offset[row] = offset;
    columns.lcp[row] = min(layout.lcp(rows), remaining);
    columns.lcpBelow[row] = min(layout.lcp(rows + step), remaining);
    columns.remaining[row] = remaining;
    columns.bwt[row] = <u8>layout.bwt(rows);
  }
  return rowCount;
}
