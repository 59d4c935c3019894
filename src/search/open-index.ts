/** The library's open index: the store's reader, with searches. Calls go to the disk, so its memory does not depend on the index. */
import { setImmediate as nextTurn } from 'node:timers/promises';
import { Budget, type Resources } from '../../core/runtime/budget.js';
import { checkWhole } from '../../core/checks.js';
import { EgsaError } from '../../core/errors.js';
import { Monitor } from '../../core/monitor.js';
import type { ParsedRecord } from '../input/reading.js';
import { IndexReader, storeOf } from '../store/index-reader.js';
import type { RowRange } from '../store/rows.js';
import { countInFiles } from './file-counts.js';
import { shareMemory, type SearchMemory } from './memory.js';
import type { MismatchBatch, Numbered, Wanted } from './mismatch-batch.js';
import {
  bytesOf,
  type BatchOptions,
  type Hit,
  type Pattern,
  type SearchOptions,
} from './options.js';
import { Searcher } from './searcher.js';

/** A long call lets the event loop turn once so much time has passed. */
const TURN_MS = 20;

const NO_NAME = Buffer.alloc(0);

export interface PatternHit extends Hit {
  /** Its pattern's place in the array. */
  pattern: number;
}

export interface FileCount {
  /** Its place in the array. */
  pattern: number;
  /** The input file's name, as in `info.sources`. */
  file: string;
  count: number;
}

/**
 * `memory` bounds the caches of searches, which grow only as searches are made, and a compact index's
 * tables. `threads` make the rows of such an index for `rows()`.
 */
export type OpenOptions = Resources;

/** Opens the index that `build` wrote to `folder`. It holds its files until it is closed. */
export async function openIndex(folder: string, options: OpenOptions = {}): Promise<GesaIndex> {
  return new GesaIndex(folder, options);
}

/** For the commands, which search in batches of their own. */
export let searcherOf: (index: GesaIndex) => Searcher;

/** A batch has memory of its own, as much as the index's caches. */
export let startMismatchBatch: (
  index: GesaIndex,
  options: BatchOptions & { mismatches: number },
  wanted: Wanted,
) => Promise<MismatchBatch>;

export class GesaIndex extends IndexReader {
  static {
    searcherOf = (index) => index.#search();
    startMismatchBatch = async (index, options, wanted) => {
      const { MismatchBatch } = await import('./mismatch-batch.js');
      return new MismatchBatch(storeOf(index), index.#memory, options, wanted);
    };
  }

  readonly #memory: SearchMemory;
  #searcher?: Searcher;

  /** `keep` is given the memory beside the store, and returns how much of it is for searches. */
  constructor(
    folder: string,
    resources: Resources = {},
    keep = (byteCount: number): number => byteCount,
  ) {
    const budget = new Budget(resources);
    super(folder);
    try {
      const { memoryBytes, heldBytes } = storeOf(this).shareToScan(budget);
      this.#memory = shareMemory(keep(memoryBytes - heldBytes), this.info);
    } catch (error) {
      super.close();
      throw error;
    }
    storeOf(this).cacheSizes.sequences = this.#memory.table;
  }

  /** How many occurrences `locate` gives. */
  count(pattern: Pattern, options?: SearchOptions): number {
    return this.#search().count(pattern, options);
  }

  /** The `count` of each pattern. Many are counted several times faster this way than one by one. */
  async countAll(patterns: readonly Pattern[], options: BatchOptions = {}): Promise<number[]> {
    checkPatterns('countAll', patterns);
    if (options.mismatches !== undefined) {
      const counts: number[] = [];
      for await (const [batch, found] of this.#batches(patterns, options, 'counts')) {
        for (const record of found) counts.push(batch.count(record));
      }
      return counts;
    }
    const { onProgress, ...rules } = options;
    const searcher = this.#search();
    const batch = searcher.startBatch(rules);
    const total = patterns.length;
    const counts: number[] = [];
    let turnAt = Date.now();
    while (counts.length < total) {
      for (let at = counts.length; at < total; at++) {
        if (batch.add(recordOf(patterns[at]))) break;
      }
      for (const found of batch.take()) counts.push(searcher.count(found.symbols, rules, found));
      // Other calls can run only now, while the batch is empty.
      if (counts.length < total && Math.abs(Date.now() - turnAt) < TURN_MS) continue;
      onProgress?.({ phase: 'search', done: counts.length, total, unit: 'patterns' });
      await nextTurn();
      options.signal?.throwIfAborted();
      turnAt = Date.now();
    }
    return counts;
  }

  /** The counts of each pattern in the input files that have it. */
  async *countByFile(
    patterns: readonly Pattern[],
    options: BatchOptions = {},
  ): AsyncGenerator<FileCount, void> {
    checkPatterns('countByFile', patterns);
    for await (const [pattern, places] of this.#places(patterns, options, 'places')) {
      for (const [file, count] of countInFiles(storeOf(this).sequences, places)) {
        yield { pattern, file: this.info.sources[file].name, count };
      }
    }
  }

  /** The hits of each pattern, as `egsa locate` lists them. With `mismatches`, far faster than one by one. */
  async *locateAll(
    patterns: readonly Pattern[],
    options: BatchOptions = {},
  ): AsyncGenerator<PatternHit, void> {
    checkPatterns('locateAll', patterns);
    const { maxHits, signal } = options;
    if (maxHits !== undefined) checkWhole('--max-hits', maxHits, 1);
    for await (const [pattern, hits] of this.#places(patterns, options, 'hits')) {
      let count = 0;
      for (const hit of hits) {
        signal?.throwIfAborted();
        yield { pattern, ...hit };
        if (++count === maxHits) break;
      }
    }
  }

  /**
   * A pattern's occurrences, read as they are asked for: those with the fewest mismatches first, and
   * then in the order of their rows, a strand at a time.
   */
  locate(pattern: Pattern, options?: SearchOptions): Generator<Hit, void> {
    return this.#search().locate(pattern, options);
  }

  /** The rows whose suffixes start with a pattern. If none does, both ends are where it would sort. */
  range(pattern: Pattern): RowRange {
    return this.#search().range(pattern);
  }

  override close(): void {
    super.close();
    this.#searcher = undefined;
  }

  /** Each pattern's number, with its places. They must be read before the next is asked for. */
  async *#places(
    patterns: readonly Pattern[],
    options: BatchOptions,
    wanted: Wanted,
  ): AsyncGenerator<[number, Iterable<Hit>], void> {
    if (options.mismatches !== undefined) {
      let number = 0;
      for await (const [batch, found] of this.#batches(patterns, options, wanted)) {
        for (const record of found) yield [number++, batch.locate(record)];
      }
      return;
    }
    const monitor = new Monitor(options, patterns.length, 'search', 'patterns');
    const rules = { ...options, onProgress: undefined };
    for (; monitor.done < patterns.length; monitor.done++) {
      await monitor.pause();
      yield [monitor.done, this.locate(patterns[monitor.done], rules)];
    }
    monitor.report();
  }

  async *#batches(
    patterns: readonly Pattern[],
    { mismatches = 0, ...options }: BatchOptions,
    wanted: Wanted,
  ): AsyncGenerator<[MismatchBatch, Iterable<Numbered>], void> {
    options.signal?.throwIfAborted();
    const batch = await startMismatchBatch(this, { ...options, mismatches }, wanted);
    try {
      batch.monitor.total = patterns.length;
      for (const pattern of patterns) {
        const record = recordOf(pattern);
        if (record.symbols.length === 0) throw new EgsaError('usage', 'a pattern cannot be empty');
        if (batch.add(record)) yield [batch, await batch.take()];
      }
      yield [batch, await batch.take()];
    } finally {
      await batch.close();
    }
  }

  #search(): Searcher {
    this.#searcher ??= new Searcher(storeOf(this), this.#memory);
    return this.#searcher;
  }
}

function checkPatterns(method: string, patterns: unknown): void {
  if (!Array.isArray(patterns))
    throw new EgsaError('usage', `${method} needs an array of patterns`);
}

function recordOf(pattern: Pattern): ParsedRecord {
  const { buffer, byteOffset, length } = bytesOf(pattern);
  return { name: NO_NAME, symbols: Buffer.from(buffer, byteOffset, length) };
}
