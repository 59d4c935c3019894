/**
 * Phase 2 merges the runs into rows. The rows are cut into *slices*, of which some are ordered by
 * comparing, and the others induced from those. A *group* is some compared slices that share files.
 *
 * These are its tasks, in running order. A thread runs them in its `Workspace`.
 *
 *   compareGroup   Merges a group's rows by their whole suffixes. If that proves costly, it starts
 *                  again, by the prefixes that their records spell out. Rows that agree on those are
 *                  left as *ties*, and their requests to the text are written.
 *   answer         The first half of a *round*: answers the requests of some tiles from the text.
 *   splitGroup     The second half: sorts a group's ties by those answers, and writes the requests
 *                  of the deeper ties that remain.
 *   settle         Runs all the later rounds, which have little left to do, in one task.
 *   orderGroup     Does all of the above for one group, in a job that shares out no round.
 *   writeSlice     Puts a slice's rows in their final order, writes them, and induces from them.
 */
import { writeBuckets } from '../core/spill/bucket-file.js';
import type { FileDigest } from '../core/files/checksum.js';
import { compare } from './merge/compare.js';
import { compareSuffixes, unlessCostly } from './merge/suffixes.js';
import { ask } from './ties/ask.js';
import { settleGroup } from './ties/settle.js';
import { split } from './ties/split.js';
import { writeTies, type TieOutput } from './ties/tie-file.js';
import type { Workspace } from './workspace/workspace.js';

export { writeSlice } from './induction/slice-rows.js';
export { answer } from './ties/answer.js';
export { settle } from './ties/settle.js';

/** What a group has after the tournament or a round. */
export interface GroupFiles<T = string> {
  /** The rows that it has settled, with a place held for each tie. */
  order: T;
  ties: T;
  /** What the next round must answer to split those ties. */
  requests: T;
}

export interface GroupTask {
  group: number;
  /** 0 for the tournament. */
  round: number;
  paths: GroupFiles;
}

/** `keyPaths` has each sort task's file of keys. */
export function compareGroup(
  workspace: Workspace,
  task: GroupTask,
  keyPaths: string[],
): GroupFiles<FileDigest> {
  const leaveNoTie = (output: TieOutput): FileDigest => {
    compareSuffixes(workspace, keyPaths, output);
    return writeTies(workspace, output, () => () => {});
  };
  return (
    unlessCostly(workspace, () => writeGroupFiles(workspace, task, leaveNoTie)) ??
    writeGroupFiles(workspace, task, (output) => compare(workspace, keyPaths, output))
  );
}

/** `inputs` has the group's ties, and then a file for each answering task. */
export function splitGroup(
  workspace: Workspace,
  task: GroupTask,
  inputs: string[],
): GroupFiles<FileDigest> {
  const [tiesPath, ...paths] = inputs;
  return writeGroupFiles(workspace, task, (output) =>
    split(workspace, tiesPath, { paths, asker: task.group }, output),
  );
}

/** Writes one file, with the orders of the tournament and of all rounds. */
export function orderGroup(
  workspace: Workspace,
  group: number,
  keyPaths: string[],
  path: string,
): FileDigest {
  const leaveNoTie = (): FileDigest =>
    writeBuckets(path, workspace.orderBuffer, (file) =>
      compareSuffixes(workspace, keyPaths, {
        group,
        writeOrder: (slice, bytes) => file.append(slice, bytes),
      }),
    );
  return (
    unlessCostly(workspace, leaveNoTie) ??
    settleGroup(workspace, group, path, (output) => compare(workspace, keyPaths, output))
  );
}

/** `orderRows` writes the order and the ties, and returns the digest of the ties. */
function writeGroupFiles(
  workspace: Workspace,
  { group, round, paths }: GroupTask,
  orderRows: (output: TieOutput) => FileDigest,
): GroupFiles<FileDigest> {
  let ties!: FileDigest;
  const order = writeBuckets(paths.order, workspace.orderBuffer, (file) => {
    const writeOrder = (slice: number, bytes: Uint8Array): void => file.append(slice, bytes);
    ties = orderRows({ group, round, tiesPath: paths.ties, writeOrder });
  });
  const requests = ask(workspace, { group, round, tiesPath: paths.ties }, paths.requests);
  // A spilled tie is deleted before the requests are written, so only its excess adds to the peak.
  workspace.scratchBytes = Math.max(0, workspace.scratchBytes - requests.bytes);
  return { order, ties, requests };
}
