/**
 * Lists the k-mer groups whose k-mer lies within a sequence and holds no wildcard. A group's first row
 * stands for it. On both strands each row has a *mirror*, the row of the same place on the other strand. A
 * group that holds its first row's mirror is a palindrome, and has two rows for each occurrence.
 */
import { create, createSlots } from '../../../core/kernels/memory';
import { Slots } from '../../../core/kernels/slots';
import { Paged } from '../../../core/spill/kernels/paged';
import { RowLayout, maskOf } from '../../store/kernels/row-layout';
import { Orientation } from './constants';
import { KmerList } from './kmer-list';
import { Gaps } from './wildcards';

@unmanaged
class Distinct {
  layout: RowLayout;
  rows: usize;
  k: u32;
  minCount: f64;
  maxCount: f64;
  hasPalindromes: bool;
  list: KmerList;
  firstRows: Slots<i32>;
  sequenceCount: u64;
  strandShift: i64;
  /**
   * For each input sequence, its start in the forward text in `startBytes`, and then its length. Null if all
   * are `commonLength` long.
   */
  extents: Paged | null;
  startBytes: u32;
  commonLength: u32;
  gaps: Gaps | null;
  /** Of the latest group. */
  mirrorSequence: i64;
  mirrorOffset: u32;
  /** What `listGroups` made of the start of a group that is longer than the buffer. */
  previewed: i32;
}

export function createKmerList(
  positions: Slots<i64>,
  orientations: Slots<u8>,
  counts: Slots<f64>,
): KmerList {
  const list = create<KmerList>();
  list.positions = positions;
  list.orientations = orientations;
  list.counts = counts;
  return list;
}

export function createDistinct(
  layout: RowLayout,
  rows: usize,
  bufferRows: i32,
  list: KmerList,
  k: u32,
  minCount: f64,
  maxCount: f64,
  hasPalindromes: bool,
): Distinct {
  const distinct = create<Distinct>();
  distinct.layout = layout;
  distinct.rows = rows;
  distinct.firstRows = createSlots<i32>(bufferRows + 1);
  distinct.list = list;
  distinct.k = k;
  distinct.minCount = minCount;
  distinct.maxCount = maxCount;
  distinct.hasPalindromes = hasPalindromes;
  return distinct;
}

export function setForwardText(
  distinct: Distinct,
  sequenceCount: f64,
  strands: i32,
  extents: Paged | null,
  startBytes: u32,
  commonLength: u32,
  gaps: Gaps | null,
): void {
  distinct.sequenceCount = <u64>sequenceCount;
  distinct.strandShift = strands - 1;
  distinct.extents = extents;
  distinct.startBytes = startBytes;
  distinct.commonLength = commonLength;
  distinct.gaps = gaps;
}

/** Fills the list from rows that are whole groups. Returns its length, or -1 if a row lies outside the sequences. */
export function listDistinct(distinct: Distinct, rowCount: i32): i32 {
  const groupCount = findFirstRows(distinct, rowCount);
  const least = <i32>min<f64>(distinct.minCount, i32.MAX_VALUE);
  return listGroups(distinct, groupCount, least, <i32>min<f64>(distinct.maxCount, i32.MAX_VALUE));
}

function listGroups(distinct: Distinct, groupCount: i32, minCount: i32, maxCount: i32): i32 {
  const layout = distinct.layout;
  const firstRows = distinct.firstRows;
  const k = distinct.k;
  const strandShift = distinct.strandShift;
  const extents = distinct.extents;
  const startBytes = distinct.startBytes;
  const startMask = maskOf(startBytes);
  const lengthMask = extents ? <u32>maskOf(extents.recordBytes - startBytes) : 0;
  const gaps = distinct.gaps;
  const list = distinct.list;
  let listed = 0;
  for (let group = 0; group < groupCount; group++) {
    let count = firstRows[group + 1] - firstRows[group];
    if (count < minCount) continue;
    const row = distinct.rows + layout.rowBytes * firstRows[group];
    const sequence = layout.sequence(row);
    const offset = layout.offset(row);
    if (<u64>sequence >= distinct.sequenceCount) return -1;
    let length = distinct.commonLength;
    let start = (sequence >> strandShift) * (<i64>length + 1);
    if (extents) {
      const extent = extents.at(sequence >> strandShift);
      start = load<u64>(extent) & startMask;
      length = load<u32>(extent + startBytes) & lengthMask;
    }
    if (offset > length) return -1;
    if (length - offset < k) continue;
    if (gaps && !gaps.areFarFrom(sequence, offset, k) && gaps.distance(sequence, offset) < k)
      continue;
    const isReverse = <i32>(sequence & strandShift);
    const mirrorOffset = length - offset - k;
    let orientation = select(Orientation.Reverse, Orientation.Forward, isReverse);
    if (distinct.hasPalindromes) {
      distinct.mirrorSequence = sequence ^ 1;
      distinct.mirrorOffset = mirrorOffset;
      if (hasMirror(distinct, row, count)) {
        orientation = Orientation.Palindrome;
        count >>= 1;
      }
    }
    list.positions[listed] = start + select<u32>(mirrorOffset, offset, isReverse);
    list.orientations[listed] = <u8>orientation;
    list.counts[listed] = count;
    listed += i32(count >= minCount) & i32(count <= maxCount);
  }
  return listed;
}

/** Whether the mirror of the latest group's first row is among so many rows. */
function hasMirror(distinct: Distinct, row: usize, rowCount: i32): bool {
  const layout = distinct.layout;
  const sequence = distinct.mirrorSequence;
  const offset = distinct.mirrorOffset;
  for (; rowCount > 0; rowCount--, row += layout.rowBytes) {
    if (layout.offset(row) == offset && layout.sequence(row) == sequence) return true;
  }
  return false;
}

/** Lists the row that starts each group, and then `rowCount`. Returns the number of groups. */
function findFirstRows(distinct: Distinct, rowCount: i32): i32 {
  const layout = distinct.layout;
  const firstRows = distinct.firstRows;
  const step = layout.rowBytes;
  const k = distinct.k;
  let count = 0;
  for (let row = 0, address = distinct.rows; row < rowCount; row++, address += step) {
    firstRows[count] = row;
    count += i32(layout.lcp(address) < k);
  }
  firstRows[count] = rowCount;
  return count;
}

/** Looks at rows of a group that is longer than the buffer. Its first rows come with `isFirst`. */
export function previewDistinct(distinct: Distinct, rowCount: i32, isFirst: bool): void {
  if (isFirst) {
    distinct.firstRows[0] = 0;
    distinct.firstRows[1] = rowCount;
    distinct.previewed = listGroups(distinct, 1, 0, i32.MAX_VALUE);
  } else if (distinct.hasPalindromes && hasMirror(distinct, distinct.rows, rowCount)) {
    distinct.list.orientations[0] = <u8>Orientation.Palindrome;
  }
}

/** As `listDistinct`, for the group that has been previewed. */
export function listPreviewed(distinct: Distinct, groupSize: f64): i32 {
  if (distinct.previewed <= 0) return distinct.previewed;
  const list = distinct.list;
  const count = <i32>list.orientations[0] == Orientation.Palindrome ? groupSize / 2 : groupSize;
  list.counts[0] = count;
  return i32(count >= distinct.minCount && count <= distinct.maxCount);
}
