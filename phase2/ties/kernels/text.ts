/**
 * The packed text, as far as a tile needs it. A *span* is memory for a stretch of the text, which is
 * read from the file a block at a time, and only where it is needed. One span is for the tile's
 * segment, and one for its range. A match may run on past both. Each of its two sides then has a
 * small span of its own, which moves along with it.
 */
import { firstCode, originOf, symbolBits, wordAt } from '../../../core/kernels/packed';
import { Lanes, countEqual, setUpLanes } from '../../../core/kernels/scan';
import { Slots } from '../../../core/kernels/slots';
import { create, createSlots, take } from '../../../core/kernels/memory';

/** Reads `count` symbols from `position`, so that they end below `end`. */
declare function readText(position: f64, count: f64, end: usize): void;

/** The states of a block. WANTED and PRESENT are bits, and a block may have both. */
const ABSENT: u8 = 0;
const WANTED: u8 = 1;
const PRESENT: u8 = 2;

/** So many blocks between two wanted ones are read too: copying them costs less than a further read. */
const BRIDGED_BLOCKS = 4;
/** The size of the two spans that move with a match. */
const BEYOND_BLOCKS = 16;
/** Most scans end within so many bytes, so that much is prefetched. */
export const WARMED_BYTES = 32;

@unmanaged
export class Span {
  /** The positions that it stands for. Its length is 0 until it has been placed. */
  from: i64;
  length: i64;
  /** As `core/kernels/packed.ts` defines it. */
  origin: i64;
  /** The address after its memory. Packed text runs backwards from there. */
  end: usize;
  /** Log 2 of the symbols in a block. */
  blockShift: i32;
  blockCount: i32;
  states: Slots<u8>;

  /** Whether the position is one of the span's, read or not. */
  @inline holds(position: i64): bool {
    return <u64>(position - this.from) < <u64>this.length;
  }

  @inline blockOf(position: i64): i32 {
    return <i32>((position - this.from) >> this.blockShift);
  }

  @inline hasRead(position: i64): bool {
    return this.holds(position) && (this.states[this.blockOf(position)] & PRESENT) != 0;
  }

  @inline want(position: i64): void {
    if (this.holds(position)) this.states[this.blockOf(position)] |= WANTED;
  }
}

/** Two stretches of the text that are equal. Positions are those of the later one. */
@unmanaged
export class Match {
  /** The distance between the two. */
  diagonal: i64;
  start: i64;
  end: i64;
  /** The codes at the end, once that is known. They differ, or are both terminators. */
  earlierCode: u16;
  laterCode: u16;
  /** In a cache, the match with the least credit is evicted first (`remember` in periods.ts). */
  credit: u32;

  @inline begin(diagonal: i64, start: i64): void {
    this.diagonal = diagonal;
    this.start = start;
    this.end = start;
  }

  /** Whether a match on that diagonal from `position` on is a part of this one, and so ends with it. */
  @inline holds(diagonal: i64, position: i64): bool {
    const isInside = <u64>(position - this.start) <= <u64>(this.end - this.start);
    return <bool>(i32(this.diagonal == diagonal) & i32(isInside));
  }

  @inline endAs(other: Match): void {
    this.end = other.end;
    this.earlierCode = other.earlierCode;
    this.laterCode = other.laterCode;
  }

  @inline copy(other: Match): void {
    this.diagonal = other.diagonal;
    this.start = other.start;
    this.endAs(other);
  }
}

@unmanaged
export class Text {
  segment: Span;
  range: Span;
  beyondEarlier: Span;
  beyondLater: Span;
  lanes: Lanes;
  scannedCount: i64;
  /** Keeps the loads of `warmText` from being optimised away. */
  warmedSum: u32;

  /**
   * Brings the block of `position` into a span, and returns that span's origin. `beyond` is used if
   * the tile does not have it. If it has to be read, so are up to `ahead` symbols after it.
   */
  @inline originAt(position: i64, beyond: Span, ahead: i64): i64 {
    const ofTile = select<Span>(this.segment, this.range, this.segment.holds(position));
    const span = select<Span>(ofTile, beyond, ofTile.holds(position));
    if (!span.hasRead(position)) readAhead(span, position, ahead);
    return span.origin;
  }
}

function createSpan(blockShift: i32, blockCount: i32): Span {
  const span = create<Span>();
  const blockBytes = symbolBits << (blockShift - 3);
  const byteCount = <f64>blockCount * blockBytes;
  span.end = take(byteCount, false) + <usize>byteCount;
  span.blockShift = blockShift;
  span.blockCount = blockCount;
  span.states = createSlots<u8>(blockCount);
  return span;
}

/** `from` is the start of a block. A span that is there already keeps what it has read. */
export function placeSpan(span: Span, from: i64): void {
  if (span.length > 0 && span.from == from) return;
  span.from = from;
  span.length = (<i64>span.blockCount) << span.blockShift;
  span.origin = originOf(span.end, span.from);
  memory.fill(span.states.addressOf(0), ABSENT, span.blockCount);
}

export function createText(blockShift: i32, segmentBlocks: i32, rangeBlocks: i32): Text {
  const text = create<Text>();
  text.segment = createSpan(blockShift, segmentBlocks);
  text.range = createSpan(blockShift, rangeBlocks);
  text.beyondEarlier = createSpan(blockShift, BEYOND_BLOCKS);
  text.beyondLater = createSpan(blockShift, BEYOND_BLOCKS);
  text.lanes = create<Lanes>();
  setUpLanes(text.lanes);
  return text;
}

/** Makes the segment all of the text, and reads that unless its memory has it from the step before. */
export function holdText(text: Text, isRead: bool): void {
  const span = text.segment;
  placeSpan(span, 0);
  if (isRead) memory.fill(span.states.addressOf(0), PRESENT, span.blockCount);
  else readBlocks(span, 0, span.blockCount);
}

export function scannedSymbols(text: Text): f64 {
  return <f64>text.scannedCount;
}

/** Reads the wanted blocks, in order, and neighbours together. */
export function readWanted(span: Span): void {
  const states = span.states;
  for (let first = 0; first < span.blockCount; first++) {
    if (states[first] != WANTED) continue;
    let end = first + 1;
    for (let block = end; block < span.blockCount && block <= end + BRIDGED_BLOCKS; block++) {
      if (states[block] & PRESENT) break;
      if (states[block] == WANTED) end = block + 1;
    }
    readBlocks(span, first, end);
  }
}

function readBlocks(span: Span, first: i32, end: i32): void {
  const skipped = (<i64>first) << span.blockShift;
  const count = (<i64>(end - first)) << span.blockShift;
  const skippedBytes = <usize>(skipped >> 3) * symbolBits;
  readText(<f64>(span.from + skipped), <f64>count, span.end - skippedBytes);
  memory.fill(span.states.addressOf(first), PRESENT, end - first);
}

function readAhead(span: Span, position: i64, ahead: i64): void {
  if (!span.holds(position)) placeSpan(span, position & (-1 << span.blockShift));
  const first = span.blockOf(position);
  const limit = <i32>min<i64>(span.blockCount, first + 1 + (ahead >> span.blockShift));
  let end = first + 1;
  while (end < limit && !(span.states[end] & PRESENT)) end++;
  readBlocks(span, first, end);
}

/** Brings the start of some scans into the cache, in a loop short enough for the misses to overlap. */
export function warmText(text: Text, span: Span, positions: Slots<i64>, count: i32): void {
  const from = span.from;
  const length = span.length;
  const top = span.end - 1;
  const bits = <i64>symbolBits;
  let sum = text.warmedSum;
  for (let index = 0; index < count; index++) {
    const address = top - <usize>((min(positions[index] - from, length) * bits) >> 3);
    sum += load<u8>(address) + load<u8>(address - WARMED_BYTES);
  }
  text.warmedSum = sum;
}

/** Extends a match, but not past `limit`. Returns whether it has ended. */
export function scan(text: Text, match: Match, limit: i64): bool {
  const blockMask = (1 << text.segment.blockShift) - 1;
  while (match.end < limit) {
    const later = match.end;
    const earlier = later - match.diagonal;
    // Reading ahead by the length so far doubles the reads as a match goes on.
    const ahead = later - match.start;
    const earlierOrigin = text.originAt(earlier, text.beyondEarlier, ahead);
    const laterOrigin = text.originAt(later, text.beyondLater, ahead);

    // Compare up to where either side leaves its block.
    const leftInBlock = blockMask + 1 - max((<i32>earlier) & blockMask, (<i32>later) & blockMask);
    const count = <i32>min<i64>(leftInBlock, limit - later);
    const earlierBit = earlierOrigin - earlier * symbolBits;
    const laterBit = laterOrigin - later * symbolBits;
    const length = min(count, countEqual(text.lanes, earlierBit, laterBit, count));
    match.end += length;
    text.scannedCount += length;
    if (length == count) continue;
    match.earlierCode = <u16>firstCode(wordAt(earlierOrigin, earlier + length));
    match.laterCode = <u16>firstCode(wordAt(laterOrigin, later + length));
    return true;
  }
  return false;
}
