/**
 * A partition that ends inside a sequence must be sorted as suffixes of the whole sequence. All
 * that takes is to know, for each suffix, how it compares with the *continuation*: the suffix that
 * starts where the partition ends (Kärkkäinen and Kempa, "Engineering a lightweight external
 * memory suffix array construction algorithm", 2014).
 *
 * The Z algorithm finds that in linear time, first for the continuation's own next suffixes and
 * then for the partition's. A *box* is the match found so far that reaches furthest; what lies
 * inside it is copied from the continuation's own results, not compared again.
 */
import { Slots } from '../../core/kernels/slots';
import { matchLength } from './match';
import { checkRoom } from './partition';

/** The match of two suffixes in the text's file, as twice its length, plus 1 if `left` is larger. */
declare function compareOnDisk(left: f64, right: f64): f64;

/** Nearly every match is shorter than this, and not worth a box. */
const SHORT_MATCH = 6;

@unmanaged
export class Continuation {
  /** The partition, then `loadedCount - length` symbols of the continuation, then a zero. */
  text: Slots<u8>;
  length: i32;
  loadedCount: i32;
  /** By position in `text`: whether that suffix is larger than the continuation. */
  isLarger: Slots<u8>;
  /** By distance from the continuation's start: the length of that suffix's match with it. */
  ownMatches: Slots<u32>;
}

/** Matches the continuation with its own later suffixes, as far as it is loaded. */
export function startContinuation(
  continuation: Continuation,
  text: Slots<u8>,
  length: i32,
  loadedCount: i32,
  isLarger: Slots<u8>,
  ownMatches: Slots<u32>,
): void {
  checkRoom<Continuation>();
  continuation.text = text;
  continuation.length = length;
  continuation.loadedCount = loadedCount;
  continuation.isLarger = isLarger;
  continuation.ownMatches = ownMatches;
  matchRange(continuation, length + 1, loadedCount, ownMatches.from(-length));
}

/**
 * Fills `matches` and `isLarger` for the partition's suffixes. Returns false if that takes more of
 * the continuation than was loaded; as much as the partition holds is always enough.
 */
export function matchAhead(continuation: Continuation, matches: Slots<u32>): bool {
  return matchRange(continuation, 0, continuation.length, matches);
}

function matchRange(continuation: Continuation, from: i32, to: i32, matches: Slots<u32>): bool {
  const length = continuation.length;
  const loadedCount = continuation.loadedCount;
  const isLarger = continuation.isLarger;
  const ownMatches = continuation.ownMatches;
  // Up to here, sixteen suffixes at a time can be compared within what is loaded.
  const quickEnd = min(loadedCount - 16, loadedCount - length >= 16 ? to : 0);
  let boxStart = 0;
  let boxEnd: i64 = 0;
  for (let position = from; position < to; position++) {
    let matched: i64 = 0;
    if (position < boxEnd) {
      const distance = position - boxStart;
      if (length + distance >= loadedCount) return false;
      const copied = <i64>ownMatches[distance];
      matched = boxEnd - position;
      if (copied != matched) {
        // The shorter of the two matches ends first, and its last comparison decides the order.
        matches[position] = <u32>min(copied, matched);
        isLarger[position] = isLarger[copied < matched ? length + distance : boxStart];
        continue;
      }
      const gap = length - position;
      if (gap > 0 && matched >= gap) {
        // Skip `gap` equal symbols on both sides. This suffix has then become the continuation, and
        // the continuation its own suffix at `gap`: a pair that is known, with its sides swapped.
        if (length + gap >= loadedCount) return false;
        matches[position] = gap + ownMatches[gap];
        isLarger[position] = isLarger[length + gap] ^ 1;
        continue;
      }
    } else if (position + 16 <= quickEnd) {
      const endedCount = matchShortly(continuation, position, matches);
      position += max(0, endedCount - 1);
      if (endedCount > 0) continue;
    }
    matched = extend(continuation, position, matched);
    matches[position] = <u32>matched;
    boxStart = position;
    boxEnd = position + matched;
  }
  return true;
}

/** Compares sixteen suffixes at once. Returns how many come before the first whose match is not short. */
function matchShortly(continuation: Continuation, first: i32, matches: Slots<u32>): i32 {
  const own = continuation.text.addressOf(first);
  const pattern = continuation.text.addressOf(continuation.length);
  let goesOn = i8x16.splat(-1);
  let lengths = i8x16.splat(0);
  let larger = lengths;
  for (let depth = 0; depth < SHORT_MATCH; depth++) {
    const symbols = v128.load(own + depth);
    const wanted = v128.load8_splat(pattern + depth);
    larger = v128.or(larger, v128.and(goesOn, i8x16.gt_u(symbols, wanted)));
    goesOn = v128.and(goesOn, i8x16.eq(symbols, wanted));
    goesOn = v128.andnot(goesOn, i8x16.eq(wanted, i8x16.splat(0)));
    lengths = i8x16.sub(lengths, goesOn);
  }
  v128.store(continuation.isLarger.addressOf(first), i8x16.neg(larger));
  storeWidened(matches.addressOf(first), i16x8.extend_low_i8x16_u(lengths));
  storeWidened(matches.addressOf(first + 8), i16x8.extend_high_i8x16_u(lengths));
  return ctz(i8x16.bitmask(goesOn) | (1 << 16));
}

function storeWidened(address: usize, values: v128): void {
  v128.store(address, i32x4.extend_low_i16x8_u(values));
  v128.store(address, i32x4.extend_high_i16x8_u(values), 16);
}

/** Compares a suffix with the continuation from `matched` on. Notes the order; returns the match. */
function extend(continuation: Continuation, position: i32, matched: i64): i64 {
  const length = continuation.length;
  const isLarger = continuation.isLarger;
  const later = max(position, length);
  if (later + matched < continuation.loadedCount) {
    const own = continuation.text.from(position);
    const pattern = continuation.text.from(length);
    matched += matchLength(own.addressOf(<i32>matched), pattern.addressOf(<i32>matched));
    if (later + matched < continuation.loadedCount) {
      isLarger[position] = u8(own[<i32>matched] > pattern[<i32>matched]);
      return matched;
    }
  }
  const result = <i64>compareOnDisk(<f64>(position + matched), <f64>(length + matched));
  isLarger[position] = <u8>(result & 1);
  return matched + (result >> 1);
}
