/**
 * The *runs* of a batch: stretches that repeat with some period, such as a homopolymer or an exact
 * satellite. Seed by seed, a run of n symbols against one of m would take nm steps, for n + m matches.
 * So only one period's seeds, the *heads*, go into the table, each standing for all its repetitions,
 * and a run remembers how far the text is known to repeat with it.
 */
import { beside, create, createSlots } from '../../../core/kernels/memory';
import { Slots } from '../../../core/kernels/slots';
import { KmerShape, below, hasZero, hashAt } from './kmer';
import { View, matchAfter, matchViews } from './views';

/** Periods up to about so many symbols are noticed. */
const RECENT_SLOTS = 1 << 16;

/** `RUN_BYTES` long. */
@unmanaged
export class Run {
  /** The first head. */
  head: i64;
  /** The first symbol that breaks the period. It may lie past the batch. */
  end: i64;
  period: i64;
  /** This stretch of the text equals the run, were that endless, `diagonal` symbols further on. */
  knownFrom: i64;
  knownTo: i64;
  diagonal: i64;

  @inline isInPhase(query: i64, text: i64): bool {
    return (text - query - this.diagonal) % this.period == 0;
  }

  /** How many symbols are known to match from a position of the run and one of the text. */
  knownMatch(query: i64, text: i64): i64 {
    if (text >= this.knownTo || text < this.knownFrom || !this.isInPhase(query, text)) return 0;
    return min(this.end - query, this.knownTo - text);
  }

  /** The text is searched in order, so the stretch that reaches furthest is the one to keep. */
  noteMatch(query: i64, text: i64, length: i64): void {
    const inside = min(length, this.end - query);
    if (inside <= 0 || text + inside <= this.knownTo) return;
    if (text > this.knownTo || text < this.knownFrom || !this.isInPhase(query, text)) {
      this.knownFrom = text;
      this.diagonal = text - query;
    }
    this.knownTo = text + inside;
  }
}

/** In the order of their heads. */
@unmanaged
export class Runs {
  first: Run;
  count: i32;
  /** A stretch is a run only if it spares the table so many seeds. */
  leastSpared: i32;
  /** By a k-mer's hash, the offset of its last occurrence, plus 1. */
  recent: Slots<i32>;
  recentCount: i32;
  /** A repeat that proved too short, and is not measured again. */
  shortPeriod: i32;
  shortEnd: i64;

  @inline at(index: i32): Run {
    return beside(this.first, index);
  }

  /** How many have their first head at or before a position. */
  countUpTo(position: i64): i32 {
    let after = 0;
    for (let end = this.count; after < end;) {
      const middle = (after + end) >> 1;
      if (this.at(middle).head <= position) after = middle + 1;
      else end = middle;
    }
    return after;
  }

  /** The last of those, if it holds the position. */
  holding(position: i64): Run | null {
    const count = this.countUpTo(position);
    return count > 0 && position < this.at(count - 1).end ? this.at(count - 1) : null;
  }
}

export function createRuns(seedCount: i32, leastSpared: i32): Runs {
  const runs = create<Runs>();
  runs.first = changetype<Run>(createSlots<u8>((seedCount / leastSpared + 1) * offsetof<Run>()));
  runs.leastSpared = leastSpared;
  runs.recentCount = min(RECENT_SLOTS, 4 * seedCount);
  runs.recent = createSlots<i32>(runs.recentCount);
  runs.recent.clear(runs.recentCount);
  return runs;
}

/**
 * Finds the runs among the seeds from offset `first` up to `end` of the batch at `start`. A period
 * shows as the distance to a k-mer's last occurrence. The heads start `step` symbols later, so that a
 * head and its repetitions also agree in the `step` symbols before them. `queries` and `again` are two
 * views of the queries.
 */
export function findRuns(
  runs: Runs,
  queries: View,
  again: View,
  start: i64,
  first: i32,
  end: i32,
  shape: KmerShape,
  step: i32,
): void {
  const symbols = queries.near.addressOf(start);
  const recent = runs.recent;
  const k = shape.k;
  const sparedEnd = runs.count > 0 ? runs.at(runs.count - 1).end - k + 1 - start : 0;
  for (let offset = <i32>min<i64>(end, max<i64>(first, sparedEnd)); offset < end; offset++) {
    const kmer = symbols + offset;
    if (inline.always(hasZero(shape, kmer))) continue;
    const slot = below(inline.always(hashAt(shape, kmer)), runs.recentCount);
    const period = offset + 1 - recent[slot];
    recent[slot] = offset + 1;
    if (period > offset || inline.always(matchAfter(kmer, kmer - period, k)) < k) continue;
    const position = start + offset;
    if (period == runs.shortPeriod && position < runs.shortEnd) continue;
    const length = matchViews(queries, position, again, position - period, i64.MAX_VALUE);
    if (length - k + 1 - step - period < max(runs.leastSpared, period)) {
      if (position + length > runs.shortEnd) {
        runs.shortPeriod = period;
        runs.shortEnd = position + length;
      }
      continue;
    }
    const run = runs.at(runs.count++);
    run.head = position + step;
    run.end = position + length;
    run.period = period;
    run.knownFrom = run.knownTo = run.diagonal = 0;
    offset = <i32>min<i64>(end, offset + length - k);
  }
}
