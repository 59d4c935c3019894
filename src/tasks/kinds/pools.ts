/** The pools that run a job's tasks. */
import { builtPath } from '../../../core/runtime/kernel.js';
import { startThreads } from '../../../core/runtime/threads.js';
import { allocatePlan } from '../../plan/plan.js';
import { onCallingThread, type Assignment, type Pool } from '../pool.js';
import type { TaskResult } from '../task.js';
import { SORTING_KINDS, createRunner, type Shared } from './worker.js';

const sortingPool: Pool = {
  kinds: SORTING_KINDS,
  async start(job, budget, inProcess) {
    const allocation = await allocatePlan(job.sorted, budget, job.tuning);
    const shared: Shared = { job, allocation };
    if (inProcess) return onCallingThread(await createRunner(shared));
    const count = job.tuning?.workerCount ?? allocation.threads;
    const { slices, partitionCount, runsPerTask } = job.sorted;
    // Each thread holds the plan, which grows with the tasks.
    const planMebibytes = Math.ceil(
      (slices.length + partitionCount / Math.min(8, runsPerTask)) / 256,
    );
    const threads = await startThreads<Assignment, TaskResult>({
      script: builtPath('src/tasks/kinds/worker.js'),
      count,
      shared,
      heapLimits: { maxYoungGenerationSizeMb: 2, maxOldGenerationSizeMb: 16 + planMebibytes },
    });
    return { ...threads, count };
  },
};

/** In running order. A pool's threads have ended, and given back their memory, before the next starts. */
export const POOLS: readonly Pool[] = [sortingPool];
