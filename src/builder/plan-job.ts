/** The first half of the recipe, for a scheduler that then runs the tasks itself. */
import { jobStatus, type JobStatus } from '../cluster/status.js';
import { JobFolder } from '../job/folder.js';
import { Request } from '../job/request.js';
import { IndexTarget } from '../job/targets/index-target.js';
import type { PlanOptions } from '../plan/options.js';
import type { Tuning } from '../plan/settings.js';
import { prepareJob } from './build.js';
import { findWithoutWriting } from './start.js';

/**
 * Reads the input and plans its tasks, as `build` does, and runs none. On an unfinished job it
 * checks what is done, so that the tasks it lists as not done are all that is left to run.
 */
export function planJob(options: PlanOptions): Promise<JobStatus> {
  return planTuned(options, {});
}

export async function planTuned(options: PlanOptions, tuning: Tuning): Promise<JobStatus> {
  const target = new IndexTarget(options.output);
  const request = new Request(options, tuning, true);
  if (!(await findWithoutWriting(target, request))) {
    await JobFolder.use(target, { ...options, role: 'owner' }, async (folder) => {
      await prepareJob(folder, request);
      await folder.saved();
    });
  }
  return jobStatus(target.output);
}
