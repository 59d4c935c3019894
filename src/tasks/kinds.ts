/**
 * What each kind of task does, on whichever thread; this is also the script of the worker threads.
 * A new kind takes a name in `Task`, its place in `graph.ts`, and a function in `KINDS`.
 */
import { draftPath } from '../../core/durable.js';
import { traffic } from '../../core/files.js';
import { removeFile, renameFile } from '../../core/folders.js';
import { writePackedText } from '../../core/packed-text.js';
import { range } from '../../core/range.js';
import type { RowTarget } from '../../core/row-writer.js';
import { serve } from '../../core/threads.js';
import type { Job } from '../job/job.js';
import type { Task, TaskResult } from '../job/task.js';
import { PACKED_TEXT, queueProduct } from './graph.js';
import { findPartitions } from './partitions.js';
import { Workspace, type Shared } from './workspace.js';

interface Context {
  job: Job;
  workspace: Workspace;
  /** Gives the name to write a file under until the task is complete. */
  draft(path: string): string;
}

type Outcome = Omit<TaskResult, 'counters'> & Partial<TaskResult>;

const KINDS: Record<Task['kind'], (task: Task, context: Context) => Outcome> = {
  whole: sortWhole,
  pack: packText,
  sort: sortPartitions,
  slice: mergeSlice,
};

/** The only partition, straight to rows. */
function sortWhole(_task: Task, context: Context): Outcome {
  const { job, workspace } = context;
  const [partition] = findPartitions(job.sequencesPath, job.plan, 0, 1);
  return { files: {}, rows: workspace.runBuilder().writeWhole(partition, rowTarget(0, context)) };
}

function packText(_task: Task, { job, workspace, draft }: Context): Outcome {
  const { textPath, packedTextPath, alphabet } = job;
  const digest = writePackedText(textPath, draft(packedTextPath), alphabet, workspace.sortArena());
  return { files: { [PACKED_TEXT]: digest } };
}

/** Consecutive partitions to their runs, in a file for each band. */
function sortPartitions({ index, makes }: Task, { job, workspace, draft }: Context): Outcome {
  const { plan, sequencesPath } = job;
  const first = index * plan.runsPerTask;
  const end = Math.min(first + plan.runsPerTask, plan.partitionCount);
  const partitions = findPartitions(sequencesPath, plan, first, end);
  const digests = workspace.runBuilder().writeRuns(partitions, Object.values(makes).map(draft));
  return { files: Object.fromEntries(Object.keys(makes).map((band, at) => [band, digests[at]])) };
}

/** One slice of every run to its rows. */
function mergeSlice({ index, makes }: Task, context: Context): Outcome {
  const { job, workspace, draft } = context;
  const { band, sources = [0, 0] } = job.plan.slices[index];
  const product = queueProduct(index);
  const { rows, queue, counters } = workspace.merger().merge(index, {
    ...rowTarget(index, context),
    runPaths: range(0, job.sortTaskCount).map((sortTask) => job.runPath(sortTask, band)),
    sourcePaths: range(...sources).map((source) => job.queuePath(source)),
    queuePath: product in makes ? draft(makes[product]) : undefined,
  });
  return { files: queue ? { [product]: queue } : {}, rows, counters };
}

function rowTarget(slice: number, { job, draft }: Context): RowTarget {
  const { rowsPath, plan } = job;
  return { rowsPath, edgesPath: draft(job.edgesPath(slice)), widths: plan.widths };
}

/** A task's files get their names only when all are written, so it may run twice at once. */
export function runTask(task: Task, workspace: Workspace): TaskResult {
  const before = { ...traffic };
  const drafts = new Map<string, string>();
  const draft = (path: string): string => {
    const name = draftPath(path);
    drafts.set(name, path);
    return name;
  };
  try {
    const outcome = KINDS[task.kind](task, { job: workspace.job, workspace, draft });
    for (const [name, path] of drafts) renameFile(name, path);
    const bytesRead = traffic.bytesRead - before.bytesRead;
    const bytesWritten = traffic.bytesWritten - before.bytesWritten;
    // The result carries this traffic from here on, whichever thread it was on.
    Object.assign(traffic, before);
    return { ...outcome, counters: { ...outcome.counters, bytesRead, bytesWritten } };
  } catch (error) {
    for (const name of drafts.keys()) removeFile(name);
    throw error;
  }
}

let ownWorkspace: Workspace | undefined;

export default serve(async (task: Task, { shared, slot }) =>
  runTask(task, (ownWorkspace ??= await Workspace.create(shared as Shared, slot))),
);
