/** Runs a plan's tasks, here or on threads, and hands on each batch when all its files are written. */
import { removeFile } from '../../core/files/folders.js';
import type { Paced } from '../../core/paced.js';
import { range } from '../../core/range.js';
import { Arena, builtPath, createRegion } from '../../core/runtime/kernel.js';
import { startThreads } from '../../core/runtime/threads.js';
import { perform } from './perform.js';
import type { Plan } from './plan.js';
import type { Search } from './search.js';
import { resultPath, type Batch, type Task } from './task.js';
import type { WorkerSetup } from './worker.js';

export interface SearchedBatch extends Batch {
  /** The file of each of its tasks. They are removed when the next batch is asked for. */
  paths: string[];
}

/** In the order of the queries. */
export function* searchBatches(search: Search, plan: Plan): Paced<SearchedBatch> {
  const batches = (plan.workerCount === 0 ? searchHere : searchOnThreads)(search, plan);
  for (const batch of batches) {
    if (batch === undefined) {
      yield;
      continue;
    }
    const paths = range(0, plan.shareCount).map((share) =>
      resultPath(search.setup.folder, batch, share),
    );
    yield { ...batch, paths };
    paths.forEach(removeFile);
  }
}

function* batchesOf({ queries }: Search, { batchSymbols }: Plan): Generator<Batch> {
  const end = queries.text.length;
  for (let from = 0; from < end; from += batchSymbols) {
    yield { from, to: Math.min(end, from + batchSymbols) };
  }
}

function tasksOf(batch: Batch, { work, shareCount }: Plan): Task[] {
  return range(0, shareCount).map((share) => ({ ...work, ...batch, share, shareCount }));
}

/** Returns what to tell how much of a task is done. */
function meter({ progress }: Search, { from, to, shareCount }: Task): (done: number) => void {
  let counted = 0;
  return (done) => {
    const positions = Math.floor((Math.min(1, done) * (to - from)) / shareCount);
    progress.done += positions - counted;
    counted = positions;
  };
}

function* searchHere(search: Search, plan: Plan): Paced<Batch> {
  const { store, queries, rules, tuning, setup } = search;
  const desk = { store, queries, rules, tuning, arena: new Arena(createRegion(plan.taskBytes)) };
  for (const batch of batchesOf(search, plan)) {
    for (const task of tasksOf(batch, plan)) {
      const advance = meter(search, task);
      for (const done of perform(desk, setup.folder, task)) {
        advance(done);
        yield;
      }
    }
    yield batch;
  }
}

/** The threads stay only a little ahead of whoever takes the batches, which bounds the disk. */
function* searchOnThreads(search: Search, plan: Plan): Paced<Batch> {
  const { workerCount, shareCount, taskBytes } = plan;
  const starting = startThreads<Task, void, number>({
    script: builtPath('src/match/worker.js'),
    count: workerCount,
    shared: { ...search.setup, taskBytes } satisfies WorkerSetup,
    heapLimits: { maxYoungGenerationSizeMb: 2, maxOldGenerationSizeMb: 256 },
  });
  // A failure to start is reported by the wait below.
  search.cleanups.push(async () => (await starting.catch(() => undefined))?.close());
  const threads = yield* search.wait(starting);

  function start(task: Task): Promise<void> {
    const advance = meter(search, task);
    return threads.run('matching', task, (done) => {
      advance(done);
      search.progress.report();
    });
  }
  const started: { batch: Batch; ended: Promise<unknown> }[] = [];
  function* finishFirst(): Paced<Batch> {
    const { batch, ended } = started.shift()!;
    yield* search.wait(ended);
    yield batch;
  }
  for (const batch of batchesOf(search, plan)) {
    const ended = Promise.all(tasksOf(batch, plan).map(start));
    // A failure waits for its batch's turn.
    ended.catch(() => {});
    started.push({ batch, ended });
    if ((started.length - 1) * shareCount >= workerCount) yield* finishFirst();
  }
  while (started.length > 0) yield* finishFirst();
}
