/**
 * What each kind of task does, on whichever thread; this is also the script of the worker threads.
 * A new kind takes a name in `Task`, its place in `graph.ts`, and a function in `KINDS`.
 */
import { draftPath } from '../../core/files/durable.js';
import { traffic } from '../../core/files/files.js';
import { removeFile, renameFile } from '../../core/files/folders.js';
import { writePackedText } from '../../core/text/packed-text.js';
import { range } from '../../core/range.js';
import type { RowTarget } from '../../core/records/row-writer.js';
import { serve } from '../../core/runtime/threads.js';
import * as phase2 from '../../phase2/merger.js';
import { NO_MERGE_COUNTS } from '../../phase2/setup.js';
import { tilesOfTask } from '../../phase2/ties/tiles.js';
import type { Workspace } from '../../phase2/workspace.js';
import type { Job } from '../job/job.js';
import type { Task, TaskResult } from '../job/task.js';
import { PRODUCTS, groupProducts } from './graph.js';
import { findPartitions } from './partitions.js';
import { ThreadMemory, type Shared } from './thread-memory.js';

interface Context {
  job: Job;
  memory: ThreadMemory;
  /** Gives the name to write a file under until the task is complete. */
  draft(path: string): string;
}

type Outcome = Omit<TaskResult, 'counters' | 'seconds'> & Partial<TaskResult>;

const KINDS: Record<Task['kind'], (task: Task, context: Context) => Outcome | Promise<Outcome>> = {
  whole: sortWhole,
  pack: packText,
  sort: sortPartitions,
  compare: merging(compare),
  answer: merging(answer),
  split: merging(split),
  settle: merging(settle),
  slice: merging(writeSlice),
};

/** The only partition, straight to rows. */
async function sortWhole(_task: Task, context: Context): Promise<Outcome> {
  const { job, memory } = context;
  const [partition] = findPartitions(job.sequencesPath, job.plan, 0, 1);
  return {
    files: {},
    rows: await memory.runBuilder().writeWhole(partition, rowTarget(0, context)),
  };
}

function packText(_task: Task, { job, memory, draft }: Context): Outcome {
  const { textPath, packedTextPath, alphabet } = job;
  const digest = writePackedText(textPath, draft(packedTextPath), alphabet, memory.arena());
  return { files: { [PRODUCTS.packedText]: digest } };
}

/** Consecutive partitions to their runs, in a file of keys and one for each band. */
function sortPartitions({ index, makes }: Task, { job, memory, draft }: Context): Outcome {
  const { plan, sequencesPath } = job;
  const first = index * plan.runsPerTask;
  const end = Math.min(first + plan.runsPerTask, plan.partitionCount);
  const partitions = findPartitions(sequencesPath, plan, first, end);
  const digests = memory.runBuilder().writeRuns(partitions, Object.values(makes).map(draft));
  return {
    files: Object.fromEntries(Object.keys(makes).map((product, at) => [product, digests[at]])),
  };
}

/** A task of phase 2, with what it counted. */
function merging(
  run: (task: Task, workspace: Workspace, context: Context) => Outcome | Promise<Outcome>,
): (task: Task, context: Context) => Promise<Outcome> {
  return async (task, context) => {
    const workspace = context.memory.merger();
    const counters = (workspace.counters = { ...NO_MERGE_COUNTS });
    workspace.scratchBytes = 0;
    return {
      ...(await run(task, workspace, context)),
      counters,
      scratchBytes: workspace.scratchBytes,
    };
  };
}

function compare(task: Task, workspace: Workspace, context: Context): Outcome {
  const keyPaths = range(0, context.job.sortTaskCount).map((at) => context.job.keysPath(at));
  const files = phase2.compareGroup(workspace, groupTask(task, context), keyPaths);
  return { files: groupProducts(task.round, task.index, files) };
}

function answer({ index, round }: Task, workspace: Workspace, { job, draft }: Context): Outcome {
  const { groups, tiling, answerTaskCount } = job.rounds;
  const asked = groups.map((_, group) => job.groupPaths(round - 1, group).requests);
  const tiles = tilesOfTask(tiling, index, answerTaskCount);
  const digest = phase2.answer(workspace, asked, tiles, draft(job.answersPath(round, index)));
  return { files: { [PRODUCTS.answers(round)]: digest } };
}

function split(task: Task, workspace: Workspace, context: Context): Outcome {
  const { index, round } = task;
  const { job } = context;
  const { ties } = job.groupPaths(round - 1, index);
  const answers = range(0, job.rounds.answerTaskCount).map((at) => job.answersPath(round, at));
  const files = phase2.splitGroup(workspace, groupTask(task, context), [ties, ...answers]);
  return { files: groupProducts(round, index, files) };
}

function settle({ round }: Task, workspace: Workspace, { job, draft }: Context): Outcome {
  const groups = job.rounds.groups.map((_, group) => job.groupPaths(round - 1, group));
  const digest = phase2.settle(workspace, groups, draft(job.lastOrdersPath));
  return { files: { [PRODUCTS.lastOrders]: digest } };
}

function groupTask({ index: group, round }: Task, { job, draft }: Context): phase2.GroupTask {
  const { order, ties, requests } = job.groupPaths(round, group);
  return {
    group,
    round,
    paths: { order: draft(order), ties: draft(ties), requests: draft(requests) },
  };
}

/** One slice of every run to its rows. */
async function writeSlice(
  { index, makes }: Task,
  workspace: Workspace,
  context: Context,
): Promise<Outcome> {
  const { job, draft } = context;
  const { band, sources } = job.plan.slices[index];
  const product = PRODUCTS.queues(index);
  const { rows, queue } = await phase2.writeSlice(workspace, index, {
    ...rowTarget(index, context),
    runPaths: range(0, job.sortTaskCount).map((sortTask) => job.runPath(sortTask, band)),
    sourcePaths: sources ? range(...sources).map((at) => job.queuePath(at)) : job.orderPaths(index),
    queuePath: product in makes ? draft(makes[product]) : undefined,
  });
  return { files: queue ? { [product]: queue } : {}, rows };
}

function rowTarget(slice: number, { job, draft }: Context): RowTarget {
  const { rowsPath, plan } = job;
  return {
    rowsPath,
    edgesPath: draft(job.edgesPath(slice)),
    widths: plan.widths,
    rowCount: plan.collection.rowCount,
    keepCached: job.isSmall,
  };
}

/**
 * A task may run twice at once. Its files get their names only when all are written, and its rows
 * are the same bytes each time.
 */
export async function runTask(task: Task, memory: ThreadMemory): Promise<TaskResult> {
  const startedAt = performance.now();
  const before = { ...traffic };
  const drafts = new Map<string, string>();
  const draft = (path: string): string => {
    const name = draftPath(path);
    drafts.set(name, path);
    return name;
  };
  try {
    const outcome = await KINDS[task.kind](task, { job: memory.job, memory, draft });
    for (const [name, path] of drafts) renameFile(name, path);
    const bytesRead = traffic.bytesRead - before.bytesRead;
    const bytesWritten = traffic.bytesWritten - before.bytesWritten;
    // The result carries this traffic from here on, whichever thread it was on.
    Object.assign(traffic, before);
    const seconds = (performance.now() - startedAt) / 1000;
    return { ...outcome, seconds, counters: { ...outcome.counters, bytesRead, bytesWritten } };
  } catch (error) {
    for (const name of drafts.keys()) removeFile(name);
    throw error;
  }
}

let ownMemory: ThreadMemory | undefined;

export default serve(async (task: Task, { shared }) =>
  runTask(task, (ownMemory ??= await ThreadMemory.create(shared as Shared))),
);
