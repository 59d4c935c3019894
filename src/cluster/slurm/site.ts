/** Runs a build's tasks as Slurm job arrays. Ingest and publishing stay in this process. */
import { MIN_MEMORY_BYTES } from '../../../core/budget.js';
import { makeFolders } from '../../../core/folders.js';
import type { Control } from '../../../core/progress.js';
import { MIB } from '../../../core/sizes.js';
import { JobFolder } from '../../job/folder.js';
import type { OpenJob } from '../../job/open-job.js';
import { RECORD_FILE, type JobRecord } from '../../job/record.js';
import { Request } from '../../job/request.js';
import { readSealed } from '../../job/sealed.js';
import type { BuildOptions } from '../../plan/options.js';
import type { Tuning } from '../../plan/settings.js';
import type { Meter } from '../../tasks/meter.js';
import type { Site } from '../../tasks/site.js';
import { TemporaryFiles } from '../../tasks/temporary-files.js';
import { collectResults } from '../finish.js';
import { ELEMENT_ROWS, planBatches } from './batches.js';
import {
  cancel,
  checkSbatchArgs,
  hasEnded,
  readMaxArraySize,
  readStates,
  trySubmitting,
} from './client.js';
import { SlurmRun, pause } from './submission.js';

const LOG_FOLDER = 'logs';

/** Added to what a task is known to need, when the user has set no cap. */
const SPARE_BYTES = 64 * MIB;

const slurmName = ({ id }: JobRecord): string => `egsa-${id}`;

/** The user's own options come last, and so win. Slurm refuses two kinds of memory request. */
function resourceArgs(
  { sbatchArgs = [] }: BuildOptions,
  threads: number,
  memoryBytes: number,
): string[] {
  const setsMemory = sbatchArgs.some((arg) => /^--mem(-per-[cg]pu)?(=|$)/.test(arg));
  const memory = setsMemory ? [] : [`--mem=${Math.ceil(memoryBytes / MIB)}M`];
  return ['--nodes=1', '--ntasks=1', `--cpus-per-task=${threads}`, ...memory, ...sbatchArgs];
}

/** What this host could afford says nothing of the nodes, so by default a task asks for its needs. */
function taskMemoryBytes({ options, budget }: Request, { allocation }: OpenJob): number {
  if (options.memory !== undefined) return budget.memoryBytes;
  const { threads, threadBytes } = allocation;
  const unused = threads * (budget.threadBytes(threads) - threadBytes);
  return Math.max(MIN_MEMORY_BYTES, budget.memoryBytes - Math.max(0, unused - SPARE_BYTES));
}

/** A build that was killed had no chance to cancel its jobs. */
async function cancelLeftovers(folder: JobFolder, { signal, onWarning }: Control): Promise<void> {
  const record = readSealed<JobRecord>(folder.file(RECORD_FILE)).content;
  if (!record) return;
  const name = slurmName(record);
  const isQueued = async (): Promise<boolean> =>
    ![...(await readStates(name, signal)).values()].every(hasEnded);
  if (!(await isQueued())) return;
  onWarning?.(`cancelling the Slurm jobs that an earlier build left, named ${name}`);
  await cancel(name);
  do await pause(1, signal);
  while (await isQueued());
}

/** Returns the peak temporary disk, as far as the checkpoints show it. */
async function runOnNodes(
  request: Request,
  open: OpenJob,
  meter: Meter,
  limits: { maxArraySize: number; elementRows: number },
): Promise<number> {
  const { options } = request;
  const { folder, job, record, tasks, checkpoints, results } = open;
  const temporary = new TemporaryFiles(tasks, results, () => undefined);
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

  const { threads } = open.allocation;
  const memoryBytes = taskMemoryBytes(request, open);
  const submission = {
    name: slurmName(record),
    logFolder: folder.file(LOG_FOLDER),
    sbatchArgs: resourceArgs(options, threads, memoryBytes),
    runArguments: [`--memory=${memoryBytes}`, `--threads=${threads}`, folder.target.output],
  };
  const batches = planBatches(job, ({ id }) => results.has(id), limits);
  makeFolders(submission.logFolder);
  await folder.saved();
  if (batches.length > 0) {
    meter.start(job, batches[0].elements[0][0]);
    await folder.become('driver');
    await new SlurmRun(submission, findDone, options).run(batches);
    await folder.become('owner');
    const remedy = 'To resubmit what is missing, run the same command again.';
    for (const [id, result] of await collectResults(open, options, remedy)) results.set(id, result);
  }
  return temporary.peakBytes;
}

export function slurmRequest(options: BuildOptions, tuning: Tuning): Request {
  checkSbatchArgs(options.sbatchArgs ?? []);
  return new Request({ ...options, threads: options.threads ?? 1 }, tuning, true);
}

export function slurmSite(request: Request, elementRows = ELEMENT_ROWS): Site {
  const { options, budget } = request;
  let maxArraySize = 0;
  return {
    async own(target, work) {
      maxArraySize = await readMaxArraySize(options.signal);
      const leastBytes = options.memory === undefined ? MIN_MEMORY_BYTES : budget.memoryBytes;
      await trySubmitting(resourceArgs(options, budget.threads, leastBytes), options.signal);
      return JobFolder.use(target, { ...options, role: 'driver' }, async (folder) => {
        await cancelLeftovers(folder, options);
        await folder.become('owner');
        return work(folder);
      });
    },
    runTasks(open, meter) {
      const limits = { maxArraySize, elementRows: elementRows * open.allocation.threads };
      return runOnNodes(request, open, meter, limits);
    },
  };
}
