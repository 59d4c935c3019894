/** Runs one of `verify`'s tasks, on this thread or on one of its own. */
import { loadChecksums } from '../../core/files/checksum.js';
import { builtPath } from '../../core/runtime/kernel.js';
import { startThreads } from '../../core/runtime/threads.js';
import type { Seat } from '../store/compact/shared-tables.js';
import { DamagedIndexError } from '../store/damage.js';
import { Store } from '../store/store.js';
import { checkCollection } from './collection.js';
import { findWrongBwt } from './fingerprint.js';
import { VerifyKernel, type Keys } from './kernel.js';
import { checkShare, countBwt } from './share.js';
import type { TaskContext } from './task.js';

const TASKS = { checkCollection, countBwt, checkShare, findWrongBwt };

export type TaskName = keyof typeof TASKS;
export type TaskInput<Name extends TaskName> = Parameters<(typeof TASKS)[Name]>[1];
export type TaskOutput<Name extends TaskName> = Awaited<ReturnType<(typeof TASKS)[Name]>>;

export interface TaskSpec<Name extends TaskName = TaskName> {
  folder: string;
  seat?: Seat;
  keys: Keys;
  name: Name;
  input: TaskInput<Name>;
}

/** An error loses its class and fields between threads, so damage travels as data. */
export type Outcome =
  { output: unknown } | { damage: Pick<DamagedIndexError, 'file' | 'reason' | 'row'> };

export async function runHere<Name extends TaskName>(
  { name, input, folder, seat, keys }: TaskSpec<Name>,
  advance: TaskContext['advance'],
): Promise<TaskOutput<Name>> {
  await loadChecksums();
  const store = new Store(folder, seat);
  try {
    const context = { store, kernel: new VerifyKernel(store, keys), advance };
    return (await TASKS[name](context, input as never)) as TaskOutput<Name>;
  } finally {
    store.close();
  }
}

/** Settles only once the thread has ended, and so has given its memory back. */
export async function runInWorker<Name extends TaskName>(
  spec: TaskSpec<Name>,
  advance: TaskContext['advance'],
): Promise<TaskOutput<Name>> {
  const thread = await startThreads<TaskSpec, Outcome, number>({
    script: builtPath('src/verify/worker.js'),
    heapLimits: { maxYoungGenerationSizeMb: 3 },
  });
  const outcome = await new Promise<Outcome>((resolve, reject) => {
    const onNote = (count: number): unknown => advance(count).catch(reject);
    thread.run('a thread of verify', spec, onNote).then(resolve, reject);
  }).finally(() => thread.close());
  if ('output' in outcome) return outcome.output as TaskOutput<Name>;
  const { file, reason, row } = outcome.damage;
  throw new DamagedIndexError(spec.folder, file, reason, row);
}
