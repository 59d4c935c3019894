/** What a build tells its caller: its statistics, or what to do after a failure. */
import { EgsaError } from '../../core/errors.js';
import { isTaken } from '../../core/files/folders.js';
import type { JobFolder } from '../job/folder.js';
import type { OpenJob } from '../job/open-job.js';
import { RECORD_FILE } from '../job/record.js';
import type { BuildStats } from '../job/stats.js';
import type { Finished } from '../job/target.js';
import type { Meter } from '../tasks/meter.js';

/** `work` is the job that was run, or the result that was there already. */
export function statsOf(work: OpenJob | Finished, meter: Meter): BuildStats {
  const open = 'job' in work ? work : undefined;
  const { sequenceCount, rowCount } = 'job' in work ? work.job.plan.collection : work.collection;
  const totals = meter.totals();
  return {
    alreadyComplete: !open,
    sequences: sequenceCount,
    rows: rowCount,
    threads: open?.allocation.threads ?? 0,
    partitions: open?.job.plan.partitionCount ?? 0,
    slices: open?.job.plan.slices.length ?? 0,
    resumedTasks: 0,
    peakTemporaryBytes: 0,
    ...totals,
    inducedFraction: totals.inducedRows / rowCount,
  };
}

/** Adds the advice to an error that has none, if the job is still there. */
export async function adviseResuming(folder: JobFolder, error: unknown): Promise<unknown> {
  await folder.saved().catch(() => undefined);
  if (!(error instanceof EgsaError) || error.message.includes('\n')) return error;
  if (!isTaken(folder.file(RECORD_FILE))) return error;
  const advice = 'The finished tasks are kept: to continue, run the same command again.';
  return new EgsaError(error.code, `${error.message}\n${advice}`, { cause: error.cause });
}
