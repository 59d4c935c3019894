import { removeFile } from '../../core/files.js';
import type { Task, TaskResult } from './tasks.js';

/** Counts the temporary files, and deletes each product as soon as no unfinished task needs it. */
export class TemporaryFiles {
  peakBytes = 0;
  private bytes = 0;
  private readonly readerCounts = new Map<string, number>();
  private readonly files = new Map<string, { path: string; bytes: number }[]>();

  constructor(unfinished: readonly Task[]) {
    for (const product of unfinished.flatMap(({ needs }) => needs)) this.addReaders(product, 1);
  }

  /** Notes the files that a task has written. */
  add({ makes }: Task, { files }: TaskResult): void {
    for (const [product, path] of Object.entries(makes)) {
      const { bytes } = files[product];
      if (!this.files.has(product)) this.files.set(product, []);
      this.files.get(product)?.push({ path, bytes });
      this.bytes += bytes;
    }
    this.peakBytes = Math.max(this.peakBytes, this.bytes);
  }

  /** Notes that a task is durably done. */
  release({ needs }: Task): void {
    for (const product of needs) {
      if (this.addReaders(product, -1) > 0) continue;
      for (const { path, bytes } of this.files.get(product) ?? []) {
        removeFile(path);
        this.bytes -= bytes;
      }
      this.files.delete(product);
    }
  }

  private addReaders(product: string, change: number): number {
    const count = (this.readerCounts.get(product) ?? 0) + change;
    this.readerCounts.set(product, count);
    return count;
  }
}
