import { removeLargeFile } from '../../core/files/folders.js';
import type { Task, TaskResult } from '../job/task.js';

interface Stored {
  path: string;
  bytes: number;
}

/** Counts the temporary files, and deletes each product as soon as no unfinished task needs it. */
export class TemporaryFiles {
  peakBytes = 0;
  private bytes = 0;
  private readonly readerCounts = new Map<string, number>();
  private readonly files = new Map<string, Stored[]>();

  /** `results` has the tasks that are done, of whose files only the needed ones are left. */
  constructor(
    tasks: readonly Task[],
    results: ReadonlyMap<string, TaskResult>,
    private readonly remove: (path: string) => unknown = removeLargeFile,
  ) {
    for (const { id, needs } of tasks) {
      if (!results.has(id)) for (const product of needs) this.addReaders(product, 1);
    }
    for (const task of tasks) {
      const result = results.get(task.id);
      if (result) this.add(task, result, (product) => this.readerCounts.has(product));
    }
  }

  /** Notes the files that a task has written. */
  add(
    { makes }: Task,
    { files, scratchBytes = 0 }: TaskResult,
    exists?: (product: string) => boolean,
  ): void {
    for (const [product, path] of Object.entries(makes)) {
      if (exists && !exists(product)) continue;
      const { bytes } = files[product];
      if (!this.files.has(product)) this.files.set(product, []);
      this.files.get(product)?.push({ path, bytes });
      this.bytes += bytes;
    }
    this.peakBytes = Math.max(this.peakBytes, this.bytes + (exists ? 0 : scratchBytes));
  }

  /** The size of the files that a task reads. */
  inputBytes({ needs }: Task): number {
    const files = needs.flatMap((product) => this.files.get(product) ?? []);
    return files.reduce((sum, { bytes }) => sum + bytes, 0);
  }

  /** Notes that a task is durably done. One that was done again may have made more than is needed. */
  async release({ needs, makes }: Task): Promise<void> {
    for (const product of needs) this.addReaders(product, -1);
    for (const product of [...needs, ...Object.keys(makes)]) {
      if (this.readerCounts.get(product)) continue;
      const files = this.files.get(product) ?? [];
      this.files.delete(product);
      for (const { path, bytes } of files) {
        await this.remove(path);
        this.bytes -= bytes;
      }
    }
  }

  private addReaders(product: string, change: number): void {
    this.readerCounts.set(product, (this.readerCounts.get(product) ?? 0) + change);
  }
}
