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
import { symbolAt, symbolOfCode } from './escapes';
import { headOf } from './heads';
import { Match, blockLength, findMatch, slotFor, vacate } from './match-cache';
import { Run } from './runs';
import { matchPacked } from './scan';
import { blockAt, isResident, wholeText } from './text';
import { isSweeping, noteUse } from './windows';

/** A shorter match in a text in memory is not worth remembering. */
const SHORT_MATCH = 32;

/** A match in a text on disk that goes on for so long is worth two reads to find its start. */
const LONG_MATCH = 256;

/** The symbols of a text in memory that a match looks at before it asks the cache. */
const FIRST_LOOK = 512;

/** A longer lookahead than this is not a PRE. */
const MAX_PREFIX_LENGTH: u32 = 64;

/** The most that one scan takes on, so that it can count in 32 bits. */
const SCAN_SYMBOLS = 1 << 30;

/** No level of the match cache from this one up has been written to. */
let usedLevels = 0;

export let textComparisons: i64 = 0;
export let symbolsCompared: i64 = 0;
export let matchCacheHits: i64 = 0;

/** The outcome: the LCP, each suffix's next symbol, and the larger one's as the tail of a key. */
export let matched: i64 = 0;
export let earlierSymbol: u8 = 0;
export let laterSymbol: u8 = 0;
export let loserTail: u32 = 0;

export function earlierWins(): bool {
  return earlierSymbol <= laterSymbol;
}

/** Counts a look at the text that was taken elsewhere. One that settled nothing comes here next. */
export function countLook(symbolCount: i32, isSettled: bool): void {
  textComparisons += i64(isSettled);
  symbolsCompared += symbolCount;
}

/** Compares two runs' heads as far as their lookaheads go. Returns whether that was enough. */
export function compareLookaheads(earlierRun: i32, laterRun: i32, from: u32): bool {
  const earlier = headOf(earlierRun);
  const later = headOf(laterRun);
  const end = <i64>min(earlier.to, later.to);
  matched = from;
  const isSettled =
    end > matched &&
    scan(earlier.origin, later.origin, <i32>(end - from)) &&
    settle(earlier.origin, later.origin, end);
  const needsText = isSweeping
    ? i32(noteNeed(earlierRun, from, isSettled)) | i32(noteNeed(laterRun, from, isSettled))
    : i32(earlier.to - earlier.from > MAX_PREFIX_LENGTH);
  textComparisons += i64(isSettled && needsText);
  return isSettled;
}

/** Heats a head's chunk, unless its PRE would have done. Returns whether it did. */
function noteNeed(run: i32, from: u32, isSettled: bool): bool {
  const head = headOf(run);
  if (isSettled && matched < <i64>head.from + Run.at(run).prefixLength) return false;
  noteUse(head.positionIn(run) + from);
  return true;
}

/** Carries on in the text where the lookaheads ended. */
export function compareFurther(earlierRun: i32, laterRun: i32): void {
  const earlier = headOf(earlierRun);
  const later = headOf(laterRun);
  const earlierPosition = earlier.positionIn(earlierRun);
  const laterPosition = later.positionIn(laterRun);
  if (isResident) {
    // The cache's slot is a miss of its own, and most of these matches end before it would pay.
    const earlierOrigin = wholeText.origin - earlierPosition * symbolBits;
    const laterOrigin = wholeText.origin - laterPosition * symbolBits;
    if (
      scan(earlierOrigin, laterOrigin, FIRST_LOOK) &&
      settle(earlierOrigin, laterOrigin, i64.MAX_VALUE)
    ) {
      textComparisons++;
      return;
    }
  }
  compareInText(earlierPosition, laterPosition, <u32>matched);
}

/** Takes the outcome from the match cache, if it has one filed near `anchor`. */
export function recall(earlier: i64, later: i64, from: u32, anchor: i64): bool {
  const known = findMatch(slotFor(0, later - earlier, anchor), later - earlier, earlier + from);
  if (!known) return false;
  textComparisons++;
  adopt(known, earlier);
  return true;
}

function adopt(known: Match, earlier: i64): void {
  matchCacheHits++;
  matched = known.end - earlier;
  earlierSymbol = known.earlierSymbol;
  laterSymbol = known.laterSymbol;
  loserTail = known.loserTail;
}

/** Asking every level costs less than one read. */
function recallAtAnyLevel(earlier: i64, diagonal: i64, anchor: i64): bool {
  for (let level = 0; level < usedLevels; level++) {
    const known = findMatch(slotFor(level, diagonal, anchor), diagonal, anchor);
    if (!known) continue;
    adopt(known, earlier);
    return true;
  }
  return false;
}

export function compareInText(earlier: i64, later: i64, from: u32): void {
  matched = from;
  textComparisons++;
  const diagonal = later - earlier;
  const anchor = earlier + from;
  if (!isResident && recallAtAnyLevel(earlier, diagonal, anchor)) return;
  let start = earlier;
  let level = 0;
  for (; ; level++) {
    const known = findMatch(slotFor(level, diagonal, anchor), diagonal, earlier + matched);
    if (known) {
      adopt(known, earlier);
      start = min(start, known.start);
      level--;
      break;
    }
    if (scanAnywhere(earlier, later, matched + blockLength(level), level > 1)) break;
  }
  if (level < 0 || (isResident && level == 0 && matched - from < SHORT_MATCH)) return;
  if (isResident || matched - from >= LONG_MATCH)
    start = extendBack(start, diagonal, anchor - blockLength(level));
  usedLevels = max(usedLevels, level + 1);
  for (; level >= 0; level--) {
    const match = slotFor(level, diagonal, anchor);
    vacate(match, diagonal, earlier + matched);
    match.diagonal = diagonal;
    match.start = start;
    match.end = earlier + matched;
    match.earlierSymbol = earlierSymbol;
    match.laterSymbol = laterSymbol;
    match.loserTail = loserTail;
  }
}

/** Moves a match's start back toward `limit`, so that later comparisons find themselves in it. */
function extendBack(start: i64, diagonal: i64, limit: i64): i64 {
  if (start <= max<i64>(limit, 0)) return start;
  const earlier = isResident ? wholeText : blockAt(start - 1, 0, false);
  const later = isResident ? wholeText : blockAt(start - 1 + diagonal, 1, false);
  const least = max(limit, max(earlier.from, later.from - diagonal));
  const laterOrigin = later.origin - diagonal * symbolBits;
  for (let step = 4 * wordSymbols; step > 0; step >>= 1) {
    for (; start - step >= least; start -= step) {
      const skippedBits = (start - step) * symbolBits;
      if (matchPacked(earlier.origin - skippedBits, laterOrigin - skippedBits, step) < step) break;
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

    earlierSymbol = <u8>symbolAt(earlier + matched, firstCode(wordAt(earlierOrigin, matched)));
    laterSymbol = <u8>symbolAt(later + matched, firstCode(wordAt(laterOrigin, matched)));
    if (earlierSymbol != laterSymbol) {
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
  const length = min(
    matchPacked(earlierOrigin - skippedBits, laterOrigin - skippedBits, count),
    count,
  );
  matched += length;
  symbolsCompared += length;
  return length < count;
}

/** Reads the outcome where a scan stopped, from text that goes up to `end`. Fails on UNKNOWN. */
function settle(earlierOrigin: i64, laterOrigin: i64, end: i64): bool {
  const earlierWord = wordAt(earlierOrigin, matched);
  const laterWord = wordAt(laterOrigin, matched);
  if (firstCode(min(earlierWord, laterWord)) == UNKNOWN) return false;
  earlierSymbol = symbolOfCode[firstCode(earlierWord)];
  laterSymbol = symbolOfCode[firstCode(laterWord)];
  const known = firstSymbols(<i32>min<i64>(end - matched, wordSymbols));
  loserTail = <u32>((cutAfterStop(max(earlierWord, laterWord)) & known) >> 32);
  return true;
}
