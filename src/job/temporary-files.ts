import { removeLargeFile } from '../../core/files/folders.js';
import { Products, RESULTS, filesMadeBy } from '../tasks/products.js';
import type { Task, TaskResult } from '../tasks/task.js';
import type { Job } from './job.js';

/** Counts the disk that a job's temporary files take, and deletes each as it is retired. */
export class TemporaryFiles {
  peakBytes = 0;
  private bytes = 0;
  /** The files that are on the disk, by path. */
  private readonly sizes = new Map<string, number>();
  private readonly products: Products;

  /** The job must have been audited, which leaves only the files that are needed. */
  constructor(
    private readonly job: Job,
    private readonly remove: (path: string) => unknown = removeLargeFile,
  ) {
    const { graph, tasks, results } = job;
    this.products = new Products(graph, ({ id }) => results.has(id));
    for (const task of tasks) {
      const result = results.get(task.id);
      if (result) this.count(task, result, (product) => this.products.isNeeded(product));
    }
    this.peakBytes = this.bytes;
  }

  /** Notes the files that a task has written. Those of its stage on the other threads have as much scratch. */
  add(task: Task, result: TaskResult, threadCount = 1): void {
    this.count(task, result, () => true);
    const { scratchBytes = 0 } = result;
    const alike =
      scratchBytes > 0 ? this.job.tasks.filter(({ stage }) => stage === task.stage) : [];
    const runningBytes = scratchBytes * Math.min(threadCount, alike.length);
    this.peakBytes = Math.max(this.peakBytes, this.bytes + runningBytes);
  }

  /** The size of the files that a task reads. */
  inputBytes({ needs }: Task): number {
    const files = needs.flatMap((product) => this.job.graph.filesOf(product));
    return files.reduce((sum, { path }) => sum + (this.sizes.get(path) ?? 0), 0);
  }

  /** Notes that a task is durably done. */
  async release(task: Task): Promise<void> {
    for (const { path } of this.products.finish(task)) {
      const bytes = this.sizes.get(path);
      if (bytes === undefined) continue;
      this.sizes.delete(path);
      await this.remove(path);
      this.bytes -= bytes;
    }
  }

  private count(task: Task, { files }: TaskResult, exists: (product: string) => boolean): void {
    for (const { product, path } of filesMadeBy(task)) {
      if (RESULTS.includes(product) || !exists(product)) continue;
      this.sizes.set(path, files[product].bytes);
      this.bytes += files[product].bytes;
    }
  }
}
