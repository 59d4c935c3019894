/**
 * Finds out which of a job's tasks are really done, and removes what the others left.
 *
 * 1. A task that wrote rows is done only if they still have their checksum.
 * 2. A task that took a damaged file on trust is not done, nor is any that read what it made.
 * 3. Backwards from the last task: one that is not done needs its products, and a maker of those
 *    whose file is missing or damaged is not done either.
 */
import { join } from 'node:path';
import { DRAFT_SUFFIX, syncFolder } from '../../core/files/durable.js';
import { File } from '../../core/files/files.js';
import { isTaken, listFolder, removeFile } from '../../core/files/folders.js';
import type { Control } from '../../core/progress.js';
import { betweenEdges } from '../../core/records/row-writer.js';
import { Checker, type Condition } from './checker.js';
import type { Checkpoint } from './checkpoints.js';
import type { Job } from './job.js';
import type { StoredJob } from './open-job.js';
import type { Task } from './task.js';

class Audit {
  readonly done = new Map<string, Checkpoint>();
  /** The files that were found missing or damaged. */
  readonly faults = new Set<string>();
  private readonly conditions = new Map<string, Condition>();

  constructor(
    private readonly job: Job,
    private readonly tasks: readonly Task[],
    private readonly checker: Checker,
  ) {}

  async checkRows(): Promise<void> {
    const { job, checker } = this;
    for (const { id, index } of this.tasks) {
      const rows = this.done.get(id)?.rows;
      if (!rows) continue;
      const [start, end] = betweenEdges(rows.byteStart, rows.byteEnd);
      if ((await checker.check(job.edgesPath(index), rows.edges)) !== 'intact') {
        this.reject(id, job.edgesPath(index));
      } else if ((await checker.checkRange(job.rowsPath, start, end, rows.checksum)) !== 'intact') {
        this.reject(id, job.rowsPath);
      }
    }
  }

  /** A product that is gone was checked before it was deleted. */
  async checkTrusted(): Promise<void> {
    const isUnchecked = ({ id }: Task): boolean => this.done.get(id)?.unchecked ?? false;
    const trusted = new Set(this.tasks.filter(isUnchecked).flatMap(({ needs }) => needs));
    const tainted = new Set<string>();
    for (const task of this.tasks) {
      const products = Object.keys(task.makes);
      if (task.needs.some((product) => tainted.has(product))) {
        this.done.delete(task.id);
        for (const product of products) tainted.add(product);
      }
      for (const product of products.filter((product) => trusted.has(product))) {
        if ((await this.conditionOf(task, product)) !== 'damaged') continue;
        this.faults.add(task.makes[product]);
        tainted.add(product);
      }
    }
  }

  /** Returns the products that are still needed. */
  async checkNeeded(): Promise<Set<string>> {
    const needed = new Set<string>();
    for (const task of this.tasks.toReversed()) {
      for (const [product, path] of Object.entries(task.makes)) {
        if (!needed.has(product) || !this.done.has(task.id)) continue;
        if ((await this.conditionOf(task, product)) !== 'intact') this.reject(task.id, path);
      }
      if (!this.done.has(task.id)) for (const product of task.needs) needed.add(product);
    }
    return needed;
  }

  private async conditionOf({ id, makes }: Task, product: string): Promise<Condition> {
    const digest = this.done.get(id)?.files[product];
    if (!digest) return 'missing';
    const path = makes[product];
    const condition = this.conditions.get(path) ?? (await this.checker.check(path, digest));
    this.conditions.set(path, condition);
    return condition;
  }

  private reject(id: string, path: string): void {
    this.done.delete(id);
    this.faults.add(path);
  }
}

/** Removes drafts, and the temporary files that no task will read before they are made again. */
function sweep(
  job: Job,
  tasks: readonly Task[],
  isKept: (task: Task, product: string) => boolean,
): void {
  const unwanted = new Set<string>();
  for (const task of tasks) {
    for (const [product, path] of Object.entries(task.makes)) {
      if (!isKept(task, product)) unwanted.add(path);
    }
  }
  for (const folder of new Set([job.spec.folder, ...job.spec.scratchFolders])) {
    for (const path of listFolder(folder).map((name) => join(folder, name))) {
      if (path.endsWith(DRAFT_SUFFIX) || unwanted.has(path)) removeFile(path);
    }
  }
}

/**
 * Returns the finished tasks by id. The caller must own the job. `wasTextDamaged` says that tasks
 * which took the ingested files on trust may have read anything.
 */
export async function auditJob(
  { job, tasks, checkpoints }: StoredJob,
  control: Control,
  wasTextDamaged = false,
): Promise<Map<string, Checkpoint>> {
  const listed = checkpoints.list();
  const claimed = tasks.filter(({ id }) => listed.has(id));
  const audit = new Audit(job, tasks, new Checker(control));
  const { done, faults } = audit;
  for (const task of claimed) {
    const checkpoint = checkpoints.read(task);
    if (checkpoint) done.set(task.id, checkpoint);
  }
  if (wasTextDamaged && [...done.values()].some(({ unchecked }) => unchecked)) done.clear();
  await audit.checkRows();
  await audit.checkTrusted();
  const needed = await audit.checkNeeded();

  const undone = claimed.filter(({ id }) => !done.has(id));
  if (faults.size > 0) {
    const [first] = faults;
    const subject = faults.size > 1 ? `${first} and ${faults.size - 1} more are` : `${first} is`;
    control.onWarning?.(
      `${subject} missing or damaged: ${undone.length} of the finished tasks must be done again`,
    );
  }
  // Last first, and before the evidence is swept away, in case this is cut short.
  for (const task of undone.toReversed()) checkpoints.remove(task);
  if (undone.length > 0) await syncFolder(job.spec.folder);
  sweep(job, tasks, ({ id }, product) => done.has(id) && needed.has(product));
  if (!isTaken(job.rowsPath)) File.open(job.rowsPath, 'w').close();
  return done;
}

/** The path of an ingested file that is missing or damaged, if one is. */
export function findDamagedText(job: Job, control: Control): Promise<string | undefined> {
  return new Checker(control).findDamaged(job.spec.folder, job.plan.collection.files);
}
