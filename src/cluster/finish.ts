/** The end of a job whose tasks other processes ran: it is checked and published, or discarded. */
import { EgsaError } from '../../core/errors.js';
import { isTaken } from '../../core/files/folders.js';
import type { Control } from '../../core/progress.js';
import { auditJob, findDamagedText } from '../job/audit.js';
import { BwtTarget } from '../job/bwt-target.js';
import { Checkpoints } from '../job/checkpoints.js';
import { JobFolder } from '../job/folder.js';
import { IndexTarget } from '../job/index-target.js';
import type { OpenJob, StoredJob } from '../job/open-job.js';
import { publishJob, resumePublishing } from '../job/publish.js';
import { RECORD_FILE, jobOf, type JobRecord } from '../job/record.js';
import { readSealed } from '../job/sealed.js';
import type { Tuning } from '../plan/settings.js';
import { listTasks } from '../tasks/graph.js';
import { Meter } from '../tasks/meter.js';
import { jobStatus, noJob, type JobStatus } from './status.js';

export function loadJob(folder: JobFolder, tuning?: Tuning): StoredJob {
  const record = readSealed<JobRecord>(folder.file(RECORD_FILE)).content;
  if (!record) throw noJob(folder.target.output);
  const job = jobOf(folder.path, record, tuning);
  return {
    folder,
    job,
    record,
    tasks: listTasks(job),
    checkpoints: new Checkpoints(job, record.id),
  };
}

/** Checks what other processes have done. Fails, advising `remedy`, unless that is everything. */
export async function collectResults(
  stored: StoredJob,
  control: Control,
  remedy: string,
): Promise<OpenJob['results']> {
  const damaged = await findDamagedText(stored.job, control);
  if (damaged) throw new EgsaError('job', `${damaged} is missing or damaged\n${remedy}`);
  const results = await auditJob(stored, control);
  const left = stored.tasks.filter(({ id }) => !results.has(id));
  if (left.length === 0) return results;
  const subject =
    left.length > 1
      ? `tasks ${left[0].id} and ${left.length - 1} more are`
      : `task ${left[0].id} is`;
  throw new EgsaError('job', `${subject} not done\n${remedy}`);
}

export const PLAN_AGAIN = 'Run egsa job plan again, and then the tasks that it lists as not done.';

/** Checks the work of a job's tasks, and makes the index of it. It does nothing to a complete one. */
export async function finishJob(output: string, control: Control = {}): Promise<JobStatus> {
  const target = new IndexTarget(output);
  if (isTaken(target.folder)) {
    await JobFolder.use(target, { ...control, role: 'owner' }, async (folder) => {
      const meter = new Meter(undefined);
      if ((await resumePublishing(folder)) || !isTaken(folder.file(RECORD_FILE))) return;
      const stored = loadJob(folder);
      const results = await collectResults(stored, control, PLAN_AGAIN);
      await publishJob({ ...stored, results }, meter);
    });
  }
  const status = await jobStatus(output);
  if (status.state !== 'complete') throw noJob(output);
  return status;
}

/**
 * Deletes the unfinished job of an index or a BWT file, with its scratch folders, and returns
 * whether there was one. A complete index stays, and one that lacks only its names gets them.
 */
export async function discardJob(output: string, control: Control = {}): Promise<boolean> {
  const targets = [new IndexTarget(output), new BwtTarget(output)];
  const target = targets.find(({ folder }) => isTaken(folder));
  if (!target) return false;
  await JobFolder.use(target, { ...control, role: 'owner' }, async (folder) => {
    await resumePublishing(folder);
    await folder.clear();
  });
  return true;
}
