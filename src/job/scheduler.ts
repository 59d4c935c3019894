/** Keeps the threads busy with the tasks that are ready, while finished ones go to the disk. */
import { Heap } from 'heap-js';
import type { Task, TaskResult } from './tasks.js';

export interface Steps {
  threadCount: number;
  run(task: Task): Promise<TaskResult>;
  /** Makes a task durable. Those that depend on it do not wait for this. */
  commit(task: Task, result: TaskResult): Promise<void>;
}

/** Stands for all of phase 1, which every slice waits for. */
const PHASE_1 = 'phase-1';

/** Tasks per thread that may wait for the disk. Until they are done, their inputs stay on it. */
const COMMITS_PER_THREAD = 3;

function productsOf(task: Task): string[] {
  return task.kind === 'slice' ? Object.keys(task.makes) : [PHASE_1];
}

/** The tasks that are ready, earliest first: that finishes the bands, and frees them, in order. */
class ReadyTasks {
  private readonly ready = new Heap<number>();
  private readonly makerCounts = new Map<string, number>();
  private readonly waiters = new Map<string, number[]>();
  private readonly missingCounts: number[];

  constructor(private readonly tasks: readonly Task[]) {
    for (const product of tasks.flatMap(productsOf)) {
      this.makerCounts.set(product, (this.makerCounts.get(product) ?? 0) + 1);
      this.waiters.set(product, []);
    }
    this.missingCounts = tasks.map((task, order) => {
      const needs = task.kind === 'slice' ? [PHASE_1, ...task.needs] : [];
      const missing = needs.filter((product) => this.makerCounts.has(product));
      for (const product of missing) this.waiters.get(product)?.push(order);
      if (missing.length === 0) this.ready.push(order);
      return missing.length;
    });
  }

  take(): Task | undefined {
    const order = this.ready.pop();
    return order === undefined ? undefined : this.tasks[order];
  }

  finish(task: Task): void {
    for (const product of productsOf(task)) {
      const left = (this.makerCounts.get(product) ?? 0) - 1;
      this.makerCounts.set(product, left);
      if (left > 0) continue;
      for (const order of this.waiters.get(product) ?? []) {
        if (--this.missingCounts[order] === 0) this.ready.push(order);
      }
    }
  }
}

/**
 * Runs and commits `tasks`. A product that none of them makes is taken to exist. On a failure or
 * an abort it lets the commits under way end, and rejects; the caller must then stop the threads.
 */
export async function runTasks(
  tasks: readonly Task[],
  steps: Steps,
  signal?: AbortSignal,
): Promise<void> {
  const ready = new ReadyTasks(tasks);
  const commits = new Set<Promise<void>>();
  let runningCount = 0;
  let failure: { reason: unknown } | undefined;
  let wake = (): void => {};
  const fail = (reason: unknown): void => {
    failure ??= { reason };
    wake();
  };
  const onAbort = (): void => fail(signal?.reason);

  const runAndCommit = async (task: Task): Promise<void> => {
    const result = await steps.run(task);
    if (failure) return;
    runningCount--;
    ready.finish(task);
    const commit = steps.commit(task, result).catch(fail);
    commits.add(commit);
    wake();
    await commit;
    commits.delete(commit);
    wake();
  };

  signal?.throwIfAborted();
  signal?.addEventListener('abort', onAbort);
  while (!failure) {
    const hasRoom =
      runningCount < steps.threadCount && commits.size < COMMITS_PER_THREAD * steps.threadCount;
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
