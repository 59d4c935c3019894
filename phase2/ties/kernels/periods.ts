/**
 * Skips over periodic text, as Galil and Seiferas's string matching does. In a tandem array or a run
 * of N, every member of a tie matches the pivot at length, each on a diagonal of its own. Remembering
 * matches by diagonal does not help there, and scanning them all would take quadratic time.
 *
 * A *periodic stretch* is a match of the text with itself, whose diagonal is the period. If both sides
 * of a match lie in stretches of one period, and it has lasted a whole period, then it lasts until one
 * of the stretches ends. Those ends are found once, and remembered.
 *
 * A match tries this each time its length has doubled: at each *level*. The period is learnt from
 * overlaps. If two members match one pivot for the length L, and are d <= L / 2 apart, then that
 * string overlaps itself, and d is a period of it. So the members that get no help at a level are more
 * than L / 2 apart, and the scanning for one pivot is linear in the text at each level.
 */
import { Slots } from '../../../core/kernels/slots';
import { beside, create, take } from '../../../core/kernels/memory';
import { Match, Text, scan } from './text';

const LEVEL_COUNT = 40;
const STRETCH_COUNT = 16;
const SIGHTING_BITS = 12;

/** The last member that passed a level against a pivot. */
@unmanaged
class Sighting {
  /** The pivot's position and the level. */
  tag: u64;
  member: i64;
}

@unmanaged
export class Periods {
  /** By level, the period that last helped there. It is a guess, and checked before use. */
  guesses: Slots<i64>;
  /** `STRETCH_COUNT` remembered stretches, and then the two current ones. */
  stretches: Match;
  /** A hash table, by pivot and level. */
  sightings: Sighting;
  /** A diagonal on which the two current stretches are known to match each other, or 0. */
  phaseDiagonal: i64;

  @inline stretch(index: i32): Match {
    return beside(this.stretches, index);
  }

  /** The stretches that were last found for the two sides of a match. */
  @inline get earlier(): Match {
    return this.stretch(STRETCH_COUNT);
  }

  @inline get later(): Match {
    return this.stretch(STRETCH_COUNT + 1);
  }
}

export function createPeriods(): Periods {
  const periods = create<Periods>();
  periods.guesses = Slots.at<i64>(take(8 * LEVEL_COUNT, true));
  periods.stretches = create<Match>(STRETCH_COUNT + 2);
  periods.sightings = create<Sighting>(1 << SIGHTING_BITS);
  return periods;
}

/**
 * Multiplicative hashing. The usual factor, from the golden ratio, would send all Fibonacci numbers to
 * one slot, and those are the diagonals of a Fibonacci string.
 */
export function hashOf(value: u64, bits: i32): i32 {
  return <i32>((value * 0xd1342543de82ef95) >> (64 - bits));
}

/** Moves the end of a match on, if it is in periodic text. Returns whether the match has ended. */
export function skipPeriods(
  periods: Periods,
  text: Text,
  match: Match,
  level: i32,
  isMemberEarlier: bool,
): bool {
  const length = match.end - match.start;
  periods.phaseDiagonal = 0;
  // Try the period that last helped at this level, and else one that an overlap shows.
  let period = periods.guesses[level];
  if (period == 0 || period > length || !findStretches(periods, text, match, period)) {
    period = distanceFromLast(periods, match, level, isMemberEarlier);
    if (period == 0 || 2 * period > length || !findStretches(periods, text, match, period)) {
      return false;
    }
  }
  periods.phaseDiagonal = match.diagonal;
  const hasEnded = endWithStretches(periods, match);
  // It becomes the guess of every level that it has skipped.
  for (let reach = length; reach < match.end - match.start; reach *= 2) {
    periods.guesses[level] = period;
    level++;
  }
  return hasEnded;
}

/**
 * The same with no scan, for a new match that starts in the two current stretches, a whole number of
 * periods off the diagonal on which they match. It too may move the end on and return false: the
 * match then goes on from there.
 */
export function skipKnownPeriods(periods: Periods, match: Match): bool {
  if (periods.phaseDiagonal == 0) return false;
  const period = periods.later.diagonal;
  // As a match, a stretch starts one period after the periodic text does.
  const laterStart = match.start + period;
  if (!periods.later.holds(period, laterStart)) return false;
  if (!periods.earlier.holds(period, laterStart - match.diagonal)) return false;
  const isInPhase = (match.diagonal - periods.phaseDiagonal) % period == 0;
  return isInPhase && endWithStretches(periods, match);
}

/**
 * Takes a match to where the first of the two current stretches ends. Returns whether it ends there
 * too. It goes on only if both stretches end together, with the same symbol.
 */
function endWithStretches(periods: Periods, match: Match): bool {
  const earlier = periods.earlier;
  const later = periods.later;
  const earlierEnd = earlier.end + match.diagonal;
  match.end = min(earlierEnd, later.end);
  // At a stretch's end, `laterCode` breaks the period, and `earlierCode` would have kept it. A side
  // whose stretch goes on keeps the period, so it has the other stretch's `earlierCode`.
  match.earlierCode = earlierEnd == match.end ? earlier.laterCode : later.earlierCode;
  match.laterCode = later.end == match.end ? later.laterCode : earlier.earlierCode;
  return match.earlierCode != match.laterCode || match.laterCode == 0;
}

/** How far the member is from the last one that passed this level against its pivot, or 0. */
function distanceFromLast(periods: Periods, match: Match, level: i32, isMemberEarlier: bool): i64 {
  const earlier = match.start - match.diagonal;
  const member = select<i64>(earlier, match.start, isMemberEarlier);
  const pivot = select<i64>(match.start, earlier, isMemberEarlier);
  const tag = pivot * LEVEL_COUNT + level;
  const sighting = beside(periods.sightings, hashOf(tag, SIGHTING_BITS));
  const distance = sighting.tag == tag ? abs(member - sighting.member) : 0;
  sighting.tag = tag;
  sighting.member = member;
  return distance;
}

/** Finds the stretch of each side. Returns false unless both reach the end of the match so far. */
function findStretches(periods: Periods, text: Text, match: Match, period: i64): bool {
  const start = match.start + period;
  const end = match.end;
  const diagonal = match.diagonal;
  return (
    reaches(periods, text, periods.later, period, start, end) &&
    reaches(periods, text, periods.earlier, period, start - diagonal, end - diagonal)
  );
}

/**
 * Makes `stretch` the one of that period at `start`, and returns whether it lasts up to `least`.
 * Requests come in the order of the text, so mostly it is that stretch already.
 */
function reaches(
  periods: Periods,
  text: Text,
  stretch: Match,
  period: i64,
  start: i64,
  least: i64,
): bool {
  if (!stretch.holds(period, start)) {
    stretch.begin(period, start);
    findStretch(periods, text, stretch, least);
  }
  return stretch.end >= least;
}

/** Finds the end of a stretch that has begun, and remembers it if that is not before `least`. */
function findStretch(periods: Periods, text: Text, stretch: Match, least: i64): void {
  const known = firstKnownFrom(periods, stretch);
  if (known && known.start <= stretch.start) {
    stretch.endAs(known);
    return;
  }
  // If the scan runs into the known stretch, the two are one, and this takes that one's place.
  const hasEnded = scan(text, stretch, known ? known.start : i64.MAX_VALUE);
  if (!hasEnded) stretch.endAs(changetype<Match>(known));
  if (stretch.end < least) return;
  remember(periods.stretches, STRETCH_COUNT, hasEnded ? null : known, stretch);
}

/** The remembered stretch of the same period that holds the start of `stretch`, or else comes next. */
function firstKnownFrom(periods: Periods, stretch: Match): Match | null {
  let first: Match | null = null;
  let firstStart = i64.MAX_VALUE;
  for (let index = 0; index < STRETCH_COUNT && firstStart > stretch.start; index++) {
    const known = periods.stretch(index);
    if (known.diagonal != stretch.diagonal || known.end < stretch.start) continue;
    if (known.start >= firstStart) continue;
    first = known;
    firstStart = known.start;
  }
  return first;
}

/**
 * Keeps a match in `slot`, or if that is null in one of the `count` slots from `first` on. They are
 * replaced by GreedyDual (Young, 1994). A match gets its length as credit, since that is what finding
 * it again would cost. The one with the least credit is evicted, and all the others lose that much.
 */
export function remember(first: Match, count: i32, slot: Match | null, match: Match): void {
  let cheapest = first;
  for (let index = 1; index < count; index++) {
    const other = beside(first, index);
    cheapest = select<Match>(other, cheapest, other.credit < cheapest.credit);
  }
  const rent = cheapest.credit;
  for (let index = 0; index < count; index++) beside(first, index).credit -= rent;
  const target = slot ? slot : cheapest;
  target.copy(match);
  target.credit = <u32>(match.end - match.start);
}
