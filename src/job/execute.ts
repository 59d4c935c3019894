/** Runs tasks of a planned job in this process. */
import { allEnded } from '../../core/durable.js';
import type { Meter } from './meter.js';
import type { JobFolder } from './resume/job-folder.js';
import type { OpenJob } from './resume/open-job.js';
import { Runner } from './runner.js';
import { runTasks } from './scheduler.js';
import type { Task, TaskResult } from './tasks.js';
import type { TemporaryFiles } from './temporary-files.js';
import { checkFits } from './widths.js';

export interface Execution {
  folder: JobFolder;
  tasks: readonly Task[];
  meter: Meter;
  /** Absent when other processes share the job: its files are then neither checked nor ours. */
  temporary?: TemporaryFiles;
  signal?: AbortSignal;
}

/** Adds each task to `results` once it is durable. */
export async function executeTasks(
  { job, allocation, checkpoints, results }: OpenJob,
  { folder, tasks, meter, temporary, signal }: Execution,
): Promise<void> {
  if (tasks.length === 0) return;
  // A small job is soon done again, so it gets no checkpoint.
  const isFleeting = temporary && job.isSmall;
  const runner = await Runner.start(job, allocation);
  const run = async (task: Task): Promise<TaskResult> => {
    folder.checkLock();
    meter.start(job, task);
    const result = await runner.run(task);
    if (result.rows && !job.bwtOnly) checkFits('lcp', result.rows.maxLcp, job.plan.widths);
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
  try {
    await runTasks(tasks, { threadCount: runner.threadCount, run, commit }, signal);
  } finally {
    await runner.close();
  }
}
