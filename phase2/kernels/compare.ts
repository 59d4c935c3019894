/**
 * Compares two suffixes in the text, from a length that they are known to share. The `earlier` one
 * comes first in the text, and is the smaller if both end together.
 */
import {
  UNKNOWN,
  cutAfterStop,
  firstCode,
  firstSymbols,
  symbolBits,
  wordAt,
  wordSymbols,
} from '../../core/kernels/packed';
import { symbolAt } from './escapes';
import { blockLength, slotFor } from './match-cache';
import { matchPacked } from './scan';
import { Span, blockAt, isResident, wholeText } from './text';
import { isSweeping, noteUse } from './windows';

/** Text in memory is quicker to go through than the match cache is to ask, up to this many symbols. */
const QUICK_SYMBOLS = 160;

/** The most that one scan takes on, so that it can count in 32 bits. */
const SCAN_SYMBOLS = 1 << 30;

/** All comparisons here, and those of them that went past the heads' own spans. */
export let tieCount: i64 = 0;
export let textComparisons: i64 = 0;
export let symbolsCompared: i64 = 0;
export let matchCacheHits: i64 = 0;

/** The outcome: the LCP, the order, and the larger suffix's next symbols as the tail of a key. */
export let matched: i64 = 0;
export let earlierWins = false;
export let loserTail: u32 = 0;

/** Tries the text that came with two heads first. */
export function compareInSpans(earlierSpan: Span, earlier: i64, laterSpan: Span, later: i64, from: u32): void {
  matched = from;
  if (isSweeping) {
    noteUse(earlier + from);
    noteUse(later + from);
  }
  const isAtHand = earlierSpan.holds(earlier + from) && laterSpan.holds(later + from);
  if (isAtHand && scan(earlierSpan, earlier, laterSpan, later, SCAN_SYMBOLS, false)) tieCount++;
  else compareInText(earlier, later, <u32>matched);
}

export function compareInText(earlier: i64, later: i64, from: u32): void {
  matched = from;
  tieCount++;
  textComparisons++;
  if (isResident && scan(wholeText, earlier, wholeText, later, QUICK_SYMBOLS, true)) return;
  followLongMatch(earlier, later);
}

function followLongMatch(earlier: i64, later: i64): void {
  const diagonal = later - earlier;
  const anchor = earlier + matched;
  let start = earlier;
  let level = 0;
  for (; ; level++) {
    const known = slotFor(level, diagonal, anchor);
    if (known.covers(diagonal, earlier + matched)) {
      matchCacheHits++;
      matched = known.end - earlier;
      earlierWins = known.earlierWins;
      loserTail = known.loserTail;
      start = min(start, known.start);
      level--;
      break;
    }
    if (scanAnywhere(earlier, later, matched + blockLength(level), level > 1)) break;
  }
  if (level >= 0 && isResident) start = extendBack(start, diagonal, anchor - blockLength(level));
  for (; level >= 0; level--) {
    const match = slotFor(level, diagonal, anchor);
    match.diagonal = diagonal;
    match.start = start;
    match.end = earlier + matched;
    match.earlierWins = earlierWins;
    match.loserTail = loserTail;
  }
}

/** Moves a match's start back toward `limit`, so that later comparisons find themselves in it. */
function extendBack(start: i64, diagonal: i64, limit: i64): i64 {
  for (let step = 4 * wordSymbols; step > 0; step >>= 1) {
    while (start - step >= max<i64>(limit, 0)) {
      const topBit = wholeText.origin - (start - step) * symbolBits;
      if (matchPacked(topBit, topBit - diagonal * symbolBits, step) < step) break;
      start -= step;
    }
  }
  return start;
}

/** Scans until `matched` reaches `limit`, reading what it must. Returns whether the match ended. */
function scanAnywhere(earlier: i64, later: i64, limit: i64, isLongMatch: bool): bool {
  while (matched < limit) {
    const earlierSpan = isResident ? wholeText : blockAt(earlier + matched, 0, isLongMatch);
    const laterSpan = isResident ? wholeText : blockAt(later + matched, 1, isLongMatch);
    const count = <i32>min<i64>(limit - matched, SCAN_SYMBOLS);
    if (scan(earlierSpan, earlier, laterSpan, later, count, true)) return true;
  }
  return false;
}

/**
 * Extends `matched` by up to `limit` symbols of two spans. Returns whether the match ended. Only
 * in spans of the text itself is UNKNOWN sure to be an escaped symbol.
 */
function scan(earlierSpan: Span, earlier: i64, laterSpan: Span, later: i64, limit: i32, isText: bool): bool {
  const from = matched;
  const available = min(earlierSpan.to - earlier, laterSpan.to - later) - from;
  const count = <i32>min<i64>(available, limit);
  const earlierBit = earlierSpan.origin - (earlier + from) * symbolBits;
  const laterBit = laterSpan.origin - (later + from) * symbolBits;
  const length = min(matchPacked(earlierBit, laterBit, count), count);
  matched = from + length;
  symbolsCompared += length;
  if (length == count) return false;

  const earlierWord = wordAt(earlierBit, length);
  const laterWord = wordAt(laterBit, length);
  let earlierCode = firstCode(earlierWord);
  let laterCode = firstCode(laterWord);
  if (min(earlierCode, laterCode) == UNKNOWN) {
    if (!isText) return false;
    earlierCode = symbolAt(earlier + matched, earlierCode);
    laterCode = symbolAt(later + matched, laterCode);
    if (earlierCode == laterCode) {
      matched++;
      return false;
    }
  }
  earlierWins = earlierCode <= laterCode;
  const known = firstSymbols(<i32>min<i64>(available - length, wordSymbols));
  loserTail = <u32>((cutAfterStop(select<u64>(laterWord, earlierWord, earlierWins)) & known) >> 32);
  return true;
}
