/** Turns sorted suffixes into records or rows, a block at a time and a part at a time. */
import {
  UNKNOWN,
  cutAfterStop,
  originOf,
  stopsIn,
  symbolBits,
  symbolsIn,
  wordAt,
  wordSymbols,
} from '../../core/kernels/packed';
import { RecordLayout } from '../../core/kernels/record';
import { Row } from '../../core/kernels/rows';
import { Slots } from '../../core/kernels/slots';
import { lcpsOfRows, length, suffixArray, text } from './lcp';
import { sequenceAt, starts } from './sequences';

let codes = Slots.at<u8>(0);
let packedSymbols = Slots.at<u8>(0);
/** The packed codes of a block's BWT symbols. */
let bwts = Slots.at<u8>(0);
let origin: i64 = 0;
/** If not, records have no sequence, and an offset of one bit that tells position 0 from the rest. */
let keepsSequences = true;
/** Where the PRE of the row above ended. */
let prefixEnd: u64 = 0;

/** The packed text ends below `packedEnd`, and starts `marginCount` symbols before the partition. */
export function startRecords(
  codeTable: Slots<u8>,
  symbolTable: Slots<u8>,
  bwtBlock: Slots<u8>,
  packedEnd: usize,
  marginCount: i32,
  withSequences: bool,
): void {
  codes = codeTable;
  packedSymbols = symbolTable;
  bwts = bwtBlock;
  origin = originOf(packedEnd, -marginCount);
  keepsSequences = withSequences;
}

/** A short loop of its own, so that its cache misses overlap. They bring in most of PRE, too. */
function gatherBwt(suffixes: Slots<i32>, count: i32): void {
  const target = bwts;
  const bits = symbolBits;
  const mask = (1 << bits) - 1;
  const originBefore = origin + bits;
  for (let index = 0; index < count; index++) {
    const topBit = originBefore - suffixes[index] * bits;
    const pair = <i32>load<u16>(<usize>(topBit >> 3) - 1);
    target[index] = <u8>((pair >> (((<i32>topBit) & 7) + 9 - bits)) & mask);
  }
}

/** Each store runs over into what comes next, and the last up to seven bytes past the result. */
function storeIdentities(firstRow: i32, count: i32, target: usize, stride: i32): void {
  const layout = RecordLayout.of(0);
  const suffixes = suffixArray.from(firstRow);
  gatherBwt(suffixes, count);
  for (let index = 0; index < count; index++, target += stride) {
    const position = suffixes[index];
    const packed = bwts[index];
    const bwt = codes[packed != UNKNOWN ? packedSymbols[packed] : text[position - 1]];
    if (keepsSequences) {
      const sequence = sequenceAt(position);
      store<u64>(target, layout.identity(bwt, position - starts[sequence], sequence));
    } else {
      store<u64>(target, layout.identity(bwt, u32(position > 0), 0));
    }
  }
}

/** The records of rows that will be induced. Returns their size. */
export function encodeIdentities(firstRow: i32, count: i32, target: usize): i32 {
  const stride = RecordLayout.of(0).identityBytes;
  storeIdentities(firstRow, count, target, stride);
  return count * stride;
}

/** The finished rows of a partition that is the whole text. */
export function gatherRows(firstRow: i32, count: i32, rows: usize, spare: Slots<u32>): void {
  storeIdentities(firstRow, count, rows, offsetof<Row>());
  const lcps = lcpsOfRows(firstRow, count, spare);
  for (let index = 0; index < count; index++) {
    Row.at(rows, index).run = 0;
    Row.at(rows, index).lcp = lcps[index];
  }
}

/** The records of rows that will be compared. Returns their size. `rows` is scratch for a batch. */
export function encodeRecords(
  firstRow: i32,
  count: i32,
  startsSegment: bool,
  target: usize,
  rows: usize,
  spare: Slots<u32>,
): i32 {
  const layout = RecordLayout.of(0);
  const suffixes = suffixArray.from(firstRow);
  const identities = Slots.at<u64>(rows);
  const lcps = lcpsOfRows(firstRow, count, spare);
  // A slice reads a run from its own first row, which then has no row above it.
  if (startsSegment) lcps[0] = 0;
  storeIdentities(firstRow, count, rows, 8);

  const prefixShift = 64 - 8 * layout.prefixBytes;
  const isLong = layout.prefixLength > wordSymbols;
  let end = prefixEnd;
  for (let index = 0; index < count; index++) {
    const position = suffixes[index];
    const identity = identities[index];
    const lcp = lcps[index];
    const prefixStart = RecordLayout.prefixStart(lcp, end);
    end = <u64>prefixStart + layout.prefixLength;
    store<u64>(target, identity);
    store<u64>(
      target + layout.identityBytes,
      layout.place(position - layout.offset(identity), lcp),
    );
    target += layout.recordBytes;

    const from = <i64>position + prefixStart;
    if (isLong || from > length) storeAnyPrefix(layout, from, target);
    else {
      const prefix = cutAfterStop(wordAt(origin, from)) & layout.prefixMask;
      store<u64>(target - layout.prefixBytes, prefix >> prefixShift);
    }
  }
  prefixEnd = end;
  return count * layout.recordBytes;
}

/**
 * Stores a PRE of any length below `end`, a byte at a time. One that starts past the partition's
 * end is UNKNOWN: that text is not in memory.
 */
function storeAnyPrefix(layout: RecordLayout, from: i64, end: usize): void {
  const knownBits = from <= length ? countThroughStop(from, layout.prefixLength) * symbolBits : 0;
  for (let bit = 0; bit < 8 * layout.prefixBytes; bit += 8) {
    const byte = bit < knownBits ? wordAt(origin - bit, from) >> 56 : 0;
    store<u8>(--end, byte & (0xff00 >> min(8, max(0, knownBits - bit))));
  }
}

/** The symbols up to and including the first stop, or `limit` if that is less. */
function countThroughStop(from: i64, limit: i32): i32 {
  for (let count = 0; count < limit; count += wordSymbols) {
    const stops = stopsIn(wordAt(origin, from + count));
    if (stops != 0) return min(limit, count + symbolsIn(<i32>clz(stops)) + 1);
  }
  return limit;
}
