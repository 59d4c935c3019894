/** The pools that run a job's tasks. */
import type { ResourceLimits } from 'node:worker_threads';
import { builtPath } from '../../../core/runtime/kernel.js';
import { callMeeting } from '../../../core/runtime/shared-memory.js';
import { startThreads } from '../../../core/runtime/threads.js';
import { allocateExpanders } from '../../plan/phrases.js';
import { allocatePlan } from '../../plan/plan.js';
import { onCallingThread, type Assignment, type Pool } from '../pool.js';
import type { JobSpec } from '../spec.js';
import type { TaskResult } from '../task.js';
import { createExpandingRunner, type ExpandingPool } from './expanding-worker.js';
import { expand, measure, tables } from './expanding.js';
import { SORTING_KINDS, createRunner, type Shared } from './worker.js';

/** Each thread holds the plan, which grows with the tasks. */
function heapLimitsFor({ sorted }: JobSpec): ResourceLimits {
  const { slices, partitionCount, runsPerTask } = sorted;
  const planMebibytes = Math.ceil(
    (slices.length + partitionCount / Math.min(8, runsPerTask)) / 256,
  );
  return { maxYoungGenerationSizeMb: 2, maxOldGenerationSizeMb: 16 + planMebibytes };
}

const sortingPool: Pool = {
  kinds: SORTING_KINDS,
  async start(job, budget, inProcess) {
    const allocation = await allocatePlan(job.sorted, budget, job.tuning);
    const shared: Shared = { job, allocation };
    if (inProcess) return onCallingThread(await createRunner(shared));
    const count = job.tuning?.workerCount ?? allocation.threads;
    const threads = await startThreads<Assignment, TaskResult>({
      script: builtPath('src/tasks/kinds/worker.js'),
      count,
      shared,
      heapLimits: heapLimitsFor(job),
    });
    return { ...threads, count };
  },
};

/**
 * `tables` is one task, in a memory of its own. The threads of `expand` share one, and none starts work
 * until each has been given a task, so there are no more of them than tasks.
 */
function phrasePool(...kinds: Pool['kinds']): Pool {
  return {
    kinds,
    async start(job, budget, inProcess, taskCount) {
      const { threads: fitting, ownBytes } = allocateExpanders(
        job.phrases!,
        job.sorted.collection.rowCount,
        budget,
      );
      const count = inProcess ? 1 : Math.min(taskCount, job.tuning?.workerCount ?? fitting);
      const shared: ExpandingPool = { job, meeting: callMeeting(count), ownBytes };
      if (inProcess) return onCallingThread(createExpandingRunner(shared));
      const threads = await startThreads<Assignment, TaskResult>({
        script: builtPath('src/tasks/kinds/expanding-worker.js'),
        count,
        shared,
        heapLimits: heapLimitsFor(job),
      });
      return { ...threads, count };
    },
  };
}

/** In running order. A pool's threads have ended, and given back their memory, before the next starts. */
export const POOLS: readonly Pool[] = [
  sortingPool,
  phrasePool(tables),
  phrasePool(expand, measure),
];
