/** Runs tasks in this process: keeps the threads busy, while finished tasks go to the disk. */
import { allEnded } from '../../core/files/durable.js';
import { builtPath } from '../../core/runtime/kernel.js';
import { startThreads, type Threads } from '../../core/runtime/threads.js';
import type { OpenJob } from '../job/open-job.js';
import type { Task, TaskResult } from '../job/task.js';
import { lingeringBytes } from '../plan/disk.js';
import { checkLcp } from '../plan/widths.js';
import { runTask } from './kinds.js';
import type { Meter } from './meter.js';
import { ReadyTasks } from './ready.js';
import type { TemporaryFiles } from './temporary-files.js';
import { ThreadMemory, type Shared } from './thread-memory.js';

/**
 * Tasks per thread that may wait for the disk. Until they are done, their inputs stay on it. Small
 * tasks wait for its latency alone, so there may be more while together they have written little.
 * Each holds a few files open, so that number does not grow with the threads.
 */
const COMMITS_PER_THREAD = 3;
const SMALL_COMMITS = 24;

export interface RunOptions {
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

/** Adds each task to `results` once it is durable. A product that none makes is taken to exist. */
export async function runTasks(
  { folder, job, allocation, checkpoints, results }: OpenJob,
  tasks: readonly Task[],
  { meter, temporary, signal }: RunOptions,
): Promise<void> {
  if (tasks.length === 0) return;
  const shared = { spec: job.spec, allocation };
  // A worker takes about as long to start as a million symbols take to sort.
  const inProcess = job.spec.tuning?.inProcess ?? job.isSmall;
  const threadCount = inProcess ? 1 : (job.spec.tuning?.workerCount ?? allocation.threads);
  const threads = await (inProcess ? useCallingThread(shared) : startWorkers(shared, threadCount));
  // A small job is soon done again, so it gets no checkpoint.
  const isFleeting = temporary && job.isSmall;

  const run = async (task: Task): Promise<TaskResult> => {
    folder.checkLock();
    meter.start(job, task);
    const result = await threads.run(`task ${task.id}`, task);
    if (result.rows && !job.bwtOnly) checkLcp(result.rows.maxLcp, job.plan.widths);
    meter.finish(job, task, result);
    return result;
  };
  const commit = async (task: Task, result: TaskResult): Promise<void> => {
    folder.checkLock();
    temporary?.add(task, result);
    if (!isFleeting) await allEnded([checkpoints.commit(task, result, !temporary), folder.saved()]);
    results.set(task.id, result);
    await temporary?.release(task);
  };
  // A stage of a round replaces large files by others. The next must not add its own to both.
  const holdsBack = (task: Task): boolean =>
    !task.writesRows && (temporary?.inputBytes(task) ?? 0) > lingeringBytes(job.plan);
  try {
    const smallBytes = lingeringBytes(job.plan) / 3;
    const hooks = { threadCount, run, commit, holdsBack, smallBytes };
    await keepBusy(new ReadyTasks(tasks), hooks, signal);
  } finally {
    await threads.close();
  }
}

async function useCallingThread(shared: Shared): Promise<Threads<Task, TaskResult>> {
  const memory = await ThreadMemory.create(shared);
  let running: Promise<TaskResult> | undefined;
  return {
    run: async (_label, task) => (running = runTask(task, memory)),
    // A task that waits for the disk cannot be stopped, and must not outlast the build.
    close: async () => void (await Promise.allSettled([running])),
  };
}

function startWorkers(shared: Shared, count: number): Promise<Threads<Task, TaskResult>> {
  const { slices, partitionCount, runsPerTask } = shared.spec.plan;
  // Each thread holds the plan, which grows with the tasks.
  const planMebibytes = Math.ceil(
    (slices.length + partitionCount / Math.min(8, runsPerTask)) / 256,
  );
  return startThreads({
    script: builtPath('src/tasks/kinds.js'),
    count,
    shared,
    heapLimits: { maxYoungGenerationSizeMb: 2, maxOldGenerationSizeMb: 16 + planMebibytes },
  });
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
