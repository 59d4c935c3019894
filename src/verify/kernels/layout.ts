/** The state of the verifying kernel, and the functions by which its wrapper sets and reads it. */
import { RowLayout } from '../../store/kernels/row-layout';
import { BATCH_ROWS, BINS_AT, CURSORS_AT, CURSOR_BYTES } from './constants';
import { LANE_SYMBOLS_AT, LEAST_LCPS_AT, SNAPSHOTS_AT } from './constants';

/** A vector is eight lanes of a u32 each, in two SIMD registers. */
export const VECTOR_LANES: u32 = 8;
export const VECTOR_BYTES: u32 = 4 * VECTOR_LANES;

/** Reads the rows of one symbol's bucket, in order, through a buffer of its own. */
@unmanaged
export class Cursor {
  /** The address of the next unread row, and the end of those in the buffer. */
  next: usize;
  end: usize;
  /** The symbol's rank in the alphabet, which is its lane in `Checker.leastLcps`. */
  lane: u32;
  /** Where in `Checker.snapshots` that lane is for the first row of a batch. */
  laneOffset: u32;

  @inline
  static of(cursors: usize, symbol: u32): Cursor {
    return changetype<Cursor>(cursors + symbol * CURSOR_BYTES);
  }
}

@unmanaged
export class Checker {
  /** The random keys of the fingerprint. */
  sequenceKey: u64;
  offsetKey: u64;
  startKey: u64;
  layout: RowLayout;
  /** A `Cursor` per byte value. */
  cursors: usize;
  /** Per lane, a u32: the least LCP since the last row with that BWT symbol. */
  leastLcps: usize;
  laneCount: u32;
  /** Per lane, its symbol in each byte of a u32. */
  laneSymbols: usize;
  /** Per vector and row of a batch, the vector's `leastLcps` at that row. */
  snapshots: usize;
  /** The fingerprint, as one sum or, if `binned`, also as a u64 for each of `bins`. */
  fingerprint: u64;
  binned: bool;
  bins: usize;
  /** The LCP figures of the rows so far. */
  maxLcp: f64;
  lcpSum: f64;
  /** Where the pass over the text stands. */
  textSequence: u64;
  textOffset: u64;
}

export function configure(checker: Checker, layout: RowLayout): void {
  const base = changetype<usize>(checker);
  checker.layout = layout;
  checker.cursors = base + CURSORS_AT;
  checker.leastLcps = base + LEAST_LCPS_AT;
  checker.laneSymbols = base + LANE_SYMBOLS_AT;
  checker.snapshots = base + SNAPSHOTS_AT;
  checker.bins = base + BINS_AT;
  memory.fill(checker.leastLcps, 0xff, 256 * 4);
}

export function setKeys(checker: Checker, sequenceKey: u64, offsetKey: u64, startKey: u64): void {
  checker.sequenceKey = sequenceKey | 1;
  checker.offsetKey = offsetKey | 1;
  checker.startKey = startKey;
}

/** Gives a symbol the next lane. */
export function addSymbol(checker: Checker, symbol: u32): void {
  const lane = checker.laneCount++;
  store<u32>(checker.laneSymbols + 4 * lane, symbol * 0x01010101);
  cursorOf(checker, symbol).lane = lane;
  cursorOf(checker, symbol).laneOffset = laneOffset(lane);
}

export function pointCursor(checker: Checker, symbol: u32, next: usize, end: usize): void {
  cursorOf(checker, symbol).next = next;
  cursorOf(checker, symbol).end = end;
}

export function unreadBytes(checker: Checker, symbol: u32): u32 {
  return <u32>(cursorOf(checker, symbol).end - cursorOf(checker, symbol).next);
}

export function leastLcpOf(checker: Checker, symbol: u32): f64 {
  return load<u32>(checker.leastLcps + 4 * cursorOf(checker, symbol).lane);
}

export function maxLcp(checker: Checker): f64 {
  return checker.maxLcp;
}

export function lcpSum(checker: Checker): f64 {
  return checker.lcpSum;
}

export function fingerprint(checker: Checker): u64 {
  return checker.fingerprint;
}

export function seekText(checker: Checker, sequence: f64, offset: f64): void {
  checker.textSequence = <u64>sequence;
  checker.textOffset = <u64>offset;
}

export function binFingerprint(checker: Checker): void {
  checker.binned = true;
}

export function laneOffset(lane: u32): u32 {
  return (lane / VECTOR_LANES) * BATCH_ROWS * VECTOR_BYTES + 4 * (lane % VECTOR_LANES);
}

function cursorOf(checker: Checker, symbol: u32): Cursor {
  return Cursor.of(checker.cursors, symbol);
}
