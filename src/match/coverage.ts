/** How many symbols of each query lie in some match with each genome. */
import type { Paced } from '../../core/paced.js';
import { Arena, createRegion } from '../../core/runtime/kernel.js';
import type { PagedArray } from '../../core/spill/paged-array.js';
import type { SortedList } from '../../core/spill/sorted-list.js';
import { Genomes } from '../scan/genomes.js';
import type { SequenceCursor } from '../store/sequence-cursor.js';
import { searchBatches } from './batches.js';
import { Field, RESULT_FIELDS } from './kernels/constants.js';
import { coveringStretches, maximalMatches } from './matches.js';
import { planPresence } from './plan.js';
import { GATHERING_BYTES, gatherParts, suitsPresence } from './presence.js';
import type { Search } from './search.js';

/** It is valid until the next. */
export interface FoundCoverage {
  /** It stands at the query. */
  query: SequenceCursor;
  genome: number;
  covered: number;
}

/** What is kept for each genome: where its last stretch ends, and its symbols of the current query. */
const [REACH, COVERED] = [0, 1];
const STRETCHES_PER_PAUSE = 4096;

/** Adds up stretches, which must come query by query, and a genome's in the order of their starts. */
class Tally {
  private readonly result: FoundCoverage;
  private readonly genomes: PagedArray;
  /** The genomes that cover some of the current query. */
  private readonly met: PagedArray;
  private metCount = 0;
  private readonly ranking: SortedList;

  constructor(search: Search) {
    this.result = { query: search.queries.sequences.walk(), genome: 0, covered: 0 };
    this.genomes = search.array(2);
    this.met = search.array(1);
    this.ranking = search.sortedList(2);
  }

  /** If so, `endQuery` is due before a stretch that starts there is added. */
  isPastQuery(position: number): boolean {
    return position > this.result.query.end;
  }

  add(start: number, end: number, genome: number): void {
    const { genomes } = this;
    if (this.metCount === 0) this.result.query.advanceTo(start);
    const gain = end - Math.max(start, genomes.get(genome, REACH));
    if (gain <= 0) return;
    const covered = genomes.get(genome, COVERED);
    if (covered === 0) this.met.set(this.metCount++, 0, genome);
    genomes.set(genome, REACH, end);
    genomes.set(genome, COVERED, covered + gain);
  }

  /** The query's genomes: those that cover most first, and equal ones in the index's order. */
  *endQuery(): Paced<FoundCoverage> {
    const { genomes, ranking, result } = this;
    ranking.clear();
    for (let at = 0; at < this.metCount; at++) {
      const genome = this.met.get(at);
      ranking.add(-genomes.get(genome, COVERED), genome);
      genomes.set(genome, COVERED, 0);
      if ((at + 1) % STRETCHES_PER_PAUSE === 0) yield;
    }
    this.metCount = 0;
    yield* ranking.sort();
    for (let rank = 0; rank < ranking.count; rank++) {
      result.covered = -ranking.get(rank, 0);
      result.genome = ranking.get(rank, 1);
      yield result;
    }
  }
}

export function* genomeCoverage(search: Search): Paced<FoundCoverage> {
  const tally = new Tally(search);
  yield* (suitsPresence(search) ? tallyKmers : tallyMatches)(search, tally);
  yield* tally.endQuery();
}

function* tallyMatches(search: Search, tally: Tally): Paced<FoundCoverage> {
  const genomes = new Genomes(search.store, search.rules.byFile);
  const isLimited = search.rules.maxOccurrences < Infinity;
  let count = 0;
  for (const match of isLimited ? maximalMatches(search) : coveringStretches(search)) {
    if (match === undefined || ++count % STRETCHES_PER_PAUSE === 0) yield;
    if (match === undefined) continue;
    if (tally.isPastQuery(match.start)) yield* tally.endQuery();
    const { sequence } = 'target' in match ? match.target : match;
    tally.add(match.start, match.end, genomes.of(sequence));
  }
}

function* tallyKmers(search: Search, tally: Tally): Paced<FoundCoverage> {
  const { store, queries, rules, tuning } = search;
  const desk = { store, queries, rules, tuning, arena: new Arena(createRegion(GATHERING_BYTES)) };
  for (const batch of searchBatches(search, planPresence(search, search.budget))) {
    yield;
    if (batch === undefined) continue;
    for (const results of gatherParts(desk, batch, batch.paths)) {
      for (let at = 0; at < results.length; at += RESULT_FIELDS) {
        const start = results[at + Field.Start];
        if (tally.isPastQuery(start)) yield* tally.endQuery();
        tally.add(start, start + results[at + Field.Length], results[at + Field.Value]);
      }
      yield;
    }
  }
}
