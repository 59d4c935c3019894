/** Compares two suffixes in the text, from a length that they are known to share. */
import {
  cutAtTerminator,
  firstSymbols,
  symbolBits,
  symbolsIn,
  terminatorsIn,
  wordAt,
  wordSymbols,
} from '../../core/kernels/packed';
import { Head, hasSpans } from './heads';
import { tailOf } from './keys';
import { blockLength, slotFor } from './match-cache';
import { Span, blockAt, isResident, wholeText } from './text';
import { isSweeping, noteUse } from './windows';

/** Text in memory is quicker to go through than the match cache is to ask, up to this many symbols. */
const QUICK_SYMBOLS = 256;

export let textComparisons: f64 = 0;
export let symbolsCompared: f64 = 0;
export let matchCacheHits: f64 = 0;

/** The outcome: the LCP, and each suffix's next symbols, one or more, as the tail of a key. */
export let matched: i64 = 0;
export let earlierTail: u32 = 0;
export let laterTail: u32 = 0;

/**
 * `earlier` is the one that comes first in the text. Returns whether it is the smaller, as it is
 * when both end together.
 */
export function compareInText(earlier: Head, later: Head, from: u32): bool {
  matched = from;
  if (!(hasSpans && scanOwnSpans(earlier, later))) {
    textComparisons += 1;
    if (!(
      isResident && scan(wholeText, earlier.position, wholeText, later.position, QUICK_SYMBOLS)
    )) {
      followLongMatch(earlier.position, later.position);
    }
  }
  const firstSymbol = 32 - symbolBits;
  return earlierTail >> firstSymbol >= laterTail >> firstSymbol;
}

/** Goes through the text that came with the heads. Returns whether that was enough. */
function scanOwnSpans(earlier: Head, later: Head): bool {
  const earlierFrom = earlier.position + matched;
  const laterFrom = later.position + matched;
  if (isSweeping) {
    noteUse(earlierFrom);
    noteUse(laterFrom);
  }
  if (!earlier.span.holds(earlierFrom) || !later.span.holds(laterFrom)) return false;
  return scan(earlier.span, earlier.position, later.span, later.position, i32.MAX_VALUE);
}

function followLongMatch(earlier: i64, later: i64): void {
  const diagonal = later - earlier;
  const anchor = earlier + matched;
  let level = 0;
  for (; ; level++) {
    const known = slotFor(level, diagonal, anchor);
    if (known.covers(diagonal, earlier + matched)) {
      matchCacheHits += 1;
      matched = known.end - earlier;
      earlierTail = known.earlierTail;
      laterTail = known.laterTail;
      level--;
      break;
    }
    if (scanAnywhere(earlier, later, matched + blockLength(level), level > 1)) break;
  }
  for (; level >= 0; level--) {
    const match = slotFor(level, diagonal, anchor);
    match.diagonal = diagonal;
    match.start = earlier;
    match.end = earlier + matched;
    match.earlierTail = earlierTail;
    match.laterTail = laterTail;
  }
}

/** Scans until `matched` reaches `limit`, reading what it must. Returns whether the match ended. */
function scanAnywhere(earlier: i64, later: i64, limit: i64, isLongMatch: bool): bool {
  while (matched < limit) {
    const earlierSpan = isResident ? wholeText : blockAt(earlier + matched, 0, isLongMatch);
    const laterSpan = isResident ? wholeText : blockAt(later + matched, 1, isLongMatch);
    if (scan(earlierSpan, earlier, laterSpan, later, limit - matched)) return true;
  }
  return false;
}

/** Extends `matched` by up to `limit` symbols of two spans. Returns whether the match ended. */
function scan(earlierSpan: Span, earlier: i64, laterSpan: Span, later: i64, limit: i64): bool {
  const earlierOrigin = earlierSpan.origin - earlier * symbolBits;
  const laterOrigin = laterSpan.origin - later * symbolBits;
  const available = min(earlierSpan.to - earlier, laterSpan.to - later);
  const from = matched;
  const end = min(available, from + limit);
  const step = wordSymbols;
  const wordMask = firstSymbols(step);

  let length = from;
  for (; length < end; length += step) {
    const word = wordAt(earlierOrigin, length);
    const stops = ((word ^ wordAt(laterOrigin, length)) & wordMask) | terminatorsIn(word);
    if (stops != 0) {
      length += symbolsIn(<i32>clz(stops));
      break;
    }
  }
  matched = min(length, end);
  symbolsCompared += <f64>(matched - from);
  if (length >= end) return false;

  const count = <i32>min<i64>(available - length, symbolsIn(31));
  earlierTail = tailOf(cutAtTerminator(wordAt(earlierOrigin, length)), count);
  laterTail = tailOf(cutAtTerminator(wordAt(laterOrigin, length)), count);
  return true;
}
