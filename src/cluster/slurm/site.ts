/** Runs a build's tasks as Slurm job arrays. Ingest and publishing stay in this process. */
import { makeFolders } from '../../../core/files/folders.js';
import type { Control } from '../../../core/progress.js';
import { JobFolder } from '../../job/folder.js';
import type { Job } from '../../job/job.js';
import type { Meter } from '../../job/meter.js';
import { Request } from '../../job/request.js';
import type { Site } from '../../job/site.js';
import { RECORD_FILE, type JobRecord } from '../../job/stored/record.js';
import { readSealed } from '../../job/stored/sealed.js';
import { TemporaryFiles } from '../../job/temporary-files.js';
import type { BuildOptions } from '../../plan/options.js';
import type { Tuning } from '../../plan/settings.js';
import { collectResults } from '../finish.js';
import { ELEMENT_ROWS, planBatches, type BatchLimits } from './batches.js';
import { CLUSTER_VARIABLES, readMaxArraySize } from './client.js';
import { Driver, RESUBMIT } from './driver.js';
import { elementArgs, fitToNodes, type Offer } from './resources.js';
import { checkSbatchArgs } from './sbatch-args.js';
import { clearQueue, patiently } from './waiting.js';

const LOG_FOLDER = 'logs';

const slurmName = ({ id }: JobRecord): string => `egsa-${id}`;

/** A build that was killed had no chance to cancel its jobs. */
async function cancelLeftovers(folder: JobFolder, control: Control): Promise<void> {
  const record = readSealed<JobRecord>(folder.file(RECORD_FILE)).content;
  if (!record) return;
  const name = slurmName(record);
  const warning = `cancelling the Slurm jobs that an earlier build left, named ${name}`;
  await clearQueue(name, control, warning);
}

/** Returns the peak temporary disk, as far as the checkpoints show it. */
async function runOnNodes(
  request: Request,
  folder: JobFolder,
  job: Job,
  meter: Meter,
  limits: BatchLimits,
  offer: Offer,
): Promise<number> {
  const { options } = request;
  const { record, tasks, checkpoints, results } = job;
  const temporary = new TemporaryFiles(job, () => undefined);
  const findDone = async (): Promise<Set<string>> => {
    folder.checkLock();
    const done = checkpoints.list();
    for (const task of tasks.filter(({ id }) => done.has(id) && !results.has(id))) {
      const result = checkpoints.read(task);
      if (!result) continue;
      results.set(task.id, result);
      temporary.add(task, result);
      await temporary.release(task);
      meter.start(job, task);
      meter.finish(job, task, result);
    }
    return done;
  };

  const args = elementArgs(request, await job.allocate(request.budget), offer);
  const submission = {
    name: slurmName(record),
    logFolder: folder.file(LOG_FOLDER),
    sbatchArgs: args.sbatch,
    runArguments: [...args.run, folder.target.output],
  };
  const batches = planBatches(job, limits);
  makeFolders(submission.logFolder);
  await folder.saved();
  if (batches.length > 0) {
    meter.start(job, batches[0].elements[0][0]);
    await folder.become('driver');
    await new Driver(submission, batches, findDone, options).run();
    await folder.become('owner');
    await collectResults(job, options, RESUBMIT);
  }
  return temporary.peakBytes;
}

export function slurmRequest(options: BuildOptions, tuning: Tuning): Request {
  checkSbatchArgs(options.sbatchArgs ?? []);
  return new Request({ ...options, threads: options.threads ?? 1 }, tuning, true);
}

export function slurmSite(request: Request, elementRows = ELEMENT_ROWS): Site {
  const { options } = request;
  let maxArraySize: number;
  let offer: Offer;
  return {
    async own(target, work) {
      for (const name of CLUSTER_VARIABLES.filter((name) => process.env[name])) {
        options.onWarning?.(`${name} is ignored: the jobs go to this host's own cluster`);
      }
      maxArraySize = await patiently(() => readMaxArraySize(options.signal), options);
      return JobFolder.use(target, { ...options, role: 'driver' }, async (folder) => {
        // First, since they may fill the limit that the trial waits for.
        await cancelLeftovers(folder, options);
        offer = await fitToNodes(request);
        await folder.become('owner');
        return work(folder);
      });
    },
    async runTasks(folder, job, meter) {
      const { threads } = await job.allocate(request.budget);
      const limits = { maxArraySize, elementRows: elementRows * threads };
      return runOnNodes(request, folder, job, meter, limits, offer);
    },
  };
}
