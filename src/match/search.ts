/**
 * What a search for matches runs in: the index, the queries, the memory for results, and the progress.
 * As for a finder, the work is a paced generator. It may also wait for a promise, in a pause.
 */
import { mkdtempSync } from 'node:fs';
import os from 'node:os';
import { join, resolve } from 'node:path';
import { attempt } from '../../core/files/files.js';
import { removeTree } from '../../core/files/folders.js';
import { Monitor, unlessAborted } from '../../core/monitor.js';
import type { Paced } from '../../core/paced.js';
import { bitsFor } from '../../core/rows.js';
import { Budget } from '../../core/runtime/budget.js';
import { Arena, createRegion } from '../../core/runtime/kernel.js';
import { PagedArray } from '../../core/spill/paged-array.js';
import { MAX_RUN_RECORDS, ORDER_BYTES, SortedList } from '../../core/spill/sorted-list.js';
import { spillIn, type Spill } from '../../core/spill/spill.js';
import { DecoderResidue } from '../input/content/content-reader.js';
import type { Input } from '../input/sources/options.js';
import type { IndexReader } from '../store/index-reader.js';
import { CollectionStore, Store } from '../store/store.js';
import { resolveRules, type CoverageOptions, type MatchTuning, type Rules } from './options.js';
import { resultBytes } from './plan.js';
import { checkQueries, readQueries } from './queries.js';
import type { Setup } from './task.js';

/** Of the memory for results. A search has at most two lists, five arrays and two caches. */
const SHARES = { list: 1 / 4, array: 1 / 32, cache: 1 / 8 };
const PAGE_BYTES = 2048;

export class Search {
  readonly queries: CollectionStore;
  readonly rules: Rules;
  readonly tuning: MatchTuning;
  /** It counts the positions of the queries. */
  readonly progress: Monitor;
  /** What to wait for in the next pause. */
  awaited?: Promise<unknown>;
  /** What must be ended before the folder is removed. */
  readonly cleanups: (() => Promise<void>)[] = [];
  private readonly resultBytes: number;
  private readonly arena: Arena;
  private readonly spill: Spill;
  private bucketCount = 0;

  constructor(
    readonly store: Store,
    readonly setup: Setup,
    readonly budget: Budget,
    options: CoverageOptions,
  ) {
    this.rules = setup.rules;
    this.tuning = setup.tuning;
    this.queries = new CollectionStore(setup.folder, setup.queries);
    const progress = (this.progress = new Monitor(options, setup.queries.rowCount, 'search'));
    progress.shareDone = () => progress.done / setup.queries.rowCount;
    this.resultBytes = resultBytes(budget);
    this.arena = new Arena(createRegion(this.resultBytes));
    this.spill = spillIn(setup.folder);
    store.cacheSizes.sequences = store.cacheSizes.names = SHARES.cache * this.resultBytes;
  }

  *wait<T>(promise: Promise<T>): Paced<never, T> {
    let value!: T;
    this.awaited = promise.then((settled) => (value = settled));
    yield;
    return value;
  }

  /** Records of doubles, all 0 at first, in any number. */
  array(fieldCount: number): PagedArray {
    const recordBytes = 8 * fieldCount;
    const { pageShift = bitsFor(PAGE_BYTES / recordBytes) - 1, pageSlots } = this.tuning;
    const slotCount =
      pageSlots ?? 2 ** (bitsFor((SHARES.array * this.resultBytes) / PAGE_BYTES) - 1);
    const layout = { recordBytes, pageShift, slotCount };
    return new PagedArray(this.spill, this.bucketCount++, this.arena, layout);
  }

  sortedList(fieldCount: number): SortedList {
    const merged = this.array(fieldCount);
    const affordable = (SHARES.list * this.resultBytes) / (8 * fieldCount + ORDER_BYTES);
    const capacity = this.tuning.runRecords ?? Math.min(Math.floor(affordable), MAX_RUN_RECORDS);
    const shape = { fieldCount, capacity };
    return new SortedList(this.spill, this.bucketCount++, this.arena, merged, shape);
  }

  async close(): Promise<void> {
    for (const cleanUp of this.cleanups) await cleanUp();
    this.spill.close();
    this.queries.close();
  }
}

function makeFolder(parent = os.tmpdir()): string {
  const make = (): string => mkdtempSync(join(resolve(parent), 'egsa-match-'));
  return attempt('write temporary files to', parent, make);
}

/** Reads the queries and runs `find`. Its files go when the results end or are abandoned. */
export async function* runSearch<Result>(
  index: Pick<IndexReader, 'folder'>,
  input: Input,
  options: CoverageOptions,
  find: (search: Search) => Paced<Result, unknown>,
  tuning: MatchTuning = {},
): AsyncGenerator<Result, void> {
  const { signal } = options;
  signal?.throwIfAborted();
  const budget = new Budget(options);
  if (budget.cutback) options.onWarning?.(budget.cutback);
  const store = new Store(index.folder);
  let folder: string | undefined;
  let search: Search | undefined;
  const removeFolder = (): void => void (folder && removeTree(folder));
  // A command exits at once when the reader of its output has gone.
  process.once('exit', removeFolder);
  try {
    // It reads no rows, so the whole budget is its own. But one least memory holds for every reader.
    store.share(budget);
    const rules = resolveRules(store.manifest, options);
    folder = makeFolder(options.tmpDir);
    const { memoryBytes, threads } = budget;
    const residue = new DecoderResidue();
    const queries = await readQueries(input, folder, { ...options, memoryBytes, threads, residue });
    checkQueries(queries, store.manifest, rules, options);
    const setup = { indexFolder: resolve(index.folder), folder, queries, rules, tuning };
    search = new Search(store, setup, budget.holding(residue.excessBytes), options);
    const { progress } = search;
    for (const result of find(search)) {
      if (result !== undefined) yield result;
      if (search.awaited) await unlessAborted(search.awaited, signal);
      search.awaited = undefined;
      if (progress.isDue || signal?.aborted) await progress.pause();
    }
    progress.done = queries.rowCount;
    progress.report();
    signal?.throwIfAborted();
  } finally {
    await search?.close();
    store.close();
    process.off('exit', removeFolder);
    removeFolder();
  }
}
