/** Runs some of a job's tasks, while other processes and hosts may be running others, or the same. */
import { EgsaError } from '../../core/errors.js';
import { removeFile } from '../../core/files/folders.js';
import { now, pause } from '../../core/clock.js';
import type { Control } from '../../core/progress.js';
import { Budget, type Resources } from '../../core/runtime/budget.js';
import { JobFolder, type Access } from '../job/folder.js';
import { Job } from '../job/job.js';
import type { LockRequest } from '../job/lock/lock.js';
import { Meter } from '../job/meter.js';
import { runTasks } from '../job/run.js';
import { Checker } from '../job/stored/checker.js';
import { LOCKS_FOLDER } from '../job/stored/record.js';
import { IndexTarget } from '../job/targets/index-target.js';
import type { Tuning } from '../plan/settings.js';
import { Products } from '../tasks/products.js';
import type { Task } from '../tasks/task.js';
import { remedyFor } from './finish.js';
import { Peers, labelOf } from './peers.js';
import { listStages, shareOf, type Share } from './stages.js';
import { jobStatus, noJob } from './status.js';

/** While others work, the checkpoints are listed at a tenth of the time waited so far, within these bounds. */
const POLL_SECONDS = { least: 0.02, most: 2 };

const WHOLE: Share = { index: 0, count: 1 };

/** Give `tasks`, `stage` or `all`. Memory and threads default to those that the plan was given. */
export interface RunTasksOptions extends Resources, Control {
  /** Ids, such as `sort-3`. */
  tasks?: readonly string[];
  stage?: string;
  /**
   * Runs every stage in turn, and resolves when all tasks are done. With `share`, it waits for the other
   * shares between stages, and helps with those that no process is running.
   */
  all?: boolean;
  /** Runs only one share of the stage, or of each. */
  share?: Share;
}

function checkSelection({ tasks = [], stage, all, share }: RunTasksOptions): void {
  if ([tasks.length > 0, stage !== undefined, all].filter(Boolean).length !== 1) {
    throw new EgsaError(
      'usage',
      'give --all, or name either tasks or a --stage; egsa job list shows them',
    );
  }
  if (!share) return;
  if (tasks.length > 0) throw new EgsaError('usage', '--share needs a --stage, or --all');
  const { index, count } = share;
  if (Number.isInteger(index) && Number.isInteger(count) && index >= 0 && index < count) return;
  throw new EgsaError('usage', `--share must be I/N with I from 0 to N-1, not ${index}/${count}`);
}

function selectTasks(
  all: readonly Task[],
  { tasks: ids = [], stage, share = WHOLE }: RunTasksOptions,
): Task[] {
  const unknown = (what: string): EgsaError =>
    new EgsaError('usage', `the job has no ${what}; egsa job list shows what it has`);
  if (stage !== undefined) {
    const found = listStages(all).find(({ name }) => name === stage);
    if (!found) throw unknown(`stage "${stage}"`);
    return shareOf(found.tasks, share.index, share.count);
  }
  const wanted = new Set(ids);
  const tasks = all.filter(({ id }) => wanted.delete(id));
  for (const id of wanted) throw unknown(`task "${id}"`);
  return tasks;
}

function checkReady(all: readonly Task[], tasks: readonly Task[], done: ReadonlySet<string>): void {
  const coming = new Set(tasks.map(({ id }) => id));
  const readers = new Map(tasks.flatMap(({ id, needs }) => needs.map((product) => [product, id])));
  for (const { id, makes } of all) {
    const product = Object.keys(makes).find((made) => readers.has(made));
    if (!product || done.has(id) || coming.has(id)) continue;
    throw new EgsaError(
      'job',
      `task ${readers.get(product)} needs ${id}, which is not done: run the stages in order`,
    );
  }
}

/**
 * Deletes the products that `finished` were the last to need. Checking them for each reader would
 * read them many times over, so they are checked here, once. A damaged one stays, as evidence.
 */
async function retireProducts(
  job: Job,
  finished: readonly Task[],
  control: Control,
): Promise<void> {
  const { graph, checkpoints } = job;
  const done = checkpoints.list();
  for (const { id } of finished) done.delete(id);
  const products = new Products(graph, ({ id }) => done.has(id));
  const checker = new Checker(control);
  for (const task of finished) {
    for (const { product, maker, path } of products.finish(task)) {
      const digest = checkpoints.read(maker)?.files[product];
      if (!digest) continue;
      if ((await checker.check(path, digest)) === 'damaged') {
        throw new EgsaError('job', `${path} is damaged\n${remedyFor(job)}`);
      }
      removeFile(path);
    }
  }
}

/** Those that it runs are added to `job.results`. */
async function runSelected(
  folder: JobFolder,
  job: Job,
  selected: readonly Task[],
  options: RunTasksOptions,
): Promise<void> {
  const { record, checkpoints, results } = job;
  const { memory = record.resources.memory, threads = record.resources.threads, signal } = options;
  const tasksLeft = (done: Set<string>): Task[] => selected.filter(({ id }) => !done.has(id));
  for (;;) {
    const done = checkpoints.list();
    const tasks = tasksLeft(done);
    if (tasks.length === 0) break;
    checkReady(job.tasks, tasks, done);
    const mostThreads = Math.min(new Budget({ memory, threads }).threads, tasks.length);
    const budget = new Budget({ memory, threads: mostThreads });
    const ranBefore = results.size;
    const countLeft = (): number => tasks.length - (results.size - ranBefore);
    const meter = new Meter(() =>
      options.onProgress?.({
        phase: tasks[0].phase,
        done: selected.length - countLeft(),
        total: selected.length,
        unit: 'tasks',
      }),
    );
    try {
      await runTasks(folder, job, tasks, { budget, meter, signal });
      break;
    } catch (error) {
      if (signal?.aborted || !(error instanceof EgsaError) || error.code === 'limit') throw error;
      // Whoever finishes the same task first may delete what this one was reading.
      if (tasksLeft(checkpoints.list()).length < countLeft()) continue;
      throw new EgsaError(error.code, `${error.message}\n${remedyFor(job)}`, {
        cause: error.cause,
      });
    }
  }
  await retireProducts(job, selected, options);
}

/** Goes through the stages in step with the other shares. Progress is that of the whole job. */
async function runAll(folder: JobFolder, job: Job, options: RunTasksOptions): Promise<void> {
  const { share = WHOLE, signal, onWarning } = options;
  const peers = new Peers(folder.file(LOCKS_FOLDER), share, onWarning);
  for (const { tasks } of listStages(job.tasks)) {
    for (let idleSince = now(); ;) {
      signal?.throwIfAborted();
      folder.checkLock();
      const done = job.checkpoints.list();
      const isDone = ({ id }: Task): boolean => done.has(id);
      const report = (ranCount: number): void =>
        options.onProgress?.({
          phase: tasks[0].phase,
          done: done.size + ranCount,
          total: job.tasks.length,
          unit: 'tasks',
        });
      report(0);
      if (tasks.every(isDone)) break;
      const own = peers.assign(tasks, isDone);
      if (own.length > 0) {
        const onProgress: Control['onProgress'] = (progress) =>
          progress.unit === 'tasks' && report(progress.done);
        await runSelected(folder, job, own, { ...options, onProgress });
        idleSince = now();
      } else {
        const { least, most } = POLL_SECONDS;
        await pause(Math.min(most, Math.max(least, (now() - idleSince) / 10)), signal);
      }
    }
  }
}

/**
 * Runs tasks of the job in the folder `output`, and returns the ids of those that were not done
 * yet. What they need must be done, or be among them.
 */
export function runJobTasks(output: string, options: RunTasksOptions): Promise<string[]> {
  return runTuned(output, options, {});
}

export async function runTuned(
  output: string,
  options: RunTasksOptions,
  tuning: Tuning,
): Promise<string[]> {
  checkSelection(options);
  const { all, share = WHOLE } = options;
  const { state, tasks, tasksDone } = await jobStatus(output);
  if (state === 'unplanned') throw noJob(output);
  // A share that comes when all is done takes no lock, which would be in the way of `job finish`.
  if (state !== 'planned' || (all && tasksDone === tasks)) return [];
  const label = all ? labelOf(share) : undefined;
  const access: Access & Pick<LockRequest, 'label'> = { ...options, role: 'task', label };
  return JobFolder.use(new IndexTarget(output), access, async (folder) => {
    const job = Job.read(folder.path, tuning);
    if (!job) throw noJob(folder.target.output);
    if (all) await runAll(folder, job, options);
    else await runSelected(folder, job, selectTasks(job.tasks, options), options);
    return [...job.results.keys()];
  });
}
