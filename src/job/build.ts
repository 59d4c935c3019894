/** A build from start to end: ingest and plan, or resume; run the tasks; publish. */
import { EgsaError } from '../../core/errors.js';
import { executeTasks } from './execute.js';
import { findWithoutWriting, finishBuild, reportFinished } from './finish.js';
import { IndexTarget } from './index-target.js';
import type { BuildOptions } from './options.js';
import { Request } from './request.js';
import { JobFolder } from './resume/job-folder.js';
import { prepareJob } from './resume/preparation.js';
import type { OpenJob } from './resume/open-job.js';
import type { Tuning } from './settings.js';
import type { BuildStats } from './stats.js';
import type { Target } from './target.js';
import { listTasks } from './tasks.js';
import { TemporaryFiles } from './temporary-files.js';

/**
 * Builds the index of `options.input` in the folder `options.output`. After an abort, a failure or
 * a crash, the same call continues from the last finished task.
 */
export function build(options: BuildOptions): Promise<BuildStats> {
  return buildTuned(options, {});
}

export async function buildTuned(options: BuildOptions, tuning: Tuning): Promise<BuildStats> {
  if (options.slurm) return (await import('./cluster/slurm.js')).buildOnSlurm(options, tuning);
  if (options.sbatchArgs) throw new EgsaError('usage', '--sbatch-args needs --slurm');
  return buildTarget(new IndexTarget(options.output), new Request(options, tuning));
}

export async function buildTarget(target: Target, request: Request): Promise<BuildStats> {
  const finished = await findWithoutWriting(target, request);
  if (finished) return reportFinished(request, finished);
  const access = { ...request.options, role: 'owner', isBrief: request.isBrief } as const;
  return JobFolder.use(target, access, async (folder) => {
    const open = await prepareJob(folder, request);
    if (!('job' in open)) return reportFinished(request, open);
    return finishBuild(folder, request, open, () => runHere(folder, request, open));
  });
}

async function runHere(
  folder: JobFolder,
  { meter, options }: Request,
  open: OpenJob,
): Promise<number> {
  const all = listTasks(open.job);
  const temporary = new TemporaryFiles(all, open.results);
  const tasks = all.filter(({ id }) => !open.results.has(id));
  try {
    await executeTasks(open, { folder, tasks, meter, temporary, signal: options.signal });
  } catch (error) {
    // An LCP is too large for its width: no resume could finish this job.
    if (error instanceof EgsaError && error.code === 'limit') {
      await folder.saved();
      await folder.clear();
    }
    throw error;
  }
  return temporary.peakBytes;
}
