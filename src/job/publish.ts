/**
 * Gives a finished job's files their names. Once they are all durable the job's record is renamed,
 * and from then on a crash leaves only renames to do, which the next command does first.
 */
import { dirname } from 'node:path';
import { EgsaError } from '../../core/errors.js';
import { allEnded, syncFile, syncFolder } from '../../core/files/durable.js';
import { isTaken, removeFile, renameFile } from '../../core/files/folders.js';
import { RESULT_ROWS, RESULT_TABLES } from '../tasks/products.js';
import { rowsPath } from '../tasks/spec.js';
import type { JobFolder } from './folder.js';
import type { Job } from './job.js';
import { PUBLISHING_FILES, RECORD_FILE, type JobRecord } from './stored/record.js';
import { readSealed } from './stored/sealed.js';
import { joinRows, type RowsPart } from './targets/join-rows.js';
import type { Clock, Move } from './targets/target.js';

/** Makes the moves that are left. The last is what makes the result, so it waits for the others. */
async function moveIntoPlace(folder: JobFolder, moves: Move[], replaces: boolean): Promise<void> {
  if (moves.length === 0) return;
  const outputFolder = dirname(moves[0][1]);
  const left = moves.filter(([name]) => isTaken(folder.file(name)));
  const obsolete = folder.target.obsolete?.() ?? [];
  const inTheWay = [...obsolete, ...left.map(([, path]) => path)].filter(isTaken);
  if (inTheWay.length > 0 && !replaces) {
    throw new EgsaError('job', `${inTheWay[0]} is in the way; move it, and run the command again`);
  }
  // Old and new files must never make up one result, and an old one is unmade before it loses a part.
  // A lone file is replaced in one step.
  if (inTheWay.length > 0 && moves.length > 1) {
    const [last, ...others] = inTheWay.reverse();
    for (const paths of [[last], others]) {
      for (const path of paths) removeFile(path);
      await syncFolder(outputFolder);
    }
  }
  for (const [at, [name, path]] of left.entries()) {
    if (at === left.length - 1 && moves.length > 1) await syncFolder(outputFolder);
    renameFile(folder.file(name), path);
  }
  await syncFolder(outputFolder);
}

/** In the order of the rows. An empty part comes before the one that starts at the same byte. */
function partsOfRows({ tasks, results }: Job): RowsPart[] {
  return tasks
    .filter(({ makes }) => RESULT_ROWS in makes)
    .map(({ id, makes }) => ({ ...results.get(id)!.rows!, edgesPath: makes[RESULT_ROWS] }))
    .sort((left, right) => left.byteStart - right.byteStart || left.byteEnd - right.byteEnd);
}

/** Every task must be done, and the caller must own `folder`. */
export async function publishJob(folder: JobFolder, job: Job, clock: Clock): Promise<void> {
  const { record, spec } = job;
  const { target } = folder;
  folder.checkLock();
  const rows = joinRows(rowsPath(spec), partsOfRows(job));
  const tables = job.graph.filesOf(RESULT_TABLES);
  const [digest] = tables.map(({ maker }) => job.results.get(maker.id)!.files[RESULT_TABLES]);
  const completed = target
    .complete(record, rows, clock, digest)
    .then(() => syncFolder(folder.path));
  const written = [rowsPath(spec), ...tables.map(({ path }) => path)];
  await allEnded([completed, ...written.map(syncFile), folder.saved()]);

  folder.checkLock();
  const replaces = target.checkVacant(record.replaces);
  const name = replaces ? PUBLISHING_FILES.replacing : PUBLISHING_FILES.fresh;
  renameFile(folder.file(RECORD_FILE), folder.file(name));
  await syncFolder(folder.path);
  await moveIntoPlace(folder, target.moves(record), replaces);
  await folder.clearPublished();
}

/** Completes a publication that was cut short, if there is one. */
export async function resumePublishing(
  folder: JobFolder,
): Promise<{ record?: JobRecord } | undefined> {
  const name = Object.values(PUBLISHING_FILES).find((name) => isTaken(folder.file(name)));
  if (!name) return undefined;
  const record = readSealed<JobRecord>(folder.file(name)).content;
  await syncFolder(folder.path);
  await moveIntoPlace(folder, folder.target.moves(record), name === PUBLISHING_FILES.replacing);
  await folder.clearPublished();
  return { record };
}
