/**
 * Finds how far the text matches at two positions. Two copies of a stretch bring a request for
 * nearly each of their positions, all on one *diagonal*: the distance between the copies. So each
 * diagonal's last long match is remembered, and a request within it takes constant time.
 */
import { beside, create } from '../../../core/kernels/memory';
import { Periods, createPeriods, hashOf, remember, skipKnownPeriods, skipPeriods } from './periods';
import { Match, Text, scan } from './text';

/** A shorter match costs less to scan again than to remember. */
export const SHORT_MATCH = 32;

@unmanaged
export class Matcher {
  text: Text;
  periods: Periods;
  /** A two-way set-associative cache of matches, by diagonal: 2^`pairBits` pairs of slots. */
  table: Match;
  pairBits: i32;
  /** The length at which a match first looks for a period. */
  periodicLength: i32;
  /** Room for the match that is being found. */
  match: Match;
  missCount: i64;

  /**
   * The match of the positions `later - diagonal` and `later`, with its end. It may start before them.
   * It is good until the next call.
   */
  @inline find(diagonal: i64, later: i64, isMemberEarlier: bool): Match {
    const pair = beside(this.table, 2 * hashOf(diagonal, this.pairBits));
    const known = select<Match>(pair, beside(pair, 1), pair.diagonal == diagonal);
    if (known.holds(diagonal, later)) return known;
    this.match.begin(diagonal, later);
    return findAnew(this, pair, known, isMemberEarlier);
  }
}

export function createMatcher(text: Text, pairBits: i32, periodicLength: i32): Matcher {
  const matcher = create<Matcher>();
  matcher.text = text;
  matcher.periods = createPeriods();
  matcher.table = create<Match>(2 << pairBits);
  matcher.pairBits = pairBits;
  matcher.periodicLength = periodicLength;
  matcher.match = create<Match>();
  return matcher;
}

export function missCount(matcher: Matcher): f64 {
  return <f64>matcher.missCount;
}

/** Completes the matcher's match. `known` is the slot of `pair` with its diagonal, if either has it. */
function findAnew(matcher: Matcher, pair: Match, known: Match, isMemberEarlier: bool): Match {
  const match = matcher.match;
  matcher.missCount++;
  const hasDiagonal = known.diagonal == match.diagonal;
  // A match that runs into a known one on its diagonal ends where that does.
  const isKnownAhead = hasDiagonal && match.start < known.start;
  const limit = select<i64>(known.start, i64.MAX_VALUE, isKnownAhead);
  if (skipKnownPeriods(matcher.periods, match)) return match;

  const hasEnded = extend(matcher, limit, isMemberEarlier);
  if (!hasEnded) match.endAs(known);
  else if (match.end - match.start < SHORT_MATCH) return match;
  remember(pair, 2, hasDiagonal ? known : null, match);
  return match;
}

/**
 * Extends the matcher's match to its end. Returns false if it reaches `limit` first. Each time that
 * its length has doubled, which is a *level*, it tries to skip periodic text (periods.ts).
 */
function extend(matcher: Matcher, limit: i64, isMemberEarlier: bool): bool {
  const match = matcher.match;
  for (let level = 0; match.end < limit; level++) {
    const levelEnd = match.start + ((<i64>matcher.periodicLength) << level);
    if (match.end >= levelEnd) continue;
    if (scan(matcher.text, match, min(levelEnd, limit))) return true;
    if (match.end == limit) break;
    if (skipPeriods(matcher.periods, matcher.text, match, level, isMemberEarlier)) return true;
  }
  return false;
}
