/** Runs a planned job's unfinished tasks in this process. */
import type { Allocation } from './budget.js';
import { commitTask } from './checkpoints.js';
import type { Job } from './job.js';
import type { Meter } from './meter.js';
import { Runner } from './runner.js';
import { runTasks } from './scheduler.js';
import { listTasks, type Task, type TaskResult } from './tasks.js';
import { TemporaryFiles } from './temporary-files.js';
import { checkFits } from './widths.js';

/** `results` has the finished tasks by id, and gets the others. Returns the peak temporary disk. */
export async function executeJob(
  job: Job,
  allocation: Allocation,
  results: Map<string, TaskResult>,
  meter: Meter,
  signal?: AbortSignal,
): Promise<number> {
  const tasks = listTasks(job).filter(({ id }) => !results.has(id));
  const temporary = new TemporaryFiles(tasks);
  const runner = await Runner.start(job, allocation);
  const run = async (task: Task): Promise<TaskResult> => {
    meter.start(job, task);
    const result = await runner.run(task);
    if (result.rows && !job.bwtOnly) checkFits('lcp', result.rows.maxLcp, job.plan.widths);
    temporary.add(task, result);
    meter.finish(job, task, result);
    return result;
  };
  const commit = async (task: Task, result: TaskResult): Promise<void> => {
    await commitTask(job, task, result);
    results.set(task.id, result);
    temporary.release(task);
  };
  try {
    await runTasks(tasks, { threadCount: runner.threadCount, run, commit }, signal);
  } finally {
    await runner.close();
  }
  return temporary.peakBytes;
}
