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

  @inline at(index: i32): Run {
    return beside(this.first, index);
  }

  /** The last run whose heads start at or before a position, if that holds it. */
  holding(position: i64): Run | null {
    let after = 0;
    for (let end = this.count; after < end;) {
      const middle = (after + end) >> 1;
      if (this.at(middle).head <= position) after = middle + 1;
      else end = middle;
    }
    return after > 0 && position < this.at(after - 1).end ? this.at(after - 1) : null;
  }
}

/**
 * Finds the runs among `count` seeds from `from` on that spare the table at least `leastSpared`
 * seeds. A period shows as the distance to a k-mer's last occurrence. The heads start `step` symbols
 * later, so that a head and its repetitions also agree in the `step` symbols before them.
 * `queries` and `again` are two views of the queries.
 */
export function findRuns(
  queries: View,
  again: View,
  from: i64,
  count: i32,
  shape: KmerShape,
  step: i32,
  leastSpared: i32,
): Runs {
  const runs = create<Runs>();
  runs.first = changetype<Run>(createSlots<u8>((count / leastSpared + 1) * offsetof<Run>()));
  const slotCount = min(RECENT_SLOTS, 4 * count);
  // The offset of a k-mer's last occurrence, plus 1.
  const recent: Slots<i32> = createSlots<i32>(slotCount);
  recent.clear(slotCount);
  const symbols = queries.near.addressOf(from);
  const k = shape.k;
  // A repeat that proved too short is not measured again.
  let shortPeriod = 0;
  let shortEnd: i64 = 0;
  for (let offset = 0; offset < count; offset++) {
    const kmer = symbols + offset;
    if (hasZero(shape, kmer)) continue;
    const slot = below(hashAt(shape, kmer), slotCount);
    const period = offset + 1 - recent[slot];
    recent[slot] = offset + 1;
    if (period > offset || matchAfter(kmer, kmer - period, k) < k) continue;
    const position = from + offset;
    if (period == shortPeriod && position < shortEnd) continue;
    const end = position + matchViews(queries, position, again, position - period, i64.MAX_VALUE);
    const head = position + step;
    if (end - k + 1 - (head + period) < max(leastSpared, period)) {
      if (end > shortEnd) {
        shortPeriod = period;
        shortEnd = end;
      }
      continue;
    }
    const run = runs.at(runs.count++);
    run.head = head;
    run.end = end;
    run.period = period;
    run.knownFrom = run.knownTo = run.diagonal = 0;
    offset = <i32>min<i64>(count, end - k - from);
  }
  return runs;
}
