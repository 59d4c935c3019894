/** How a build ends, wherever its tasks run: with the result that was there, or by publishing. */
import { EgsaError } from '../../core/errors.js';
import { isTaken } from '../../core/folders.js';
import type { Collection } from '../store/manifest.js';
import { publishJob } from './publish.js';
import type { Request } from './request.js';
import type { JobFolder } from './resume/job-folder.js';
import type { OpenJob } from './resume/open-job.js';
import { RECORD_FILE } from './resume/record.js';
import type { BuildStats } from './stats.js';
import type { Finished, Target } from './target.js';
import { listTasks } from './tasks.js';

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
