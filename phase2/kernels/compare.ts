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
import { headOf } from './heads';
import { lcpOf } from './keys';
import { copyBytes, noteReach } from './lookahead';
import { blockLength, findMatch, slotFor, vacate } from './match-cache';
import { matchPacked } from './scan';
import { blockAt, isResident, wholeText } from './text';
import { isSweeping, noteUse } from './windows';

/** A match that ends within this many symbols of the text is not worth remembering. */
const SHORT_MATCH = 96;

/** The most that one scan takes on, so that it can count in 32 bits. */
const SCAN_SYMBOLS = 1 << 30;

export let textComparisons: i64 = 0;
export let symbolsCompared: i64 = 0;
export let matchCacheHits: i64 = 0;

/** The outcome: the LCP, the order, and the larger suffix's next symbols as the tail of a key. */
export let matched: i64 = 0;
export let earlierWins = false;
export let loserTail: u32 = 0;

/** Keeps the loads that start cache misses early from being optimised away. */
let touchedSum: u32 = 0;

/** Compares two runs' heads: in their lookaheads as far as those go, and then in the text. */
export function compareHeads(earlierRun: i32, laterRun: i32, from: u32): void {
  const earlier = headOf(earlierRun);
  const later = headOf(laterRun);
  const count = <i32>max<i64>(0, <i64>min(earlier.to, later.to) - from);
  matched = from;
  if (isSweeping) {
    noteUse(earlier.positionIn(earlierRun) + from);
    noteUse(later.positionIn(laterRun) + from);
  }
  if (count > 0 && scan(earlier.origin, later.origin, count) && settle(earlier.origin, later.origin, <i64>from + count)) {
    textComparisons += i64(copyBytes > 0 || isSweeping);
  } else {
    compareInText(earlier.positionIn(earlierRun), later.positionIn(laterRun), <u32>matched);
  }
  noteReach(matched - lcpOf(max(earlier.key, later.key)));
}

export function compareInText(earlier: i64, later: i64, from: u32): void {
  matched = from;
  textComparisons++;
  const diagonal = later - earlier;
  const anchor = earlier + from;
  if (isResident) {
    // Both texts and the cache's slot are far away. Ask for all three before waiting for any.
    const earlierBit = wholeText.origin - anchor * symbolBits;
    const laterBit = earlierBit - diagonal * symbolBits;
    const slot = slotFor(0, diagonal, anchor);
    touchedSum += load<u8>(<usize>(earlierBit >> 3)) + load<u8>(<usize>(laterBit >> 3)) + slot.loserTail;
  }
  let start = earlier;
  let level = 0;
  for (; ; level++) {
    const known = findMatch(slotFor(level, diagonal, anchor), diagonal, earlier + matched);
    if (known) {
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
  if (level < 0 || (isResident && level == 0 && matched - from < SHORT_MATCH)) return;
  if (isResident) start = extendBack(start, diagonal, anchor - blockLength(level));
  for (; level >= 0; level--) {
    const match = slotFor(level, diagonal, anchor);
    vacate(match, diagonal, earlier + matched);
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
    const earlierOrigin = earlierSpan.origin - earlier * symbolBits;
    const laterOrigin = laterSpan.origin - later * symbolBits;
    const end = min(earlierSpan.to - earlier, laterSpan.to - later);
    const count = <i32>min<i64>(min(end, limit) - matched, SCAN_SYMBOLS);
    if (!scan(earlierOrigin, laterOrigin, count)) continue;
    if (settle(earlierOrigin, laterOrigin, end)) return true;

    const earlierSymbol = symbolAt(earlier + matched, firstCode(wordAt(earlierOrigin, matched)));
    const laterSymbol = symbolAt(later + matched, firstCode(wordAt(laterOrigin, matched)));
    if (earlierSymbol != laterSymbol) {
      earlierWins = earlierSymbol < laterSymbol;
      loserTail = UNKNOWN;
      return true;
    }
    matched++;
  }
  return false;
}

/** Extends `matched` by up to `count` symbols, given the suffixes' origins. Returns whether it stopped. */
function scan(earlierOrigin: i64, laterOrigin: i64, count: i32): bool {
  const skippedBits = matched * symbolBits;
  const length = min(matchPacked(earlierOrigin - skippedBits, laterOrigin - skippedBits, count), count);
  matched += length;
  symbolsCompared += length;
  return length < count;
}

/** Reads the outcome where a scan stopped, from text that goes up to `end`. Fails on UNKNOWN. */
function settle(earlierOrigin: i64, laterOrigin: i64, end: i64): bool {
  const earlierWord = wordAt(earlierOrigin, matched);
  const laterWord = wordAt(laterOrigin, matched);
  if (firstCode(min(earlierWord, laterWord)) == UNKNOWN) return false;
  earlierWins = firstCode(earlierWord) <= firstCode(laterWord);
  const known = firstSymbols(<i32>min<i64>(end - matched, wordSymbols));
  loserTail = <u32>((cutAfterStop(max(earlierWord, laterWord)) & known) >> 32);
  return true;
}
