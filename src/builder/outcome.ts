/** What a build tells its caller: its statistics, or what to do after a failure. */
import { EgsaError } from '../../core/errors.js';
import { isTaken } from '../../core/files/folders.js';
import type { JobFolder } from '../job/folder.js';
import type { Job } from '../job/job.js';
import type { Meter } from '../job/meter.js';
import type { Request } from '../job/request.js';
import type { BuildStats } from '../job/stats.js';
import { RECORD_FILE } from '../job/stored/record.js';
import type { Finished } from '../job/targets/target.js';

/** `work` is the job that was run, or the result that was there already. */
export function statsOf(work: Job | Finished, meter: Meter, request: Request): BuildStats {
  const { collection } = 'spec' in work ? work.spec.written : work;
  const sorted = 'spec' in work ? work.spec.sorted : undefined;
  const phrases = 'spec' in work ? work.spec.phrases : undefined;
  const totals = meter.totals();
  return {
    alreadyComplete: !sorted,
    compact: ('spec' in work ? phrases?.isCompact : work.isCompact) ?? false,
    sequences: collection.sequenceCount,
    rows: collection.rowCount,
    threads: 0,
    partitions: sorted?.partitionCount ?? 0,
    slices: sorted?.slices.length ?? 0,
    phrases: phrases?.occurrenceCount ?? 0,
    distinctPhrases: phrases?.phraseCount ?? 0,
    phraseLength: phrases?.phraseLength ?? 0,
    dictionaryRows: phrases ? sorted!.collection.rowCount : 0,
    decidingSeconds: request.forecaster?.seconds ?? 0,
    cuttingSeconds: request.cuttingSeconds,
    resumedTasks: 0,
    peakTemporaryBytes: 0,
    ...totals,
    inducedFraction: sorted ? totals.inducedRows / sorted.collection.rowCount : 0,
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
