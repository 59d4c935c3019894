/** Runs one of `verify`'s tasks, on this thread or on one of its own. */
import { Worker } from 'node:worker_threads';
import { loadChecksums } from '../../core/checksum.js';
import { EgsaError, type ErrorCode } from '../../core/errors.js';
import { builtPath } from '../../core/kernel.js';
import { DamagedIndexError } from '../store/damage.js';
import { Store } from '../store/store.js';
import { checkCollection } from './collection.js';
import { findForeignRow } from './fingerprint.js';
import { VerifyKernel } from './kernel.js';
import { checkShare, countBwt } from './share.js';
import type { TaskContext, TaskSetup } from './task.js';

const TASKS = { checkCollection, countBwt, checkShare, findForeignRow };

export type TaskName = keyof typeof TASKS;
export type TaskInput<Name extends TaskName> = Parameters<(typeof TASKS)[Name]>[1];
export type TaskOutput<Name extends TaskName> = Awaited<ReturnType<(typeof TASKS)[Name]>>;

export interface Order<Name extends TaskName = TaskName> extends TaskSetup {
  name: Name;
  input: TaskInput<Name>;
}

/** An error loses its class and fields between threads, so they travel apart. */
export type WorkerMessage =
  | { advanced: number }
  | { output: unknown }
  | { damage: Pick<DamagedIndexError, 'file' | 'reason' | 'row'> }
  | { failure: { code: ErrorCode; message: string } };

export async function runHere<Name extends TaskName>(
  { name, input, folder, keys }: Order<Name>,
  advance: TaskContext['advance'],
): Promise<TaskOutput<Name>> {
  await loadChecksums();
  const store = new Store(folder);
  try {
    const context = { store, kernel: new VerifyKernel(store.manifest, keys), advance };
    return (await TASKS[name](context, input as never)) as TaskOutput<Name>;
  } finally {
    store.close();
  }
}

/** Settles only once the thread has ended, and so has given its memory back. */
export async function runInWorker<Name extends TaskName>(
  order: Order<Name>,
  advance: TaskContext['advance'],
): Promise<TaskOutput<Name>> {
  const worker = new Worker(builtPath('src/verify/worker.js'), {
    workerData: order,
    execArgv: [],
    resourceLimits: { maxYoungGenerationSizeMb: 3 },
  });
  const outcome = new Promise<TaskOutput<Name>>((resolve, reject) => {
    worker.on('message', (message: WorkerMessage) => {
      if ('advanced' in message) advance(message.advanced).catch(reject);
      else if ('output' in message) resolve(message.output as TaskOutput<Name>);
      else if ('failure' in message)
        reject(new EgsaError(message.failure.code, message.failure.message));
      else {
        const { file, reason, row } = message.damage;
        reject(new DamagedIndexError(order.folder, file, reason, row));
      }
    });
    worker.on('error', reject);
    worker.on('exit', () => reject(new EgsaError('job', 'a thread of verify ended early')));
  });
  return outcome.finally(() => worker.terminate());
}
