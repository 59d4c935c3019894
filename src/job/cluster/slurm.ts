/** A build whose tasks run as Slurm job arrays. Ingest and publishing stay in this process. */
import { makeFolders } from '../../../core/folders.js';
import { MIB } from '../../../core/sizes.js';
import type { Control } from '../../progress.js';
import { MIN_MEMORY_BYTES } from '../budget.js';
import { findWithoutWriting, finishBuild, reportFinished } from '../finish.js';
import { IndexTarget } from '../index-target.js';
import type { BuildOptions } from '../options.js';
import { Request } from '../request.js';
import { JobFolder } from '../resume/job-folder.js';
import { prepareJob } from '../resume/preparation.js';
import type { OpenJob } from '../resume/open-job.js';
import { RECORD_FILE, type JobRecord } from '../resume/record.js';
import { readSealed } from '../resume/sealed.js';
import type { Tuning } from '../settings.js';
import type { BuildStats } from '../stats.js';
import { listTasks } from '../tasks.js';
import { TemporaryFiles } from '../temporary-files.js';
import { ELEMENT_ROWS, planBatches } from './batches.js';
import { collectResults } from './lifecycle.js';
import {
  cancel,
  checkSbatchArgs,
  hasEnded,
  readMaxArraySize,
  readStates,
  trySubmitting,
} from './slurm-client.js';
import { SlurmRun, pause } from './slurm-run.js';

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
  const unused = budget.workBytes(allocation.threads) - allocation.totalBytes;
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
  folder: JobFolder,
  request: Request,
  open: OpenJob,
  limits: { maxArraySize: number; elementRows: number },
): Promise<number> {
  const { options, meter } = request;
  const { job, record, checkpoints, results } = open;
  const tasks = listTasks(job);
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

/** `elementRows` is for tests, whose inputs are not worth an array. */
export async function buildOnSlurm(
  given: BuildOptions,
  tuning: Tuning,
  elementRows = ELEMENT_ROWS,
): Promise<BuildStats> {
  const options = { ...given, threads: given.threads ?? 1 };
  const target = new IndexTarget(options.output);
  checkSbatchArgs(options.sbatchArgs ?? []);
  const request = new Request(options, tuning, true);
  const finished = await findWithoutWriting(target, request);
  if (finished) return reportFinished(request, finished);

  const { budget } = request;
  const maxArraySize = await readMaxArraySize(options.signal);
  const leastBytes = options.memory === undefined ? MIN_MEMORY_BYTES : budget.memoryBytes;
  await trySubmitting(resourceArgs(options, budget.threads, leastBytes), options.signal);
  return JobFolder.use(target, { ...options, role: 'driver' }, async (folder) => {
    await cancelLeftovers(folder, options);
    await folder.become('owner');
    const open = await prepareJob(folder, request);
    if (!('job' in open)) return reportFinished(request, open);
    const limits = { maxArraySize, elementRows: elementRows * open.allocation.threads };
    return finishBuild(folder, request, open, () => runOnNodes(folder, request, open, limits));
  });
}
