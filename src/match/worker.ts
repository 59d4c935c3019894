/** A thread of `match`. It keeps its memory from task to task. */
import { Arena, createRegion } from '../../core/runtime/kernel.js';
import { serve } from '../../core/runtime/threads.js';
import { CollectionStore, Store } from '../store/store.js';
import { perform } from './perform.js';
import type { Setup, Task } from './task.js';

export type WorkerSetup = Setup & { taskBytes: number };

/** A note says what part of the task is done. They come at steps of at least this. */
const NOTE_STEP = 0.01;

let arena: Arena | undefined;

export default serve<Task, void, number>(async (task, { shared, notify }) => {
  const {
    indexFolder,
    folder,
    queries: collection,
    rules,
    tuning,
    taskBytes,
  } = shared as WorkerSetup;
  arena ??= new Arena(createRegion(taskBytes));
  const store = new Store(indexFolder);
  const queries = new CollectionStore(folder, collection);
  try {
    let noted = 0;
    for (const done of perform({ store, queries, arena, rules, tuning }, folder, task)) {
      if (done >= noted + NOTE_STEP) notify((noted = done));
    }
  } finally {
    queries.close();
    store.close();
  }
});
