/** A task is done when its checkpoint exists, and that is written only once its data is durable. */
import { dirname, join } from 'node:path';
import { syncFile, syncFolder, writeAtomically } from '../../core/files.js';
import type { Job } from './job.js';
import { writesRows, type Task, type TaskResult } from './tasks.js';

export function checkpointPath(job: Job, task: Task): string {
  return join(job.spec.folder, `${task.id}.json`);
}

export async function commitTask(job: Job, task: Task, result: TaskResult): Promise<void> {
  const paths = Object.values(task.makes);
  if (writesRows(task)) paths.push(job.edgesPath(task.index), job.rowsPath);
  for (const path of paths) await syncFile(path);
  for (const folder of new Set(paths.map((path) => dirname(path)))) await syncFolder(folder);
  await writeAtomically(checkpointPath(job, task), JSON.stringify(result));
}
