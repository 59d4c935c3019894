/** The end of a job whose tasks other processes ran: it is checked, and published. */
import { EgsaError } from '../../core/errors.js';
import { isTaken } from '../../core/files/folders.js';
import type { Control } from '../../core/progress.js';
import { auditJob, findDamagedDictionary, findDamagedText } from '../job/audit.js';
import { JobFolder } from '../job/folder.js';
import { Job } from '../job/job.js';
import { Meter } from '../job/meter.js';
import { publishJob, resumePublishing } from '../job/publish.js';
import { RECORD_FILE } from '../job/stored/record.js';
import { IndexTarget } from '../job/targets/index-target.js';
import { jobStatus, noJob, type JobStatus } from './status.js';

/** Checks what other processes have done. Fails, advising `remedy`, unless that is everything. */
export async function collectResults(job: Job, control: Control, remedy: string): Promise<void> {
  const damaged =
    (await findDamagedText(job.spec.folder, job.record, control)) ??
    (await findDamagedDictionary(job.spec.folder, job.record, control));
  if (damaged) throw new EgsaError('job', `${damaged} is missing or damaged\n${remedy}`);
  await auditJob(job, control);
  const left = job.tasksLeft;
  if (left.length === 0) return;
  const subject =
    left.length > 1
      ? `tasks ${left[0].id} and ${left.length - 1} more are`
      : `task ${left[0].id} is`;
  throw new EgsaError('job', `${subject} not done\n${remedy}`);
}

/** What mends a job whose tasks have failed. */
export function remedyFor({ spec }: Job): string {
  return spec.phrases?.source
    ? 'Run the same egsa expand command again.'
    : 'Run egsa job plan again, and then the tasks that it lists as not done.';
}

/** Checks the work of a job's tasks, and makes the index of it. It does nothing to a complete one. */
export async function finishJob(output: string, control: Control = {}): Promise<JobStatus> {
  const target = new IndexTarget(output);
  if (isTaken(target.folder)) {
    await JobFolder.use(target, { ...control, role: 'owner' }, async (folder) => {
      const meter = new Meter(undefined);
      if ((await resumePublishing(folder)) || !isTaken(folder.file(RECORD_FILE))) return;
      const job = Job.read(folder.path);
      if (!job) throw noJob(target.output);
      await collectResults(job, control, remedyFor(job));
      await publishJob(folder, job, meter);
    });
  }
  const status = await jobStatus(output);
  if (status.state !== 'complete') throw noJob(output);
  return status;
}
