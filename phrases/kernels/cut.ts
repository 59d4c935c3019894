/**
 * Step 1: cuts a text into phrases, a piece at a time.
 *
 * A *trigger* is a window of `windowLength` symbols whose hash is below a threshold. That depends on
 * its symbols alone, so copies of a stretch are cut alike. Two kinds of window never trigger: one at
 * offset 0 of its sequence, and one with a period of at most half its length, since a homopolymer
 * would be a phrase a symbol.
 *
 * A phrase runs from a sequence's start, or a trigger's, to the end of the next trigger, so
 * neighbours overlap by a window. A sequence's last phrase runs to its end, and is *final*. A trigger
 * that ends a sequence still cuts, so no final phrase equals one of the other kind.
 */
import { beside, create } from '../../core/kernels/memory';
import { lowBits } from '../../core/kernels/slots';
import { CUT_BYTES } from './constants';

/** One occurrence of a phrase. */
@unmanaged
export class Cut {
  /** Of its symbols. */
  hash: u64;
  /** Without the terminator. */
  length: u32;
  /** One more than the hash of the trigger that ends it, or 0 if it is final. */
  trigger: u32;
}

@unmanaged
export class Cutter {
  /** The factor of each word of a window. Its low zeros drop the symbols past the window's end. */
  firstFactor: u32;
  secondFactor: u32;
  thirdFactor: u32;
  salt: u32;
  threshold: u32;
  windowLength: i32;
  seed: u64;
  hashMask: u64;

  /** Only the phrases that start in this stretch of the text are listed. */
  firstPosition: i64;
  endPosition: i64;

  /** The position of the buffer's first symbol, and of the first window that has not been tried. */
  bufferStart: i64;
  scannedEnd: i64;
  sequenceStart: i64;

  /** The phrase that has not ended yet, and its hash up to `hashedEnd`, a whole number of words on. */
  phraseStart: i64;
  hashedEnd: i64;
  hash: u64;
}

/** Odd, and otherwise arbitrary. */
const WINDOW_FACTOR_1: u32 = 0x9e3779b1;
const WINDOW_FACTOR_2: u32 = 0x85ebca77;
const WINDOW_FACTOR_3: u32 = 0xc2b2ae3d;
const WORD_FACTOR: u64 = 0xc2b2ae3d27d4eb4f;
const HASH_FACTOR: u64 = 0x9e3779b185ebca87;

/** SIMD compares with a sign, so there a hash has this bit flipped. */
const SIGN: u32 = 1 << 31;

export function createCutter(
  windowLength: i32,
  threshold: f64,
  salt: u32,
  seed: u32,
  hashBits: i32,
): Cutter {
  if (offsetof<Cut>() != <usize>CUT_BYTES) ERROR('CUT_BYTES is out of date');
  const cutter = create<Cutter>();
  cutter.firstFactor = factorFor(WINDOW_FACTOR_1, windowLength);
  cutter.secondFactor = factorFor(WINDOW_FACTOR_2, windowLength - 4);
  cutter.thirdFactor = factorFor(WINDOW_FACTOR_3, windowLength - 8);
  cutter.salt = salt;
  cutter.threshold = <u32>threshold;
  cutter.windowLength = windowLength;
  cutter.seed = mix(1, seed);
  cutter.hashMask = u64.MAX_VALUE << (64 - hashBits);
  return cutter;
}

function factorFor(factor: u32, symbolCount: i32): u32 {
  return symbolCount <= 0 ? 0 : factor << (8 * max(0, 4 - symbolCount));
}

/**
 * Gets ready for the phrases that start from `first` up to `end`, and returns where the text must
 * begin. That is one symbol earlier, which tells whether a sequence starts at `first`. What is taken
 * for a phrase there is not listed.
 */
export function startCutting(cutter: Cutter, first: f64, end: f64): f64 {
  const position = max<i64>(0, <i64>first - 1);
  cutter.firstPosition = <i64>first;
  cutter.endPosition = <i64>end;
  cutter.bufferStart = cutter.scannedEnd = cutter.sequenceStart = position;
  openPhrase(cutter, position);
  return <f64>position;
}

/** Whether the text so far has ended every phrase that is to be listed. */
export function hasCutAll(cutter: Cutter): bool {
  const isListed = cutter.phraseStart >= cutter.firstPosition;
  return (isListed ? cutter.phraseStart : cutter.scannedEnd) >= cutter.endPosition;
}

/** Lists the phrases that end in the buffer's `count` symbols, and returns how many. */
export function cutPiece(cutter: Cutter, buffer: usize, count: i32, cuts: Cut): i32 {
  // A window that reaches a terminator is no trigger, whatever follows.
  const limit = load<u8>(buffer + count - 1) == 0 ? count : count - cutter.windowLength;
  let next = cuts;
  for (let at = <i32>(cutter.scannedEnd - cutter.bufferStart); at < limit; at += 64) {
    let marks = markCandidates(cutter, buffer + at);
    if (limit - at < 64) marks &= lowBits(limit - at);
    for (; marks != 0; marks &= marks - 1) {
      next = tryCut(cutter, buffer, at + <i32>ctz(marks), next);
    }
  }
  cutter.scannedEnd = max(cutter.scannedEnd, cutter.bufferStart + limit);
  return <i32>((changetype<usize>(next) - changetype<usize>(cuts)) / CUT_BYTES);
}

/** Moves the symbols that are still needed to the buffer's start, and returns how many. */
export function carryOver(cutter: Cutter, buffer: usize, count: i32): i32 {
  hashWords(cutter, buffer, cutter.scannedEnd);
  const spentCount = <i32>(cutter.hashedEnd - cutter.bufferStart);
  memory.copy(buffer, buffer + spentCount, count - spentCount);
  cutter.bufferStart = cutter.hashedEnd;
  return count - spentCount;
}

/** A bit for each of 64 positions that has a terminator, or a window whose hash is low enough. */
function markCandidates(cutter: Cutter, symbols: usize): u64 {
  const first = i32x4.splat(cutter.firstFactor);
  const second = i32x4.splat(cutter.secondFactor);
  const third = i32x4.splat(cutter.thirdFactor);
  const salt = i32x4.splat(cutter.salt);
  const threshold = i32x4.splat(cutter.threshold ^ SIGN);
  let marks: u64 = 0;
  for (let shift = 0; shift < 64; shift += 16, symbols += 16) {
    // A vector has the windows of every fourth position, and each gives its verdict a byte of its lane.
    const at0 = i32x4.lt_s(hashWindows(symbols, first, second, third, salt), threshold);
    const at1 = i32x4.lt_s(hashWindows(symbols + 1, first, second, third, salt), threshold);
    const at2 = i32x4.lt_s(hashWindows(symbols + 2, first, second, third, salt), threshold);
    const at3 = i32x4.lt_s(hashWindows(symbols + 3, first, second, third, salt), threshold);
    const low = v128.or(i32x4.shr_u(at0, 24), i32x4.shr_u(i32x4.shl(at1, 24), 16));
    const high = v128.or(i32x4.shr_u(i32x4.shl(at2, 24), 8), i32x4.shl(at3, 24));
    const ends = i8x16.eq(v128.load(symbols), i8x16.splat(0));
    marks |= (<u64>i8x16.bitmask(v128.or(v128.or(low, high), ends))) << shift;
  }
  return marks;
}

/** `hashWindow` of four windows, with the sign flipped. */
function hashWindows(symbols: usize, first: v128, second: v128, third: v128, salt: v128): v128 {
  const front = i32x4.add(i32x4.mul(v128.load(symbols), first), salt);
  const middle = i32x4.mul(v128.load(symbols, 4), second);
  return i32x4.add(i32x4.add(front, middle), i32x4.mul(v128.load(symbols, 8), third));
}

function hashWindow(cutter: Cutter, window: usize): u32 {
  const front = load<u32>(window) * cutter.firstFactor + cutter.salt;
  const middle = load<u32>(window, 4) * cutter.secondFactor;
  return (front + middle + load<u32>(window, 8) * cutter.thirdFactor) ^ SIGN;
}

/** Ends the open phrase at a candidate, if that is a terminator or a trigger. Returns the next free cut. */
function tryCut(cutter: Cutter, buffer: usize, at: i32, cut: Cut): Cut {
  const window = buffer + at;
  const position = cutter.bufferStart + at;
  const isFinal = load<u8>(window) == 0;
  if (!isFinal && (position == cutter.sequenceStart || !mayTrigger(window, cutter.windowLength))) {
    return cut;
  }
  const start = cutter.phraseStart;
  const end = isFinal ? position : position + cutter.windowLength;
  hashWords(cutter, buffer, end);
  const rest = load<u64>(buffer + <usize>(cutter.hashedEnd - cutter.bufferStart));
  const hash = mix(cutter.hash, rest & lowBits(8 * <i32>(end - cutter.hashedEnd)));
  cut.hash = mix(hash, hash >> 32) & cutter.hashMask;
  cut.length = <u32>(end - start);
  cut.trigger = isFinal ? 0 : hashWindow(cutter, window) + 1;

  if (isFinal) cutter.sequenceStart = position + 1;
  openPhrase(cutter, position + i64(isFinal));
  return beside(cut, i32(start >= cutter.firstPosition) & i32(start < cutter.endPosition));
}

/** Whether a window lies within its sequence, and has no short period. */
function mayTrigger(window: usize, length: i32): bool {
  const ends = i8x16.bitmask(i8x16.eq(v128.load(window), i8x16.splat(0)));
  let isBarred = i32(ends << (32 - length) != 0);
  // Every shorter period has a multiple among these.
  for (let period = (length >> 2) + 1; period <= length >> 1; period++) {
    const differences = load<u64>(window) ^ load<u64>(window + period);
    isBarred |= i32(differences << (64 - 8 * (length - period)) == 0);
  }
  return !isBarred;
}

function openPhrase(cutter: Cutter, position: i64): void {
  cutter.phraseStart = cutter.hashedEnd = position;
  cutter.hash = cutter.seed;
}

/** Takes the open phrase's whole words before the position `end` into its hash. */
function hashWords(cutter: Cutter, buffer: usize, end: i64): void {
  const byteCount = (<usize>(end - cutter.hashedEnd)) & ~7;
  let hash = cutter.hash;
  let word = buffer + <usize>(cutter.hashedEnd - cutter.bufferStart);
  for (const last = word + byteCount; word < last; word += 8) hash = mix(hash, load<u64>(word));
  cutter.hash = hash;
  cutter.hashedEnd += byteCount;
}

/** A round of xxHash. */
export function mix(hash: u64, word: u64): u64 {
  return rotl(hash + word * WORD_FACTOR, 31) * HASH_FACTOR;
}
