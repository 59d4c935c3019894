/** The steps of a job before and after its tasks, for a scheduler to call. */
import { EgsaError } from '../../../core/errors.js';
import { isTaken } from '../../../core/folders.js';
import type { Control } from '../../progress.js';
import { findWithoutWriting } from '../finish.js';
import { BwtTarget } from '../bwt-target.js';
import { IndexTarget } from '../index-target.js';
import { Meter } from '../meter.js';
import type { PlanOptions } from '../options.js';
import { publishJob, resumePublishing } from '../publish.js';
import { Request } from '../request.js';
import { auditJob } from '../resume/audit.js';
import { Checkpoints } from '../resume/checkpoints.js';
import { JobFolder } from '../resume/job-folder.js';
import { prepareJob } from '../resume/preparation.js';
import type { OpenJob } from '../resume/open-job.js';
import { RECORD_FILE, jobOf, type JobRecord } from '../resume/record.js';
import { findDamagedText } from '../resume/resume.js';
import { readSealed } from '../resume/sealed.js';
import type { Tuning } from '../settings.js';
import { listTasks } from '../tasks.js';
import { jobStatus, noJob, type JobStatus } from './status.js';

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

export type StoredJob = Omit<OpenJob, 'allocation' | 'results'>;

export function loadJob(folder: JobFolder, tuning?: Tuning): StoredJob {
  const record = readSealed<JobRecord>(folder.file(RECORD_FILE)).content;
  if (!record) throw noJob(folder.target.output);
  const job = jobOf(folder.path, record, tuning);
  return { job, record, checkpoints: new Checkpoints(job, record.id) };
}

/** Checks what other processes have done. Fails, advising `remedy`, unless that is everything. */
export async function collectResults(
  { job, checkpoints }: StoredJob,
  control: Control,
  remedy: string,
): Promise<OpenJob['results']> {
  const damaged = await findDamagedText(job, control);
  if (damaged) throw new EgsaError('job', `${damaged} is missing or damaged\n${remedy}`);
  const results = await auditJob(job, checkpoints, control);
  const left = listTasks(job).filter(({ id }) => !results.has(id));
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
      await publishJob(folder, { ...stored, results }, meter);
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
