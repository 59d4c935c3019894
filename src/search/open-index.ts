/** The library's open index: the store's reader, with searches. Calls go to the disk, so its memory does not depend on the index. */
import { setImmediate as nextTurn } from 'node:timers/promises';
import { resolveMemory, type Resources } from '../../core/runtime/budget.js';
import { EgsaError } from '../../core/errors.js';
import { IndexReader, storeOf } from '../store/index-reader.js';
import type { RowRange } from '../store/rows.js';
import type { Occurrence } from '../store/sequences.js';
import { shareMemory, type SearchMemory } from './memory.js';
import { Searcher, bytesOf, type Pattern, type SearchOptions } from './searcher.js';

/** A long call lets the event loop turn once so much time has passed. */
const TURN_MS = 20;

/** `memory` bounds the caches of searches, which grow only as searches are made. */
export type OpenOptions = Pick<Resources, 'memory'>;

/** Opens the index that `build` wrote to `folder`. It holds four files until it is closed. */
export async function openIndex(folder: string, options: OpenOptions = {}): Promise<GesaIndex> {
  return new GesaIndex(folder, resolveMemory(options.memory));
}

/** For the commands, which search in batches of their own. */
export let searcherOf: (index: GesaIndex) => Searcher;

export class GesaIndex extends IndexReader {
  static {
    searcherOf = (index) => index.#search();
  }

  readonly #memory: SearchMemory;
  #searcher?: Searcher;

  constructor(folder: string, memoryBytes = resolveMemory(undefined)) {
    super(folder);
    this.#memory = shareMemory(memoryBytes, this.info);
    storeOf(this).cacheSizes.sequences = this.#memory.table;
  }

  /** How many occurrences `locate` gives. */
  count(pattern: Pattern, options?: SearchOptions): number {
    return this.#search().count(pattern, options);
  }

  /** The `count` of each pattern. Many are counted several times faster this way than one by one. */
  async countAll(patterns: readonly Pattern[], options: SearchOptions = {}): Promise<number[]> {
    if (!Array.isArray(patterns))
      throw new EgsaError('usage', 'countAll needs an array of patterns');
    const { onProgress, ...rules } = options;
    const searcher = this.#search();
    const batch = searcher.startBatch(rules);
    const [name, total] = [Buffer.alloc(0), patterns.length];
    const counts: number[] = [];
    let turnAt = Date.now();
    while (counts.length < total) {
      for (let at = counts.length; at < total; at++) {
        const { buffer, byteOffset, length } = bytesOf(patterns[at]);
        if (batch.add({ name, symbols: Buffer.from(buffer, byteOffset, length) })) break;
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

  /** A pattern's occurrences in the order of their rows, a strand at a time, read as they are asked for. */
  locate(pattern: Pattern, options?: SearchOptions): Generator<Occurrence, void> {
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

  #search(): Searcher {
    this.#searcher ??= new Searcher(storeOf(this), this.#memory);
    return this.#searcher;
  }
}
