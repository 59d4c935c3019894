/** A pool is the threads that run some kinds of task, all with the same sort of memory. */
import { draftPath } from '../../core/files/durable.js';
import { traffic } from '../../core/files/files.js';
import { removeFile, renameFile } from '../../core/files/folders.js';
import type { Budget } from '../../core/runtime/budget.js';
import type { Threads } from '../../core/runtime/threads.js';
import type { JobSpec } from './spec.js';
import type { Context, Kind, Task, TaskResult } from './task.js';

/** What a thread is sent for each task, so that it need not hold the job's list of tasks. */
export interface Assignment {
  task: Task;
  inputs: Context<unknown>['inputs'];
}

export interface PoolThreads extends Threads<Assignment, TaskResult> {
  count: number;
}

export interface Pool {
  kinds: readonly { name: string }[];
  /** Its threads may take the whole budget. With `inProcess`, the calling thread is the only one. */
  start(job: JobSpec, budget: Budget, inProcess: boolean, taskCount: number): Promise<PoolThreads>;
}

export type Runner = (assignment: Assignment) => Promise<TaskResult>;

export function onCallingThread(run: Runner): PoolThreads {
  let running: Promise<TaskResult> | undefined;
  return {
    count: 1,
    run: (_label, assignment) => (running = run(assignment)),
    // A task that waits for the disk cannot be stopped, and must not outlast the build.
    close: async () => void (await Promise.allSettled([running])),
  };
}

/**
 * Runs a task on this thread. Another process may be running the same one, so its files are written
 * as drafts, and get their names only when all are complete. What `getMemory` reads counts as the task's.
 */
export async function perform<Memory>(
  kinds: readonly Kind<Memory>[],
  { task, inputs }: Assignment,
  job: JobSpec,
  getMemory: () => Promise<Memory>,
): Promise<TaskResult> {
  const startedAt = performance.now();
  const before = { ...traffic };
  const kind = kinds.find(({ name }) => name === task.kind)!;
  const drafts = Object.entries(task.makes).map(([product, path]) => [product, draftPath(path)]);
  try {
    const outputs = Object.fromEntries(drafts);
    const memory = await getMemory();
    const outcome = await kind.run(task, { job, memory, inputs, outputs });
    for (const [product, draft] of drafts) renameFile(draft, task.makes[product]);
    const bytesRead = traffic.bytesRead - before.bytesRead;
    const bytesWritten = traffic.bytesWritten - before.bytesWritten;
    // The result carries this traffic from here on, whichever thread it was on.
    Object.assign(traffic, before);
    const seconds = (performance.now() - startedAt) / 1000;
    return { ...outcome, seconds, counters: { ...outcome.counters, bytesRead, bytesWritten } };
  } catch (error) {
    for (const [, draft] of drafts) removeFile(draft);
    throw error;
  }
}
