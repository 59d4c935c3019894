/**
 * Patterns that wait to be searched with mismatches, and come back in the order given. There are two
 * ways to their hits, and both give the same.
 *
 * - Backtracking in the rows (`backtracker.ts`) costs a pattern thousands of lookups, but hardly more
 *   in a larger index, and finds all copies of a repeat at once.
 * - A pass of the text past the seeds of the whole batch (`seeds/`) costs a pattern far less, once the
 *   text is being read anyway.
 *
 * Estimates choose, and either way is left once it has cost as much as the other would. Backtracking is,
 * where the rows are not in the file cache. A pattern is *retired* from the pass if its seeds lie in a repeat.
 */
import { Monitor } from '../../core/monitor.js';
import type { Paced } from '../../core/paced.js';
import { Arena, createRegion } from '../../core/runtime/kernel.js';
import { KIB } from '../../core/sizes.js';
import type { ParsedRecord } from '../input/reading.js';
import type { Store } from '../store/store.js';
import { Cutoff, HIT_BYTES, HitList, SequenceLocator, type Listed } from './hit-list.js';
import { shareWithMismatches, type SearchMemory } from './memory.js';
import type { BatchOptions, Hit } from './options.js';
import { Searcher } from './searcher.js';
import { Coding } from './seeds/coding.js';
import { Pass, type PassShape, type PassSink } from './seeds/pass.js';
import { CANDIDATE_COST } from './seeds/plan.js';
import type { Query } from './seeds/query.js';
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
  passCost?: number;
  listCapacity?: number;
  mostPatterns?: number;
}

/** A worker pays for its start within one pass of `chrx`, 70M symbols, even for ten patterns. */
const PASS_SHAPE = { pieceSymbols: 128 * KIB, hitCapacity: 16 * KIB, threadCost: 0.2e9 };

/** With so many candidates for each symbol, a larger batch would save nothing, and miss the cache more. */
const MAX_CANDIDATES = 1;

/** What a waiting pattern takes beside its bytes. */
const PATTERN_BYTES = 256;
const HITS_PER_PAUSE = 1 << 14;

interface Waiting extends Listed {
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
  /** The patterns of the batches before that one. */
  private earlierCount = 0;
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
    const queries = symbols.length > 0 ? this.queriesOf(symbols) : [];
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
      number: this.waiting.length,
      name: name.toString('latin1'),
      symbols: symbols.toString('latin1'),
      length: queries[0]?.pattern.length ?? 0,
      isInRows,
      count: 0,
      cutoff: undefined,
    });
    this.patternBytes += PATTERN_BYTES + name.length + symbols.length;
    return this.isFull;
  }

  /** Searches, and empties the batch. Its patterns can be asked about, in order, until the next call. */
  async take(): Promise<Iterable<Numbered>> {
    const { monitor, list, tuning } = this;
    const patterns = this.waiting;
    const done = (this.earlierCount += this.answered.length);
    if (!this.isFull) monitor.total ??= done + patterns.length;
    const [rowsCost, passCost] = [this.rowsCost, tuning.passCost ?? this.pass.cost];
    [this.answered, this.waiting] = [patterns, []];
    this.patternBytes = this.rowsCost = 0;
    list?.clear();
    const inTable = patterns.filter(({ isInRows, length }) => !isInRows && length > 0);
    const deadline = performance.now() + passCost / 1e6;
    try {
      if (
        inTable.length > 0 &&
        !(rowsCost <= passCost && (await this.backtrack(inTable, deadline)))
      ) {
        list?.clear();
        for (const pattern of inTable) this.startOver(pattern);
        await this.pass.run(2 * patterns.length, this.sinkFor(patterns));
      }
    } finally {
      this.table.clear();
    }
    // Places in any order need no list: `locate` reads them from the rows.
    if (this.wanted !== 'places') await this.backtrack(patterns.filter(({ isInRows }) => isInRows));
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

  private get mostHits(): number | undefined {
    return this.wanted === 'hits' ? this.options.maxHits : undefined;
  }

  /** Due before each way, since the last may have found some of the same hits. */
  private startOver(pattern: Waiting): void {
    pattern.count = 0;
    if (this.mostHits) pattern.cutoff = new Cutoff(this.mostHits);
  }

  private queriesOf(symbols: Buffer): Query[] {
    const { backtracker, speller } = this.searcher;
    return backtracker.queries(speller.fold(symbols), this.options);
  }

  private sinkFor(patterns: Waiting[]): PassSink {
    const { monitor, list, options } = this;
    const { sequences } = this.store;
    const { keepsMirrors } = this.searcher.speller.strandsFor(options);
    const locator = new SequenceLocator(sequences);
    return {
      hit: (query, position, mismatches) => {
        const pattern = patterns[query >> 1];
        const isMirror =
          sequences.strands === 2 && sequences.isReverse(locator.moveTo(position).sequence);
        if (isMirror && !keepsMirrors) return;
        pattern.count++;
        // A reverse complement follows its sequence, so they are mirrored at the terminator between them.
        const forward = isMirror ? 2 * locator.start - 1 - position - pattern.length : position;
        list?.add(pattern, mismatches, forward, isMirror || query % 2 === 1);
      },
      retire: (query) => void (patterns[query >> 1].isInRows = true),
      pause: (share) => {
        monitor.done = Math.max(
          monitor.done,
          this.earlierCount + Math.floor(share * patterns.length),
        );
        return monitor.pause();
      },
    };
  }

  /** Returns whether it has answered them all by the deadline. */
  private async backtrack(patterns: Waiting[], deadline = Infinity): Promise<boolean> {
    const { monitor } = this;
    for (const pattern of patterns) {
      for (const steps = this.seekInRows(pattern); !steps.next().done;) {
        await monitor.pause();
        if (performance.now() > deadline) return false;
      }
      monitor.done = Math.max(monitor.done, this.earlierCount + pattern.number + 1);
    }
    return true;
  }

  /** Hits come with the fewest mismatches first, so those past `maxHits` and its ties are not sought. */
  private *seekInRows(pattern: Waiting): Paced<never> {
    const { searcher, rules, list } = this;
    const { sequences } = this.store;
    const { length } = pattern;
    const queries = this.queriesOf(Buffer.from(pattern.symbols, 'latin1'));
    const most = this.mostHits ?? Infinity;
    this.startOver(pattern);
    for (const matches of searcher.backtracker.match(queries, rules, () => pattern.count >= most)) {
      if (!matches) {
        yield;
      } else if (!list) {
        pattern.count += searcher.countOf([matches], length, rules);
      } else {
        for (const { sequence, start, strand } of searcher.occurrences([matches], length, rules)) {
          list.add(pattern, matches.mismatches!, sequences.start(sequence) + start, strand === '-');
          if (++pattern.count % HITS_PER_PAUSE === 0) yield;
        }
      }
    }
    yield;
  }
}

function* numbered(patterns: Waiting[]): Generator<Numbered> {
  for (const { number, name, symbols } of patterns) {
    yield { name: Buffer.from(name, 'latin1'), symbols: Buffer.from(symbols, 'latin1'), number };
  }
}
