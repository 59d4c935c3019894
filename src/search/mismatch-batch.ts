/**
 * Patterns that wait to be searched with mismatches, and come back in the order given. There are two
 * ways to their hits, and both give the same.
 *
 * - Backtracking in the rows (`spellings.ts`) costs a pattern thousands of lookups, but hardly more
 *   in a larger index, and finds all copies of a repeat at once.
 * - A pass of the text past the seeds of the whole batch (`seeds/`) costs a pattern far less, once the
 *   text is being read anyway.
 *
 * Estimates choose. A pattern whose seeds lie in a repeat is *retired* from the pass once it has cost as
 * much there as backtracking would, and then takes that way.
 */
import { Monitor } from '../../core/monitor.js';
import { Arena, createRegion } from '../../core/runtime/kernel.js';
import { KIB } from '../../core/sizes.js';
import type { ParsedRecord } from '../input/reading.js';
import type { Store } from '../store/store.js';
import { HIT_BYTES, HitList, SequenceLocator } from './hit-list.js';
import { shareWithMismatches, type SearchMemory } from './memory.js';
import type { BatchOptions, Hit } from './options.js';
import { Searcher } from './searcher.js';
import { Coding } from './seeds/coding.js';
import { Pass, type PassShape, type PassSink } from './seeds/pass.js';
import { CANDIDATE_COST } from './seeds/plan.js';
import { SeedTable } from './seeds/table.js';

/** What is to be asked of each pattern: `count`, or `locate` in any order, or in order. */
export type Wanted = 'counts' | 'places' | 'hits';

export interface Numbered extends ParsedRecord {
  /** In its batch. */
  number: number;
}

/** Thresholds that tests lower, so that a tiny index reaches every path. */
export interface MismatchTuning extends Partial<PassShape> {
  /** Stands for every query's cost in the rows. */
  rowsCost?: number;
  /** Stands for that cost, where it decides when a query is retired. */
  retiringCost?: number;
  listCapacity?: number;
  mostPatterns?: number;
}

const PASS_SHAPE = { pieceSymbols: 128 * KIB, hitCapacity: 16 * KIB, threadCost: 0.5e9 };

/** With so many candidates for each symbol, a larger batch would save nothing, and miss the cache more. */
const MAX_CANDIDATES = 1;

/** What a waiting pattern takes beside its bytes. */
const PATTERN_BYTES = 160;
const HITS_PER_PAUSE = 1 << 14;

interface Waiting {
  /** A character is a byte. */
  name: string;
  symbols: string;
  /** Once it is folded. */
  length: number;
  isInRows: boolean;
  count: number;
}

export class MismatchBatch {
  /** Its caches share the memory with the batch. */
  readonly searcher: Searcher;
  readonly monitor: Monitor;
  private readonly table: SeedTable;
  private readonly pass: Pass;
  private readonly list?: HitList;
  private readonly mostPatterns: number;
  private readonly mostPatternBytes: number;
  private waiting: Waiting[] = [];
  private answered: Waiting[] = [];
  private patternBytes = 0;
  /** Of the patterns in the table. */
  private rowsCost = 0;

  /** It must be closed. */
  constructor(
    private readonly store: Store,
    memory: SearchMemory,
    private readonly options: BatchOptions & { mismatches: number },
    private readonly wanted: Wanted,
    private readonly tuning: MismatchTuning = {},
  ) {
    const shares = shareWithMismatches(memory, options.threads);
    this.searcher = new Searcher(store, shares.searcher);
    const { speller } = this.searcher;
    speller.check(options);
    this.monitor = new Monitor(options, undefined, 'search', 'patterns');
    this.mostPatternBytes = shares.patterns;
    const fitting = Math.min(
      Math.ceil(shares.patterns / PATTERN_BYTES),
      HitList.mostPatterns(store),
    );
    this.mostPatterns = tuning.mostPatterns ?? fitting;
    const { threads } = shares;
    const shape = { ...PASS_SHAPE, threads, mostQueries: 2 * this.mostPatterns, ...tuning };
    const capacity = tuning.listCapacity ?? Math.floor(shares.hits / HIT_BYTES);
    const byteCount = shares.seeds + Pass.bytesFor(shape) + HitList.bytesFor(capacity) + 4 * KIB;
    const arena = new Arena(createRegion(byteCount, { shared: true }));
    const coding = new Coding(store.manifest.symbolCounts, speller.hasWildcards(options));
    this.table = new SeedTable(arena, shares.seeds, coding, options.mismatches, store.text.length);
    this.pass = new Pass(store, this.table, arena, shape);
    if (wanted !== 'counts') this.list = new HitList(store, arena, capacity, options.tmpDir);
  }

  /** Copies the record. Returns whether the batch is full, and must be taken. */
  add({ name, symbols }: ParsedRecord): boolean {
    const { table, tuning } = this;
    const queries = symbols.length > 0 ? this.searcher.queriesOf(symbols, this.options) : [];
    const plans = queries.map((query) => table.planner.plan(query));
    const costs = plans.map((plan) => tuning.rowsCost ?? plan.rowsCost);
    const rowsCost = costs.reduce((sum, cost) => sum + cost, 0);
    const candidates = plans.reduce((sum, plan) => sum + plan.candidates, 0);
    const isInRows = rowsCost < candidates * this.store.text.length * CANDIDATE_COST;
    if (!isInRows) {
      this.rowsCost += rowsCost;
      queries.forEach((query, strand) => {
        const number = 2 * this.waiting.length + strand;
        table.add(number, query, plans[strand], tuning.retiringCost ?? costs[strand]);
      });
    }
    this.waiting.push({
      name: name.toString('latin1'),
      symbols: symbols.toString('latin1'),
      length: queries[0]?.pattern.length ?? 0,
      isInRows,
      count: 0,
    });
    this.patternBytes += PATTERN_BYTES + name.length + symbols.length;
    return this.isFull;
  }

  /** Searches, and empties the batch. Its patterns can be asked about, in order, until the next call. */
  async take(): Promise<Iterable<Numbered>> {
    const { monitor, list } = this;
    const [patterns, { done }] = [this.waiting, monitor];
    if (!this.isFull) monitor.total ??= done + patterns.length;
    const needsPass = this.rowsCost > this.pass.cost;
    [this.answered, this.waiting] = [patterns, []];
    this.patternBytes = this.rowsCost = 0;
    list?.clear();
    try {
      if (needsPass) await this.pass.run(2 * patterns.length, this.sinkFor(patterns));
    } finally {
      this.table.clear();
    }
    for (const [number, pattern] of patterns.entries()) {
      pattern.isInRows ||= !needsPass && pattern.length > 0;
      if (!pattern.isInRows) continue;
      await this.backtrack(number, pattern);
      monitor.done = Math.max(monitor.done, done + number + 1);
      await monitor.pause();
    }
    monitor.done = done + patterns.length;
    for (const sorting = list?.sort(); sorting && !sorting.next().done;) await monitor.pause();
    monitor.report();
    return numbered(patterns);
  }

  count({ number }: Numbered): number {
    return this.answered[number].count;
  }

  locate({ number, symbols }: Numbered): Iterable<Hit> {
    const { isInRows, length } = this.answered[number];
    const isListed = this.wanted === 'hits' || !isInRows;
    return isListed ? this.list!.hitsOf(number, length) : this.searcher.locate(symbols, this.rules);
  }

  async close(): Promise<void> {
    this.list?.close();
    await this.pass.close();
  }

  private get isFull(): boolean {
    const { table } = this;
    const hasRoom =
      this.waiting.length < this.mostPatterns && this.patternBytes < this.mostPatternBytes;
    return !hasRoom || !table.hasRoom || table.candidates > MAX_CANDIDATES;
  }

  /** For the searcher, whose own progress would be one pattern's. */
  private get rules(): BatchOptions {
    return { ...this.options, onProgress: undefined };
  }

  private sinkFor(patterns: Waiting[]): PassSink {
    const { monitor, list, options } = this;
    const { sequences } = this.store;
    const { keepsMirrors } = this.searcher.speller.strandsFor(options);
    const locator = new SequenceLocator(sequences);
    const { done } = monitor;
    return {
      hit: (query, position, mismatches) => {
        const pattern = patterns[query >> 1];
        const isMirror =
          sequences.strands === 2 && sequences.isReverse(locator.moveTo(position).sequence);
        if (isMirror && !keepsMirrors) return;
        pattern.count++;
        // A reverse complement follows its sequence, so they are mirrored at the terminator between them.
        const forward = isMirror ? 2 * locator.start - 1 - position - pattern.length : position;
        list?.add(query >> 1, mismatches, forward, isMirror || query % 2 === 1);
      },
      retire: (query) => void (patterns[query >> 1].isInRows = true),
      pause: (share) => {
        monitor.done = done + Math.floor(share * patterns.length);
        return monitor.pause();
      },
    };
  }

  /** Hits come with the fewest mismatches first, so those past `maxHits` and its ties are not sought. */
  private async backtrack(number: number, pattern: Waiting): Promise<void> {
    const { searcher, rules, wanted } = this;
    const symbols = Buffer.from(pattern.symbols, 'latin1');
    if (wanted === 'counts') pattern.count = searcher.count(symbols, rules);
    if (wanted !== 'hits') return;
    let [count, level] = [0, 0];
    for (const { sequence, start, strand, mismatches = 0 } of searcher.locate(symbols, rules)) {
      if (mismatches > level && count >= (rules.maxHits ?? Infinity)) return;
      level = mismatches;
      this.list!.add(number, level, this.store.sequences.start(sequence) + start, strand === '-');
      if (++count % HITS_PER_PAUSE === 0) await this.monitor.pause();
    }
  }
}

function* numbered(patterns: Waiting[]): Generator<Numbered> {
  for (const [number, { name, symbols }] of patterns.entries()) {
    yield { name: Buffer.from(name, 'latin1'), symbols: Buffer.from(symbols, 'latin1'), number };
  }
}
