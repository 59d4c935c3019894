/**
 * Chooses a query's seeds, and estimates what the two ways to its hits cost.
 *
 * Seeds are stretches of the query that do not overlap. If seed i may have e_i mismatches and the sum of
 * all e_i + 1 is over k, a hit with at most k has a seed that is within its own: the pigeonhole principle.
 * Many short seeds find more candidates, and few long ones have more spellings.
 *
 * Costs are nanoseconds. A wrong estimate costs time, and never changes a result.
 */
import type { Coding } from './coding.js';
import type { Query } from './query.js';

/** Of a search for a spelling in the rows, and for each of its symbols. */
const LOOKUP_COST = { fixed: 20_000, symbol: 20 };
/** Of a symbol of the text in a pass, and of a comparison there. */
export const SYMBOL_COST = 4;
export const CANDIDATE_COST = 10;

/** Backtracking reads the text of so few rows, and branches no further. */
export const FEW_ROWS = 16;

/** Each length that a batch uses costs a lookup at every position, so there are few long ones. */
const SEED_LENGTHS = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 12, 16];

/** The starts that are tried for a seed, within its part of the query. */
const TRIED_STARTS = 6;
const MAX_REMEMBERED_BYTES = 1 << 18;

export interface Seed {
  start: number;
  mismatches: number;
  spellings: number;
}

export interface Plan {
  seedLength: number;
  seeds: Seed[];
  /** Of all seeds, at most. */
  spellings: number;
  /** Expected for each symbol of the text. */
  candidates: number;
  /** Of finding it in the rows instead, by backtracking. */
  rowsCost: number;
}

export class Planner {
  private readonly plans = new Map<string, Plan>();
  private rememberedBytes = 0;

  /** A table holds `capacity` spellings, and one query may have `mostSpellings`. */
  constructor(
    private readonly coding: Coding,
    private readonly textLength: number,
    private readonly capacity: number,
    private readonly mostSpellings: number,
  ) {}

  /** A plan depends only on how many codes each symbol matches, so most queries share one. */
  plan(query: Query): Plan {
    const { pattern, mismatches, freeStart, freeEnd } = query;
    const meanings = this.coding.meaningsOf(query.choices);
    const widthAt = (at: number): number => Math.max(1, meanings[pattern[at]].codes.length);
    let shape = `${pattern.length} ${mismatches} ${freeStart} ${freeEnd}`;
    for (let at = 0; at < pattern.length; at++)
      if (widthAt(at) > 1) shape += ` ${at}:${widthAt(at)}`;
    let plan = this.plans.get(shape);
    if (!plan) {
      if ((this.rememberedBytes += shape.length + 256) > MAX_REMEMBERED_BYTES) {
        this.plans.clear();
        this.rememberedBytes = 0;
      }
      this.plans.set(shape, (plan = this.choose(query, widthAt)));
    }
    return plan;
  }

  private choose(query: Query, widthAt: (at: number) => number): Plan {
    const { coding, capacity } = this;
    const { length } = query.pattern;
    const spellingsOf = (start: number, end: number, most: number): number => {
      // How many have each number of mismatches.
      const counts = [1, ...Array<number>(most).fill(0)];
      for (let at = start; at < end; at++) {
        const width = widthAt(at);
        const others = at >= query.freeStart && at < query.freeEnd ? coding.codeCount - width : 0;
        for (let spent = most; spent >= 0; spent--) {
          counts[spent] = counts[spent] * width + (spent > 0 ? counts[spent - 1] * others : 0);
        }
      }
      return counts.reduce((sum, count) => sum + count);
    };
    const rowsCost = this.rowsCost(query, (end) => spellingsOf(0, end, query.mismatches));
    let best: Plan | undefined;
    let leastCost = Infinity;
    for (let seedCount = 1; seedCount <= query.mismatches + 1; seedCount++) {
      for (const seedLength of SEED_LENGTHS) {
        if (seedLength * seedCount > length || seedLength * coding.stepBits > 32) break;
        const seeds = placeSeeds(query, seedCount, seedLength, spellingsOf);
        const spellings = seeds.reduce((sum, seed) => sum + seed.spellings, 0);
        const candidates = spellings / coding.spread ** seedLength;
        // A spelling takes room from other queries, and so pays its share of the pass.
        const cost = candidates * CANDIDATE_COST + (spellings / capacity) * SYMBOL_COST;
        if (best && (cost >= leastCost || spellings > this.mostSpellings)) continue;
        best = { seedLength, seeds, spellings, candidates, rowsCost };
        leastCost = cost;
      }
    }
    return best!;
  }

  /** Every start of a spelling is looked up until its rows are few, and a repeat is followed to its end. */
  private rowsCost({ pattern, mismatches }: Query, spellingsTo: (end: number) => number): number {
    const { spread, codeCount } = this.coding;
    const depth = Math.log(this.textLength / FEW_ROWS) / Math.log(spread);
    const spellings = spellingsTo(Math.min(pattern.length, Math.max(1, Math.ceil(depth))));
    const lookups = 2 * spellings + (mismatches > 0 ? codeCount * pattern.length : 0);
    return lookups * (LOOKUP_COST.fixed + LOOKUP_COST.symbol * pattern.length);
  }
}

/** One seed in each of equal parts, where it has the fewest spellings. They share the mismatches evenly. */
function placeSeeds(
  { pattern, mismatches: most }: Query,
  seedCount: number,
  seedLength: number,
  spellingsOf: (start: number, end: number, most: number) => number,
): Seed[] {
  return Array.from({ length: seedCount }, (_, part) => {
    const [from, to] = [part, part + 1].map((edge) =>
      Math.floor((edge * pattern.length) / seedCount),
    );
    const mismatches = Math.floor((most + 1 + part) / seedCount) - 1;
    const room = to - from - seedLength;
    const steps = Math.min(room, TRIED_STARTS - 1);
    let best: Seed | undefined;
    for (let step = 0; step <= steps; step++) {
      const start = from + Math.floor((room * step) / Math.max(1, steps));
      const spellings = spellingsOf(start, start + seedLength, mismatches);
      if (!best || spellings < best.spellings) best = { start, mismatches, spellings };
    }
    return best!;
  });
}
