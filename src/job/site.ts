import { JobFolder } from './folder.js';
import type { Job } from './job.js';
import type { Meter } from './meter.js';
import type { Request } from './request.js';
import { runTasks } from './run.js';
import type { Target } from './targets/target.js';
import { TemporaryFiles } from './temporary-files.js';

/** Where a build's tasks run: in this process, or on a cluster. */
export interface Site {
  /** Runs `work` as the owner of the job's folder. */
  own<T>(target: Target, work: (folder: JobFolder) => Promise<T>): Promise<T>;
  /** Completes `job.results`, and returns the peak temporary disk. */
  runTasks(folder: JobFolder, job: Job, meter: Meter): Promise<number>;
}

export function thisProcess(request: Request): Site {
  const { options, isBrief } = request;
  return {
    own: (target, work) => JobFolder.use(target, { ...options, role: 'owner', isBrief }, work),
    async runTasks(folder, job, meter) {
      const temporary = new TemporaryFiles(job);
      await runTasks(folder, job, job.tasksLeft, {
        budget: request.budget,
        meter,
        temporary,
        signal: options.signal,
      });
      return temporary.peakBytes;
    },
  };
}
