/** The recipe of a build: ingest, plan, run the tasks, publish. A step that is done is skipped. */
import { EgsaError } from '../../core/errors.js';
import type { JobFolder } from '../job/folder.js';
import { Job } from '../job/job.js';
import { Meter } from '../job/meter.js';
import { publishJob } from '../job/publish.js';
import { Request } from '../job/request.js';
import { thisProcess, type Site } from '../job/site.js';
import type { BuildStats } from '../job/stats.js';
import { IndexTarget } from '../job/targets/index-target.js';
import type { Finished, Target } from '../job/targets/target.js';
import { widenJob } from '../job/widen.js';
import type { BuildOptions } from '../plan/options.js';
import type { Tuning } from '../plan/settings.js';
import { adviseResuming, statsOf } from './outcome.js';
import { findStart, findWithoutWriting } from './start.js';
import { ingestInput, openJob, planTasks } from './steps.js';

export async function buildTarget(
  target: Target,
  request: Request,
  site: Site = thisProcess(request),
): Promise<BuildStats> {
  const meter = new Meter(request.options.onProgress);
  const finished = await findWithoutWriting(target, request);
  if (finished) return statsOf(finished, meter, request);
  return site.own(target, async (folder) => {
    const job = await prepareJob(folder, request);
    if (!(job instanceof Job)) return statsOf(job, meter, request);
    const { threads } = await job.allocate(request.budget);
    const resumedTasks = meter.skipFinished(job);
    try {
      const peakTemporaryBytes = await site.runTasks(folder, job, meter);
      await publishJob(folder, job, meter);
      return { ...statsOf(job, meter, request), threads, resumedTasks, peakTemporaryBytes };
    } catch (error) {
      throw await adviseResuming(folder, error);
    }
  });
}

/** The steps before the tasks. Returns the job to run, or the result if it is there already. */
export async function prepareJob(folder: JobFolder, request: Request): Promise<Job | Finished> {
  const start = await findStart(folder, request);
  if ('finished' in start) return start.finished;
  const text = await ingestInput(start);
  const record = await planTasks(start, text);
  const job = await openJob(start, text, record);
  return widenJob(folder, job, request);
}

/**
 * Builds the index of `options.input` in the folder `options.output`. After an abort, a failure or
 * a crash, the same call continues from the last finished task.
 */
export function build(options: BuildOptions): Promise<BuildStats> {
  return buildTuned(options, {});
}

export async function buildTuned(options: BuildOptions, tuning: Tuning): Promise<BuildStats> {
  if (options.slurm) return buildOnSlurm(options, tuning);
  if (options.sbatchArgs) throw new EgsaError('usage', '--sbatch-args needs --slurm');
  return buildTarget(new IndexTarget(options.output), new Request(options, tuning));
}

/** `elementRows` is for tests, whose inputs are not worth an array. */
export async function buildOnSlurm(
  options: BuildOptions,
  tuning: Tuning,
  elementRows?: number,
): Promise<BuildStats> {
  const { slurmRequest, slurmSite } = await import('../cluster/slurm/site.js');
  const target = new IndexTarget(options.output);
  const request = slurmRequest(options, tuning);
  return buildTarget(target, request, slurmSite(request, elementRows));
}
