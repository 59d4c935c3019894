/** Runs tasks in this process: keeps the threads busy, while finished tasks go to the disk. */
import { allEnded } from '../../core/files/durable.js';
import type { Budget } from '../../core/runtime/budget.js';
import { lingeringBytes } from '../plan/disk.js';
import { isBwtOnly } from '../plan/plan.js';
import { checkLcp } from '../plan/widths.js';
import { POOLS } from '../tasks/kinds/pools.js';
import type { PoolThreads } from '../tasks/pool.js';
import { RESULT_ROWS } from '../tasks/products.js';
import { ReadyTasks } from '../tasks/ready.js';
import { isSmall } from '../tasks/spec.js';
import type { Task, TaskResult } from '../tasks/task.js';
import type { JobFolder } from './folder.js';
import type { Job } from './job.js';
import type { Meter } from './meter.js';
import type { TemporaryFiles } from './temporary-files.js';

/**
 * Tasks per thread that may wait for the disk. Until they are done, their inputs stay on it. Small
 * tasks wait for its latency alone, so there may be more while together they have written little.
 * Each holds a few files open, so that number does not grow with the threads.
 */
const COMMITS_PER_THREAD = 3;
const SMALL_COMMITS = 24;

/** Two threads take a second or two for so many rows, and checkpoints would add a tenth. */
const FLEETING_ROWS = 1 << 24;

export interface RunOptions {
  budget: Budget;
  meter: Meter;
  /** Absent when other processes share the job: its files are then neither checked nor ours. */
  temporary?: TemporaryFiles;
  signal?: AbortSignal;
}

interface Hooks {
  threadCount: number;
  run(task: Task): Promise<TaskResult>;
  /** Makes a task durable, and frees what it read. */
  commit(task: Task, result: TaskResult): Promise<void>;
  /** Whether those that depend on a task must wait for that. */
  holdsBack(task: Task): boolean;
  /** While the waiting tasks have written less than this, more may wait. */
  smallBytes: number;
}

/** Adds each task to `job.results` once it is durable. A product that none makes is taken to exist. */
export async function runTasks(
  folder: JobFolder,
  job: Job,
  tasks: readonly Task[],
  options: RunOptions,
): Promise<void> {
  // A worker takes about as long to start as a million symbols take to sort.
  const inProcess = job.spec.tuning?.inProcess ?? isSmall(job.spec);
  for (const pool of POOLS) {
    const own = tasks.filter(({ kind }) => pool.kinds.some(({ name }) => name === kind));
    if (own.length === 0) continue;
    const threads = await pool.start(job.spec, options.budget, inProcess, own.length);
    try {
      await keepBusy(new ReadyTasks(own), hooksFor(folder, job, threads, options), options.signal);
    } finally {
      await threads.close();
    }
  }
}

/** Whether a job is so soon done again that it gets no checkpoint. Partitions that were asked for may be slow. */
function isFleeting({ spec, record }: Job): boolean {
  if (spec.tuning?.keepsCheckpoints) return false;
  const isUsual = record.method.partitionSize === undefined;
  return isSmall(spec) || (isUsual && spec.written.collection.rowCount <= FLEETING_ROWS);
}

function hooksFor(folder: JobFolder, job: Job, threads: PoolThreads, options: RunOptions): Hooks {
  const { meter, temporary } = options;
  const { sorted, written } = job.spec;
  const pathsOf = (product: string): string[] => job.graph.filesOf(product).map(({ path }) => path);
  const skipsCheckpoints = temporary && isFleeting(job);
  return {
    threadCount: threads.count,
    smallBytes: lingeringBytes(sorted) / 3,
    async run(task) {
      folder.checkLock();
      meter.start(job, task);
      const inputs = Object.fromEntries(task.needs.map((product) => [product, pathsOf(product)]));
      const result = await threads.run(`task ${task.id}`, { task, inputs });
      if (RESULT_ROWS in task.makes && !isBwtOnly(written)) {
        checkLcp(result.rows!.maxLcp, written.widths);
      }
      meter.finish(job, task, result);
      return result;
    },
    async commit(task, result) {
      folder.checkLock();
      temporary?.add(task, result, threads.count);
      if (!skipsCheckpoints) {
        await allEnded([job.checkpoints.commit(task, result, !temporary), folder.saved()]);
      }
      job.results.set(task.id, result);
      await temporary?.release(task);
    },
    // Until such a task is durable its inputs stay. The next stage must not add its files to both.
    holdsBack: (task) =>
      task.replacesInputs && (temporary?.inputBytes(task) ?? 0) > lingeringBytes(sorted),
  };
}

/** On a failure or an abort it lets the commits under way end, and rejects. Tasks may still run. */
async function keepBusy(ready: ReadyTasks, hooks: Hooks, signal?: AbortSignal): Promise<void> {
  const commits = new Set<Promise<void>>();
  let runningCount = 0;
  let waitingBytes = 0;
  let failure: { reason: unknown } | undefined;
  let wake = (): void => {};
  const fail = (reason: unknown): void => {
    failure ??= { reason };
    wake();
  };
  const onAbort = (): void => fail(signal?.reason);

  const runAndCommit = async (task: Task): Promise<void> => {
    const result = await hooks.run(task);
    if (failure) return;
    runningCount--;
    const holdsBack = hooks.holdsBack(task);
    if (!holdsBack) ready.finish(task);
    const commit = hooks.commit(task, result).catch(fail);
    commits.add(commit);
    const { bytesWritten = 0 } = result.counters;
    waitingBytes += bytesWritten;
    wake();
    await commit;
    commits.delete(commit);
    waitingBytes -= bytesWritten;
    if (holdsBack) ready.finish(task);
    wake();
  };

  signal?.throwIfAborted();
  signal?.addEventListener('abort', onAbort);
  while (!failure) {
    const most = Math.max(
      COMMITS_PER_THREAD * hooks.threadCount,
      waitingBytes < hooks.smallBytes ? SMALL_COMMITS : 0,
    );
    const hasRoom = runningCount < hooks.threadCount && commits.size < most;
    const task = hasRoom ? ready.take() : undefined;
    if (task) {
      runningCount++;
      runAndCommit(task).catch(fail);
    } else if (runningCount + commits.size === 0) {
      break;
    } else {
      await new Promise<void>((resolve) => (wake = resolve));
    }
  }
  signal?.removeEventListener('abort', onAbort);
  await Promise.all(commits);
  if (failure) throw failure.reason;
}
