/**
 * What a finder runs in. A finder is a function of a `Context` and its options. It checks those, and
 * returns its results as a paced generator (`core/paced.ts`), which does the long work.
 */
import { EgsaError } from '../../core/errors.js';
import { drive, type Paced } from '../../core/paced.js';
import { countSymbols } from '../store/alphabet.js';
import type { IndexReader } from '../store/index-reader.js';
import type { Sequences } from '../store/sequences.js';
import { Store } from '../store/store.js';
import type { FinderOptions, Tuning } from './options.js';
import { ScanProgress } from './progress.js';
import { RowScan } from './rows.js';
import { Wildcards } from './wildcards.js';
import { Workspace } from './workspace.js';

export type Finder<Options, Result> = (
  context: Context,
  options: Options,
) => Paced<Result, unknown>;

const TICKS_PER_PAUSE = 1 << 14;

/** An open index, with the memory, the progress and the cancelling of one run of a finder. */
export class Context {
  readonly sequences: Sequences;
  readonly workspace: Workspace;
  readonly rows: RowScan;
  readonly wildcards: Wildcards;
  private tickCount = 0;

  constructor(
    readonly store: Store,
    readonly progress: ScanProgress,
    options: FinderOptions,
    readonly tuning: Tuning,
  ) {
    progress.rowCount = store.rows.count;
    this.sequences = store.sequences;
    this.workspace = new Workspace(store, options, tuning);
    this.rows = new RowScan(store, this.workspace, progress, tuning);
    this.wildcards = new Wildcards(store, this.workspace, options, tuning);
  }

  warn(message: string): void {
    this.progress.warn(message);
  }

  /** For a loop that may run long without a result: `if (context.tick()) yield`. */
  tick(): boolean {
    this.tickCount = (this.tickCount + 1) % TICKS_PER_PAUSE;
    return this.tickCount === 0;
  }

  /** Finders report one of a result and its reverse complement, so each must imply the other. */
  get isSymmetric(): boolean {
    const { bothStrands, symbolCounts } = this.store.manifest;
    return !bothStrands || [/T/i, /U/i].some((base) => countSymbols(symbolCounts, base) === 0);
  }

  requireSymmetry(): void {
    if (this.isSymmetric) return;
    throw new EgsaError(
      'input',
      `${this.store.folder} has both T and U, so its two strands are not mirror images\n` +
        'Write one of them for both in the input, and build the index again.',
    );
  }
}

/** Runs a finder on a store of its own, which is closed when the results end or are abandoned. */
export function runFinder<Options extends FinderOptions, Result>(
  index: Pick<IndexReader, 'folder'>,
  options: Options,
  finder: Finder<Options, Result>,
  tuning: Tuning = {},
): AsyncGenerator<Result, void> {
  const progress = new ScanProgress(options);
  function* results(): Paced<Result> {
    options.signal?.throwIfAborted();
    const store = new Store(index.folder);
    let context: Context | undefined;
    try {
      context = new Context(store, progress, options, tuning);
      yield* finder(context, options);
    } finally {
      store.close();
      context?.workspace.close();
    }
  }
  return drive(results(), progress);
}
