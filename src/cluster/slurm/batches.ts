/** Packs the tasks that are left into batches of array elements, and writes their scripts. */
import { range } from '../../../core/range.js';
import { builtPath } from '../../../core/runtime/kernel.js';
import type { Job } from '../../job/job.js';
import type { Task } from '../../tasks/task.js';
import { listStages, shareOf } from '../stages.js';

/** A stage, or several small ones. It starts when the batch before has succeeded. */
export interface Batch {
  /** The tasks of each element. */
  elements: Task[][];
}

/** A few seconds of a thread's work. Less would mostly wait for the scheduler. */
export const ELEMENT_ROWS = 1 << 24;

export interface BatchLimits {
  maxArraySize: number;
  /** The least rows that are worth an element. */
  elementRows: number;
}

export function planBatches(job: Job, { maxArraySize, elementRows }: BatchLimits): Batch[] {
  const batches: Batch[] = [];
  for (const stage of listStages(job.tasks)) {
    const tasks = stage.tasks.filter(({ id }) => !job.results.has(id));
    if (tasks.length === 0) continue;
    const rowCount = tasks.reduce((sum, { work }) => sum + work.rowCount, 0);
    const { leastRowsPerProcess = 0 } = tasks[0].work;
    const wanted = Math.floor(rowCount / Math.max(elementRows, leastRowsPerProcess));
    const count = Math.max(1, Math.min(wanted, tasks.length, maxArraySize));
    const previous = batches.at(-1)?.elements;
    // Stages that are not worth sharing out run one after the other, in one process.
    if (count === 1 && previous?.length === 1) previous[0].push(...tasks);
    else batches.push({ elements: range(0, count).map((index) => shareOf(tasks, index, count)) });
  }
  return batches;
}

function quoteForShell(word: string): string {
  return `'${word.replaceAll("'", `'\\''`)}'`;
}

/** `runArguments` follow `egsa job run`, and the element's tasks follow those. */
export function jobScript(
  elements: Batch['elements'],
  logFolder: string,
  runArguments: readonly string[],
): string {
  const command = [process.execPath, builtPath('src/cli/main.js'), 'job', 'run', ...runArguments];
  const isArray = elements.length > 1;
  const id = isArray ? '${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID' : '$SLURM_JOB_ID';
  return [
    '#!/bin/sh',
    `exec >>${quoteForShell(logFolder)}/"${id}.log" 2>&1`,
    isArray ? 'case "$SLURM_ARRAY_TASK_ID" in' : 'case 0 in',
    ...elements.map((tasks, index) => `${index}) set -- ${tasks.map(({ id }) => id).join(' ')} ;;`),
    'esac',
    `exec ${command.map(quoteForShell).join(' ')} "$@"`,
    '',
  ].join('\n');
}
