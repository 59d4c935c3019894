/**
 * Turns sorted suffixes into records or rows, a block at a time. One short loop makes all the
 * random loads of a block, so that they overlap; the longer one that encodes finds them cached.
 */
import {
  cutAtTerminator,
  originOf,
  symbolBits,
  symbolsIn,
  terminatorsIn,
  wordAt,
  wordSymbols,
} from '../../core/kernels/packed';

import { RecordLayout } from '../../core/kernels/record';
import { Row } from '../../core/kernels/rows';
import { Slots, lowBits } from '../../core/kernels/slots';

/** What maps 64 positions to their sequences. */
@unmanaged
class Stretch {
  /** A bit for each terminator. */
  terminators: u64;
  /** The sequence that the first position is in, and where that starts. */
  sequence: u32;
  start: u32;

  @inline static of(table: usize, position: i32): Stretch {
    return changetype<Stretch>(table + (position >> 6) * offsetof<Stretch>());
  }
}

let stretches: usize = 0;
let lcps = Slots.at<u32>(0);
let origin: i64 = 0;
let layout = changetype<RecordLayout>(0);
/** Where the PRE of the row above ended. */
let prefixEnd: u64 = 0;
let isFirstRow = false;
/** If not, records have no sequence, and an offset of one bit that tells position 0 from the rest. */
let keepsSequences = true;

export let largestSequence: i32 = 0;
export let largestOffset: i32 = 0;
export let largestStart: i32 = 0;

/** Fills the table of stretches, and finds the largest value of each field. */
export function indexSequences(text: Slots<u8>, length: i32, table: usize): void {
  stretches = table;
  largestOffset = 0;
  let sequence = 0;
  let start = 0;
  for (let first = 0; first < length; first += 64) {
    // The last position ends the partition whatever it holds, and starts no sequence.
    let terminators = terminatorsAt(text.addressOf(first));
    if (length - first <= 64) terminators &= lowBits(length - first - 1);
    const stretch = Stretch.of(table, first);
    stretch.terminators = terminators;
    stretch.sequence = sequence;
    stretch.start = start;
    for (; terminators != 0; terminators &= terminators - 1, sequence++) {
      const end = first + <i32>ctz(terminators);
      largestOffset = max(largestOffset, end - start);
      start = end + 1;
    }
  }
  largestOffset = max(largestOffset, length - 1 - start);
  largestSequence = sequence;
  largestStart = start;
}

function terminatorsAt(address: usize): u64 {
  let found: u64 = 0;
  for (let at = 0; at < 64; at += 16) {
    found |= (<u64>i8x16.bitmask(i8x16.eq(v128.load(address + at), i8x16.splat(0)))) << at;
  }
  return found;
}

/** The packed text ends below `packedEnd`, and starts `marginCount` symbols before the partition. */
export function startRecords(lcpTable: Slots<u32>, packedEnd: usize, marginCount: i32): void {
  lcps = lcpTable;
  origin = originOf(packedEnd, -marginCount);
}

export function setLayout(
  address: RecordLayout,
  offsetBits: i32,
  sequenceBits: i32,
  startBits: i32,
  lcpBits: i32,
  prefixLength: i32,
  withSequences: bool,
): void {
  keepsSequences = withSequences;
  layout = address;
  layout.set(offsetBits, sequenceBits, startBits, lcpBits, prefixLength);
}

/** A slice reads a run from its own first row, which has no row above it: its LCP counts as 0. */
export function startSegment(): void {
  isFirstRow = true;
}

/** Looks up each suffix's row, counting from the partition's beginning. */
export function gatherRows(suffixes: Slots<i32>, count: i32, rows: usize, withLcps: bool): void {
  if (withLcps) {
    const table = lcps;
    for (let index = 0; index < count; index++) Row.at(rows, index).lcp = table[suffixes[index]];
  }
  const textOrigin = origin;
  const bwtShift = 64 - symbolBits;
  for (let index = 0; index < count; index++) {
    Row.at(rows, index).sequenceAndBwt = wordAt(textOrigin, suffixes[index] - 1) >> bwtShift;
  }
  const table = stretches;
  for (let index = 0; index < count; index++) {
    const position = suffixes[index];
    const stretch = Stretch.of(table, position);
    const before = stretch.terminators & lowBits(position);
    const start = select<u32>((position | 63) + 1 - <i32>clz(before), stretch.start, before != 0);
    const row = Row.at(rows, index);
    row.sequenceAndBwt |= (stretch.sequence + popcnt(before)) << 8;
    row.offset = position - start;
  }
}

/** Returns the end of the records. It writes up to eight bytes past that. */
export function encodeRecords(
  suffixes: Slots<i32>,
  count: i32,
  rows: usize,
  isInduced: bool,
  length: i32,
  target: usize,
): usize {
  gatherRows(suffixes, count, rows, !isInduced);
  if (isFirstRow) Row.at(rows, 0).lcp = 0;
  isFirstRow = false;
  const format = layout;
  const stride = isInduced ? format.identityBytes : format.recordBytes;
  // Rows that come later overwrite what a row stores beyond its own record.
  for (let index = 0; index < count; index++, target += stride) {
    const row = Row.at(rows, index);
    const position = suffixes[index];
    const offset = keepsSequences ? row.offset : u32(position > 0);
    const sequence = (<u32>(row.sequenceAndBwt >> 8)) & format.sequenceMask;
    store<u64>(target, format.identity((<u32>row.sequenceAndBwt) & 255, offset, sequence));
    if (isInduced) continue;

    const prefixStart = RecordLayout.prefixStart(row.lcp, prefixEnd);
    prefixEnd = <u64>prefixStart + format.prefixLength;
    // A PRE that would start past the partition's end holds other symbols; the reader ignores it.
    const from = min<i64>(<i64>position + prefixStart, length);
    const place = format.place(position - offset, row.lcp);
    storeTail(format, target + format.identityBytes, place, from);
  }
  return target;
}

/** Stores the place and then PRE, a word at a time and last word first. */
function storeTail(format: RecordLayout, target: usize, place: u64, from: i64): void {
  let pending = place;
  let pendingBits = format.placeBits;
  let left = format.prefixLength;
  const liveCount = left > wordSymbols ? countBeforeTerminator(from, left) : left;
  store<u64>(target, pending);
  while (left > 0) {
    const count = min(left, wordSymbols);
    left -= count;
    const word = select<u64>(cutAtTerminator(wordAt(origin, from + left)), 0, left < liveCount);
    target += pendingBits >> 3;
    pending >>= pendingBits & ~7;
    pendingBits &= 7;
    pending |= (word >> (64 - count * symbolBits)) << pendingBits;
    pendingBits += count * symbolBits;
    store<u64>(target, pending);
  }
}

function countBeforeTerminator(from: i64, limit: i32): i32 {
  for (let count = 0; count < limit; count += wordSymbols) {
    const terminators = terminatorsIn(wordAt(origin, from + count));
    if (terminators != 0) return count + symbolsIn(<i32>clz(terminators));
  }
  return limit;
}
