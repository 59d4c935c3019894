/** The structures of the verifying kernel. `kernel.ts` reserves their bytes; setters fill them. */

/** Rows that go through one pass after another while they are in the nearest cache. */
export const BATCH_ROWS: u32 = 256;

/** Lanes that are worked on together. */
export const BAND_LANES: u32 = 8;
export const BAND_BYTES: u32 = 4 * BAND_LANES;

const CURSOR_BYTES: u32 = 16;

/** Reads the rows of one symbol's bucket, in order, through a buffer of its own. */
@unmanaged
export class Cursor {
  /** The address of the next unread row, and the end of those in the buffer. */
  next: usize;
  end: usize;
  /** The symbol's rank in the alphabet, which is its lane in `Checker.leastLcps`. */
  lane: u32;
  /** Where in `Checker.copies` that lane is for the first row of a batch. */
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
  /** A field is the word at its byte in the row, masked. */
  sequenceMask: u64;
  offsetMask: u64;
  lcpMask: u64;
  offsetByte: usize;
  lcpByte: usize;
  rowBytes: usize;
  /** A `Cursor` per byte value. */
  cursors: usize;
  /** Per lane, a u32: the least LCP since the last row with that BWT symbol. */
  leastLcps: usize;
  laneCount: u32;
  /** Per lane, its symbol in each byte of a u32. */
  laneSymbols: usize;
  /** Per band and row of a batch, the band's lanes as that row has lowered them. */
  copies: usize;
  /** The fingerprint, as one sum or, if `grouped`, as a u64 per group of positions in `tallies`. */
  fingerprint: u64;
  grouped: bool;
  tallies: usize;
  /** The LCP figures of the rows so far. */
  maxLcp: f64;
  lcpSum: f64;
  /** Where the pass over the text stands. */
  textSequence: u64;
  textOffset: u64;
}

export function configure(
  checker: Checker,
  sequenceWidth: u32,
  offsetWidth: u32,
  lcpWidth: u32,
  cursors: usize,
  leastLcps: usize,
  laneSymbols: usize,
  copies: usize,
  tallies: usize,
): void {
  checker.sequenceMask = maskOf(sequenceWidth);
  checker.offsetMask = maskOf(offsetWidth);
  checker.lcpMask = maskOf(lcpWidth);
  checker.offsetByte = sequenceWidth;
  checker.lcpByte = sequenceWidth + offsetWidth;
  checker.rowBytes = sequenceWidth + offsetWidth + lcpWidth + 1;
  checker.cursors = cursors;
  checker.leastLcps = leastLcps;
  memory.fill(leastLcps, 0xff, 256 * 4);
  checker.laneSymbols = laneSymbols;
  checker.copies = copies;
  checker.tallies = tallies;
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

export function groupFingerprint(checker: Checker): void {
  checker.grouped = true;
}

export function laneOffset(lane: u32): u32 {
  return (lane / BAND_LANES) * BATCH_ROWS * BAND_BYTES + 4 * (lane % BAND_LANES);
}

function cursorOf(checker: Checker, symbol: u32): Cursor {
  return Cursor.of(checker.cursors, symbol);
}

function maskOf(width: u32): u64 {
  return u64.MAX_VALUE >> (64 - 8 * width);
}
