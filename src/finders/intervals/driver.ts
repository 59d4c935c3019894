/**
 * Drives a finder. A finder is a synchronous generator of results, which also yields
 * `undefined` now and then: a pause, in which `runFinder` lets signals and progress through.
 */
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { GesaIndex } from '../../search/open-index.js';
import { Store } from '../../store/store.js';
import type { FinderOptions, Tuning } from './options.js';
import { Rows } from './rows.js';
import { Sequences } from './sequences.js';
import { Wildcards } from './wildcards.js';
import { Workspace } from './workspace.js';

export type Steps<Result, Return = void> = Generator<Result | undefined, Return>;

const RESULTS_PER_TURN = 4096;

/** An open index, and the memory that a finder works in. Its parts take 0.35 of the workspace. */
export class Context {
  readonly rows: Rows;
  readonly sequences: Sequences;
  readonly wildcards: Wildcards;
  /** The passes over the rows that the finder will make, as far as it knows. */
  passes = 1;

  constructor(
    readonly store: Store,
    readonly workspace: Workspace,
    options: FinderOptions,
    readonly tuning: Tuning,
  ) {
    this.rows = new Rows(store, workspace, tuning);
    this.sequences = new Sequences(store, workspace);
    this.wildcards = new Wildcards(store, workspace, options);
  }
}

/** `prepare` checks the options and returns the finder's steps, before the long work starts. */
export async function* runFinder<Result>(
  index: GesaIndex,
  options: FinderOptions,
  tuning: Tuning,
  prepare: (context: Context) => Steps<Result>,
): AsyncGenerator<Result, void> {
  options.signal?.throwIfAborted();
  const workspace = new Workspace(options, tuning);
  const store = new Store(index.folder);
  try {
    const context = new Context(store, workspace, options, tuning);
    const startedAt = performance.now();
    let sinceTurn = 0;
    for (const steps of [context.wildcards.locate(tuning), prepare(context)]) {
      for (const result of steps) {
        if (result !== undefined) yield result;
        if (result !== undefined && ++sinceTurn < RESULTS_PER_TURN) continue;
        sinceTurn = 0;
        const [done, total] = [context.rows.scanned, context.passes * store.manifest.rowCount];
        const seconds = (performance.now() - startedAt) / 1000;
        const secondsLeft = done > 0 ? (seconds * (total - done)) / done : undefined;
        options.onProgress?.({ phase: 'scan', done, total, unit: 'rows', secondsLeft });
        await nextTurn();
        options.signal?.throwIfAborted();
      }
    }
  } finally {
    workspace.close();
    store.close();
  }
}
