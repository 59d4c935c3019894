/**
 * Finds out which of a job's tasks are really done, and removes what the others left.
 *
 * 1. A task that took a damaged file on trust is not done, nor is any that read what it made.
 * 2. Backwards from the last task: one whose file of a needed product is missing or damaged is not
 *    done, so the products that it reads are needed too.
 */
import { join } from 'node:path';
import { DRAFT_SUFFIX, syncFolder } from '../../core/files/durable.js';
import { File } from '../../core/files/files.js';
import { isTaken, listFolder, removeFile } from '../../core/files/folders.js';
import type { Control } from '../../core/progress.js';
import { betweenEdges } from '../../core/records/row-writer.js';
import { Products, RESULT_ROWS, filesMadeBy } from '../tasks/products.js';
import { parsePath, rowsPath } from '../tasks/spec.js';
import type { Task } from '../tasks/task.js';
import type { Job } from './job.js';
import { Checker, type Condition } from './stored/checker.js';
import type { Checkpoint } from './stored/checkpoints.js';
import { DICTIONARY_FOLDER, type JobRecord } from './stored/record.js';

class Audit {
  readonly done = new Map<string, Checkpoint>();
  /** The files that were found missing or damaged. */
  readonly faults = new Set<string>();
  private readonly conditions = new Map<string, Condition>();

  constructor(
    private readonly job: Job,
    private readonly checker: Checker,
  ) {}

  /** A product that is gone was checked before it was deleted. */
  async checkTrusted(): Promise<void> {
    const isUnchecked = ({ id }: Task): boolean => this.done.get(id)?.unchecked ?? false;
    const { tasks } = this.job;
    const trusted = new Set(tasks.filter(isUnchecked).flatMap(({ needs }) => needs));
    const tainted = new Set<string>();
    for (const task of tasks) {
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

  /** Returns the products as they then stand. */
  async checkNeeded(): Promise<Products> {
    const { tasks, graph } = this.job;
    const products = new Products(graph, ({ id }) => this.done.has(id));
    for (const task of tasks.toReversed()) {
      for (const { product } of filesMadeBy(task)) {
        if (!this.done.has(task.id) || !products.isNeeded(product)) continue;
        const fault = await this.findFault(task, product);
        if (!fault) continue;
        this.faults.add(fault);
        this.done.delete(task.id);
        products.reopen(task);
      }
    }
    return products;
  }

  /** The path of a file in which a task's part of a product is missing or damaged, if there is one. */
  private async findFault(task: Task, product: string): Promise<string | undefined> {
    if ((await this.conditionOf(task, product)) !== 'intact') return task.makes[product];
    if (product !== RESULT_ROWS) return undefined;
    const { byteStart, byteEnd, checksum } = this.done.get(task.id)!.rows!;
    const path = rowsPath(this.job.spec);
    const [start, end] = betweenEdges(byteStart, byteEnd);
    const condition = await this.checker.checkRange(path, start, end, checksum);
    return condition === 'intact' ? undefined : path;
  }

  private async conditionOf({ id, makes }: Task, product: string): Promise<Condition> {
    const digest = this.done.get(id)?.files[product];
    if (!digest) return 'missing';
    const path = makes[product];
    const condition = this.conditions.get(path) ?? (await this.checker.check(path, digest));
    this.conditions.set(path, condition);
    return condition;
  }
}

/** Removes drafts, and the tasks' files that nothing will read before they are made again. */
function sweep({ spec, tasks, results }: Job, products: Products): void {
  const unwanted = new Set<string>();
  for (const task of tasks) {
    for (const { product, path } of filesMadeBy(task)) {
      if (!results.has(task.id) || !products.isNeeded(product)) unwanted.add(path);
    }
  }
  for (const folder of new Set([spec.folder, ...spec.scratchFolders])) {
    for (const path of listFolder(folder).map((name) => join(folder, name))) {
      if (path.endsWith(DRAFT_SUFFIX) || unwanted.has(path)) removeFile(path);
    }
  }
}

/**
 * Sets `job.results` to the tasks that are done. The caller must own the job. `wasTextDamaged` says
 * that tasks which took the ingested files or the dictionary on trust may have read anything.
 */
export async function auditJob(job: Job, control: Control, wasTextDamaged = false): Promise<void> {
  const { spec, tasks, checkpoints, results } = job;
  const listed = checkpoints.list();
  const claimed = tasks.filter(({ id }) => listed.has(id));
  const audit = new Audit(job, new Checker(control));
  const { done, faults } = audit;
  for (const task of claimed) {
    const checkpoint = checkpoints.read(task);
    if (checkpoint) done.set(task.id, checkpoint);
  }
  if (wasTextDamaged && [...done.values()].some(({ unchecked }) => unchecked)) done.clear();
  await audit.checkTrusted();
  const products = await audit.checkNeeded();
  results.clear();
  for (const [id, checkpoint] of done) results.set(id, checkpoint);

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
  if (undone.length > 0) await syncFolder(spec.folder);
  sweep(job, products);
  if (!isTaken(rowsPath(spec))) File.open(rowsPath(spec), 'w').close();
}

/** The path of an ingested file that is missing or damaged, if one is. */
export function findDamagedText(
  folder: string,
  { written }: JobRecord,
  control: Control,
): Promise<string | undefined> {
  return new Checker(control).findDamaged(folder, written.collection.files);
}

/** The same of the dictionary's files and the parse, if the job has them. */
export async function findDamagedDictionary(
  folder: string,
  { sorted, phrases }: JobRecord,
  control: Control,
): Promise<string | undefined> {
  if (!phrases) return undefined;
  const checker = new Checker(control);
  if (phrases.source) return checker.findDamaged(phrases.source.folder, phrases.source.files);
  const dictionary = join(folder, DICTIONARY_FOLDER);
  const parse = parsePath(dictionary);
  if ((await checker.check(parse, phrases.digest)) !== 'intact') return parse;
  return checker.findDamaged(dictionary, sorted.collection.files);
}
