/**
 * Phase 2, as the tasks that a thread runs in its `Workspace`. In running order:
 *
 *   compareGroup   the tournament orders a group's rows by their keys, and its ties are asked about
 *   answer         a round: some tiles' requests are answered from the text,
 *   splitGroup     and a group's ties are split by those answers, and the deeper ones asked about
 *   settle         all later rounds, which have little left to do, in one task
 *   writeSlice     a slice's rows are put in place or induced, and written
 */
import { writeBuckets } from '../core/spill/bucket-file.js';
import type { FileDigest } from '../core/files/checksum.js';
import { compare } from './merge/compare.js';
import { ask } from './ties/ask.js';
import { split } from './ties/split.js';
import type { TieOutput } from './ties/tie-file.js';
import type { Workspace } from './workspace.js';

export { writeSlice } from './induction/slice-rows.js';
export { answer } from './ties/answer.js';
export { settle } from './ties/settle.js';

/** What a group has after the tournament or a round: its rows so far, and the next round's work. */
export type GroupFiles<T = string> = Record<'order' | 'ties' | 'requests', T>;

export interface GroupTask {
  group: number;
  /** 0 for the tournament. */
  round: number;
  paths: GroupFiles;
}

export function compareGroup(
  workspace: Workspace,
  task: GroupTask,
  keyPaths: string[],
): GroupFiles<FileDigest> {
  return advance(workspace, task, (output) => compare(workspace, keyPaths, output));
}

/** `inputs` has the group's ties, and then a file for each answering task. */
export function splitGroup(
  workspace: Workspace,
  task: GroupTask,
  inputs: string[],
): GroupFiles<FileDigest> {
  return advance(workspace, task, (output) => split(workspace, inputs, output));
}

function advance(
  workspace: Workspace,
  { group, round, paths }: GroupTask,
  makeTies: (output: TieOutput) => FileDigest,
): GroupFiles<FileDigest> {
  let ties!: FileDigest, requests!: FileDigest;
  const order = writeBuckets(paths.order, workspace.orderBuffer, (file) => {
    const output = { group, round, tiesPath: paths.ties, writeOrder: file.append.bind(file) };
    ties = makeTies(output);
    requests = ask(workspace, output, paths.requests);
  });
  // A spilled tie is deleted before the requests are written, so only its excess adds to the peak.
  workspace.scratchBytes = Math.max(0, workspace.scratchBytes - requests.bytes);
  return { order, ties, requests };
}
