/** Runs some of a job's tasks, while other processes and hosts may be running others, or the same. */
import { EgsaError } from '../../core/errors.js';
import { removeFile } from '../../core/files/folders.js';
import type { Control } from '../../core/progress.js';
import { Budget, type Resources } from '../../core/runtime/budget.js';
import { JobFolder } from '../job/folder.js';
import { Job } from '../job/job.js';
import { Meter } from '../job/meter.js';
import { runTasks } from '../job/run.js';
import { Checker } from '../job/stored/checker.js';
import { IndexTarget } from '../job/targets/index-target.js';
import type { Tuning } from '../plan/settings.js';
import { Products } from '../tasks/products.js';
import type { Task } from '../tasks/task.js';
import { PLAN_AGAIN } from './finish.js';
import { listStages, shareOf } from './stages.js';
import { jobStatus, noJob } from './status.js';

/** Give `tasks` or `stage`. Memory and threads default to those that the plan was given. */
export interface RunTasksOptions extends Resources, Control {
  /** Ids, such as `sort-3`. */
  tasks?: readonly string[];
  stage?: string;
  /** Runs only one of `count` shares of the stage. `index` counts from 0. */
  share?: { index: number; count: number };
}

function checkSelection({ tasks = [], stage, share }: RunTasksOptions): void {
  if (tasks.length > 0 === (stage !== undefined)) {
    throw new EgsaError('usage', 'name either tasks or a --stage; egsa job list shows them');
  }
  if (!share) return;
  if (stage === undefined) throw new EgsaError('usage', '--share needs a --stage');
  const { index, count } = share;
  if (Number.isInteger(index) && Number.isInteger(count) && index >= 0 && index < count) return;
  throw new EgsaError('usage', `--share must be I/N with I from 0 to N-1, not ${index}/${count}`);
}

function selectTasks(
  all: readonly Task[],
  { tasks: ids = [], stage, share }: RunTasksOptions,
): Task[] {
  const unknown = (what: string): EgsaError =>
    new EgsaError('usage', `the job has no ${what}; egsa job list shows what it has`);
  if (stage !== undefined) {
    const found = listStages(all).find(({ name }) => name === stage);
    if (!found) throw unknown(`stage "${stage}"`);
    return shareOf(found.tasks, share?.index ?? 0, share?.count ?? 1);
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
  { graph, checkpoints }: Job,
  finished: readonly Task[],
  control: Control,
): Promise<void> {
  const done = checkpoints.list();
  for (const { id } of finished) done.delete(id);
  const products = new Products(graph, ({ id }) => done.has(id));
  const checker = new Checker(control);
  for (const task of finished) {
    for (const { product, maker, path } of products.finish(task)) {
      const digest = checkpoints.read(maker)?.files[product];
      if (!digest) continue;
      if ((await checker.check(path, digest)) === 'damaged') {
        throw new EgsaError('job', `${path} is damaged\n${PLAN_AGAIN}`);
      }
      removeFile(path);
    }
  }
}

/** Returns the tasks that it ran. */
async function runSelected(
  folder: JobFolder,
  job: Job,
  selected: readonly Task[],
  options: RunTasksOptions,
): Promise<string[]> {
  const { record, checkpoints, results } = job;
  const { memory = record.resources.memory, threads = record.resources.threads, signal } = options;
  const countDone = (): number => selected.length - tasksLeft(checkpoints.list()).length;
  const tasksLeft = (done: Set<string>): Task[] => selected.filter(({ id }) => !done.has(id));
  for (;;) {
    const done = checkpoints.list();
    const tasks = tasksLeft(done);
    if (tasks.length === 0) return [...results.keys()];
    checkReady(job.tasks, tasks, done);
    const mostThreads = Math.min(new Budget({ memory, threads }).threads, tasks.length);
    const budget = new Budget({ memory, threads: mostThreads });
    const doneByOthers = selected.length - tasks.length - results.size;
    const meter = new Meter(() =>
      options.onProgress?.({
        phase: tasks[0].phase,
        done: doneByOthers + results.size,
        total: selected.length,
        unit: 'tasks',
      }),
    );
    try {
      await runTasks(folder, job, tasks, { budget, meter, signal });
      return [...results.keys()];
    } catch (error) {
      if (signal?.aborted || !(error instanceof EgsaError) || error.code === 'limit') throw error;
      // Whoever finishes the same task first may delete what this one was reading.
      if (countDone() - results.size > doneByOthers) continue;
      throw new EgsaError(error.code, `${error.message}\n${PLAN_AGAIN}`, { cause: error.cause });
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
  const { state } = await jobStatus(output);
  if (state === 'unplanned') throw noJob(output);
  if (state !== 'planned') return [];
  return JobFolder.use(new IndexTarget(output), { ...options, role: 'task' }, async (folder) => {
    const job = Job.read(folder.path, tuning);
    if (!job) throw noJob(folder.target.output);
    const selected = selectTasks(job.tasks, options);
    const ran = await runSelected(folder, job, selected, options);
    await retireProducts(job, selected, options);
    return ran;
  });
}
