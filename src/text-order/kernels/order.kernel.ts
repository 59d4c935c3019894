/**
 * The two halves of a distribution sort by position. A *record* is one varint: a row's value, above
 * its position within its window.
 */
import { create } from '../../../core/kernels/memory';
import { Slots, lowBits } from '../../../core/kernels/slots';
import { Stream } from '../../../core/kernels/streams';
import { varintBytes, varintValue } from '../../../core/kernels/varint';
import { RowLayout } from '../../store/kernels/row-layout';
import { Pass } from './pass';

export function createPass(
  firstSequence: f64,
  sequenceCount: f64,
  stride: f64,
  starts: usize,
  entryBytes: i32,
): Pass {
  const pass = create<Pass>();
  pass.firstSequence = <i64>firstSequence;
  pass.sequenceCount = <u64>sequenceCount;
  pass.stride = <i64>stride;
  pass.starts = starts;
  pass.entryBytes = entryBytes;
  return pass;
}

/** Fills the table from entry `first` on, from positions in the text. Returns false if one is not `from` to `to`. */
export function putStarts(
  pass: Pass,
  first: i32,
  positions: Slots<u64>,
  count: i32,
  from: f64,
  to: f64,
): bool {
  for (let index = 0; index < count; index++) {
    const start = positions[index] - <u64>from;
    if (start > <u64>(to - from)) return false;
    store<u64>(pass.starts + (first + index) * pass.entryBytes, start);
  }
  return true;
}

/**
 * Lists the rows that need a record, without a branch: those of the pass whose value is not `usual`,
 * and whose sequence has no bit of `skipMask`. Returns how many, or -1 if a sequence does not exist.
 */
export function chooseRows(
  pass: Pass,
  layout: RowLayout,
  rows: usize,
  values: Slots<u32>,
  rowCount: i32,
  usual: u32,
  skipMask: i32,
  sequenceLimit: f64,
  chosen: Slots<i32>,
): i32 {
  const firstSequence = pass.firstSequence;
  const sequenceCount = pass.sequenceCount;
  const limit = <u64>sequenceLimit;
  const rowBytes = layout.rowBytes;
  let count = 0;
  for (let row = 0; row < rowCount; row++, rows += rowBytes) {
    const sequence = layout.sequence(rows);
    if (<u64>sequence >= limit) return -1;
    const isInPass = i32(<u64>(sequence - firstSequence) < sequenceCount);
    chosen[count] = row;
    count += i32(values[row] != usual) & isInPass & ~((<i32>sequence) & skipMask);
  }
  return count;
}

/** Writes each chosen row's record to the bucket of its window. Returns false if one lies outside its sequence. */
export function sendRows(
  pass: Pass,
  layout: RowLayout,
  rows: usize,
  values: Slots<u32>,
  chosen: Slots<i32>,
  count: i32,
  buckets: Stream,
  windowShift: i32,
): bool {
  const windowMask = lowBits(windowShift);
  const rowBytes = layout.rowBytes;
  for (let at = 0; at < count; at++) {
    const row = rows + rowBytes * chosen[at];
    const index = layout.sequence(row) - pass.firstSequence;
    const position = <u64>pass.startOf(index) + layout.offset(row);
    if (position >= <u64>pass.startOf(index + 1)) return false;
    const bucket = buckets.at(<i32>(position >> windowShift));
    bucket.putVarint(((<u64>values[chosen[at]]) << windowShift) | (position & windowMask));
    bucket.service();
  }
  return true;
}

/** Puts in their places the values of the records that start within `limit` bytes. Returns the bytes of those. */
export function placeRecords(
  records: usize,
  limit: i32,
  window: Slots<u32>,
  windowShift: i32,
): i32 {
  const windowMask = lowBits(windowShift);
  let at = 0;
  while (at < limit) {
    const word = load<u64>(records + at);
    const record = inline.always(varintValue(word));
    at += inline.always(varintBytes(word));
    window[<i32>(record & windowMask)] = <u32>(record >> windowShift);
  }
  return at;
}
