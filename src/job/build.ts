/** A build from start to end: ingest and plan, or resume; run the tasks; publish. */
import { EgsaError } from '../../core/errors.js';
import { isTaken } from '../../core/files.js';
import type { Collection } from '../store/manifest.js';
import { executeTasks } from './execute.js';
import { IndexTarget } from './index-target.js';
import type { BuildOptions } from './options.js';
import { publishJob } from './publish.js';
import { Request } from './request.js';
import { JobFolder } from './resume/job-folder.js';
import { prepareJob, type OpenJob } from './resume/preparation.js';
import { RECORD_FILE } from './resume/record.js';
import type { Tuning } from './settings.js';
import type { BuildStats } from './stats.js';
import type { Finished, Target } from './target.js';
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

/** The result that was asked for, if that is plain to see. Its folder may be read-only. */
export async function findWithoutWriting(
  target: Target,
  request: Request,
): Promise<Finished | undefined> {
  const { options, identity } = request;
  const finished = options.force || isTaken(target.folder) ? undefined : target.findFinished();
  if (!finished) return undefined;
  const { changedOptions, hasSameStamps } = await import('./resume/changes.js');
  if (changedOptions(finished, identity) || !hasSameStamps(finished, identity)) return undefined;
  return (await finished.findDamage(options)) ? undefined : finished;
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

/** `runTasks` completes `open.results`, and returns the peak temporary disk. */
export async function finishBuild(
  folder: JobFolder,
  request: Request,
  open: OpenJob,
  runTasks: () => Promise<number>,
): Promise<BuildStats> {
  const { job, allocation, results } = open;
  const resumedTasks = results.size;
  for (const task of listTasks(job)) {
    const result = results.get(task.id);
    if (result) request.meter.skip(job, task, result);
  }
  try {
    const peakTemporaryBytes = await runTasks();
    await publishJob(folder, open, request.meter);
    return {
      ...report(request, job.plan.collection),
      threads: allocation.threads,
      partitions: job.plan.partitionCount,
      slices: job.plan.slices.length,
      resumedTasks,
      peakTemporaryBytes,
    };
  } catch (error) {
    await folder.saved().catch(() => undefined);
    throw isTaken(folder.file(RECORD_FILE)) ? withAdvice(error) : error;
  }
}

function withAdvice(error: unknown): unknown {
  if (!(error instanceof EgsaError) || error.message.includes('\n')) return error;
  const advice = 'The finished tasks are kept: to continue, run the same command again.';
  return new EgsaError(error.code, `${error.message}\n${advice}`, { cause: error.cause });
}

export function reportFinished(request: Request, { collection }: Finished): BuildStats {
  return { ...report(request, collection), alreadyComplete: true };
}

function report({ meter }: Request, { sequenceCount, rowCount }: Collection): BuildStats {
  const totals = meter.totals();
  return {
    alreadyComplete: false,
    sequences: sequenceCount,
    rows: rowCount,
    threads: 0,
    partitions: 0,
    slices: 0,
    resumedTasks: 0,
    peakTemporaryBytes: 0,
    ...totals,
    inducedFraction: totals.inducedRows / rowCount,
  };
}
