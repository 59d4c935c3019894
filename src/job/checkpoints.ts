/** A task is done when its checkpoint exists, and that is written only once its data is durable. */
import { dirname, join } from 'node:path';
import { allEnded, syncFile, syncFolder } from '../../core/files/durable.js';
import { listFolder, removeFile } from '../../core/files/folders.js';
import { describeWidths } from '../plan/widths.js';
import type { Job } from './job.js';
import { readSealed, writeSealed } from './sealed.js';
import type { Task, TaskResult } from './task.js';

const SUFFIX = '.done';

export interface Checkpoint extends TaskResult {
  jobId: string;
  /** The task ran on its own, and took the files that it read on trust. */
  unchecked: boolean;
  /** Those of its rows. They differ from the job's while that is being widened. */
  widths?: string;
}

export class Checkpoints {
  constructor(
    private readonly job: Job,
    private readonly jobId: string,
  ) {}

  /** The ids of the tasks that have one. */
  list(): Set<string> {
    const names = listFolder(this.job.spec.folder).filter((name) => name.endsWith(SUFFIX));
    return new Set(names.map((name) => name.slice(0, -SUFFIX.length)));
  }

  read(task: Task): Checkpoint | undefined {
    const { content } = readSealed<Checkpoint>(this.path(task));
    const isOurs = content?.jobId === this.jobId && (content.widths ?? this.widths) === this.widths;
    return isOurs ? content : undefined;
  }

  /** The files are opened before this first waits: a task that reads them may soon delete them. */
  async commit(task: Task, result: TaskResult, unchecked: boolean): Promise<void> {
    const paths = Object.values(task.makes);
    if (task.writesRows) paths.push(this.job.edgesPath(task.index), this.job.rowsPath);
    const folders = new Set(paths.map((path) => dirname(path)));
    await allEnded([...paths.map(syncFile), ...[...folders].map(syncFolder)]);
    const widths = task.writesRows ? this.widths : undefined;
    await writeSealed(this.path(task), { ...result, jobId: this.jobId, unchecked, widths });
  }

  remove(task: Task): void {
    removeFile(this.path(task));
  }

  private get widths(): string {
    return describeWidths(this.job.plan.widths);
  }

  private path({ id }: Task): string {
    return join(this.job.spec.folder, id + SUFFIX);
  }
}
