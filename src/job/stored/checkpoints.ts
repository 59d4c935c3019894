/** A task is done when its checkpoint exists, and that is written only once its data is durable. */
import { dirname, join } from 'node:path';
import { allEnded, syncFile, syncFolder } from '../../../core/files/durable.js';
import { listFolder, removeFile } from '../../../core/files/folders.js';
import { RESULT_ROWS } from '../../tasks/products.js';
import { rowsPath, type JobSpec } from '../../tasks/spec.js';
import type { Task, TaskResult } from '../../tasks/task.js';
import { readSealed, writeSealed } from './sealed.js';

const SUFFIX = '.done';

export interface Checkpoint extends TaskResult {
  jobId: string;
  /** The task ran on its own, and took the files that it read on trust. */
  unchecked: boolean;
}

export class Checkpoints {
  constructor(
    private readonly job: JobSpec,
    private readonly jobId: string,
  ) {}

  /** The ids of the tasks that have one. */
  list(): Set<string> {
    const names = listFolder(this.job.folder).filter((name) => name.endsWith(SUFFIX));
    return new Set(names.map((name) => name.slice(0, -SUFFIX.length)));
  }

  read(task: Task): Checkpoint | undefined {
    const { content } = readSealed<Checkpoint>(this.path(task));
    return content?.jobId === this.jobId ? content : undefined;
  }

  /** The files are opened before this first waits: a task that reads them may soon delete them. */
  async commit(task: Task, result: TaskResult, unchecked: boolean): Promise<void> {
    const paths = Object.values(task.makes);
    if (RESULT_ROWS in task.makes) paths.push(rowsPath(this.job));
    const folders = new Set(paths.map((path) => dirname(path)));
    await allEnded([...paths.map(syncFile), ...[...folders].map(syncFolder)]);
    await this.write(task, { ...result, unchecked });
  }

  /** For a task whose files are on the disk already. */
  write(task: Task, checkpoint: Omit<Checkpoint, 'jobId'>): Promise<void> {
    return writeSealed(this.path(task), { ...checkpoint, jobId: this.jobId });
  }

  remove(task: Task): void {
    removeFile(this.path(task));
  }

  private path({ id }: Task): string {
    return join(this.job.folder, id + SUFFIX);
  }
}
