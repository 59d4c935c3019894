/**
 * The steps from a start to a job that is ready to run. Only the last changes an earlier job, so
 * that one is deleted only once the input and the options have been accepted.
 */
import { dirname, join } from 'node:path';
import { EgsaError } from '../../core/errors.js';
import { isTaken, listFolder, removeTree } from '../../core/files/folders.js';
import { leastMemoryBytes } from '../../phrases/compact.js';
import { warnOfDuplicateNames } from '../input/names/duplicate-names.js';
import { summarizeInput } from '../input/summary.js';
import { auditJob, findDamagedDictionary, findDamagedText } from '../job/audit.js';
import { isSameCollection } from '../job/changes.js';
import { Job } from '../job/job.js';
import type { Request } from '../job/request.js';
import { checkRoom } from '../job/room.js';
import {
  DICTIONARY_FOLDER,
  INCOMING_FOLDER,
  INGESTED_FILES,
  RECORD_FILE,
  newJobId,
  type JobRecord,
} from '../job/stored/record.js';
import type { Allocation } from '../plan/allocation.js';
import { allocateJob } from '../plan/job-plan.js';
import type { Collection } from '../store/manifest.js';
import { planAnew, restoreDictionary } from './planning.js';
import type { Start } from './start.js';

interface Text {
  collection: Collection;
  /** Its files are new, and still lie in `INCOMING_FOLDER`. */
  isIncoming: boolean;
}

/** Reads the input, unless a stored job has its text intact. */
export async function ingestInput({ folder, request, stored }: Start): Promise<Text> {
  const { options, ingested, identity, budget } = request;
  if (stored) {
    const damaged = await findDamagedText(folder.path, stored, options);
    if (!damaged) {
      if (!ingested) options.onInput?.(summarizeInput(stored.written.collection));
      return { collection: ingested ?? stored.written.collection, isIncoming: false };
    }
    options.onWarning?.(`${damaged} is missing or damaged: reading the input again`);
  }
  const collection = await request.ingest(folder);
  if (stored && !isSameCollection(stored.written.collection, collection)) {
    const { output } = folder.target;
    throw new EgsaError('job', `the input of the job in ${output} has changed; use --force`);
  }
  const isBwtOnly = identity.options.terminator !== undefined;
  if (!isBwtOnly && options.checkNames !== false) {
    const control = { ...options, memoryBytes: budget.memoryBytes };
    await warnOfDuplicateNames(folder.file(INCOMING_FOLDER), collection, control);
  }
  return { collection, isIncoming: true };
}

/** Makes a plan, unless a stored job has one that fits the memory there is now. */
export async function planTasks(start: Start, text: Text): Promise<JobRecord> {
  const { folder, request, stored, replaces } = start;
  const { options, settings, budget, identity } = request;
  const { collection } = text;
  const warn = (what: string): void =>
    options.onWarning?.(`the job in ${folder.target.output} ${what}`);
  const method = {
    partitionSize: settings.partitionSize,
    method: settings.method,
    phrases: settings.phrases,
  };
  const asked = {
    inputs: identity.inputs,
    forced: stored?.forced ?? options.force ?? false,
    replaces,
    resources: { memory: options.memory && budget.memoryBytes, threads: options.threads },
    scratchFolders: chooseScratch(start),
  };

  if (request.plan) {
    const { phrases } = request.plan;
    // Any compact index of the collection gives the same rows, so the tasks that are done stand.
    const kept = stored?.phrases?.source && {
      id: stored.id,
      phrases: { ...phrases!, rowsPerTask: stored.phrases.rowsPerTask },
    };
    if (stored && !kept) warn('was a build: expanding instead');
    return {
      ...asked,
      options: identity.options,
      id: newJobId(),
      method,
      ...request.plan,
      ...kept,
    };
  }

  const folders = {
    textFolder: text.isIncoming ? folder.file(INCOMING_FOLDER) : folder.path,
    dictionaryFolder: join(folder.file(INCOMING_FOLDER), DICTIONARY_FOLDER),
  };
  // An earlier build may have been stopped while it was cutting.
  removeTree(folders.dictionaryFolder);

  const allocation = stored && (await allocateStored(stored, request));
  if (stored && allocation) {
    if (!allocation.holdsTile) warn('has too little memory for its text: repeats will be slow');
    if (JSON.stringify(stored.method) !== JSON.stringify(method)) {
      warn(
        'keeps the partitions, sorter and strategies that it began with, and its choice of phrases: ' +
          'the rows are the same',
      );
    }
    const damaged = await findDamagedDictionary(folder.path, stored, options);
    if (damaged) options.onWarning?.(`${damaged} is missing or damaged: cutting the text again`);
    if (!damaged || (await restoreDictionary(stored, folders, request))) {
      return { ...stored, ...asked, written: { ...stored.written, collection } };
    }
  }
  const written = { collection, widths: folder.target.widthsFor(collection, settings.widths) };
  const plan = await planAnew(written, folders, request);
  if (stored?.phrases?.source) {
    warn('was expanding a compact index: building instead');
  } else if (stored && !allocation) {
    const remedy = stored.phrases
      ? 'cutting and sorting again'
      : 'sorting again, in other partitions';
    warn(`was planned for more memory: ${remedy}`);
  }
  return { ...asked, options: identity.options, id: newJobId(), method, ...plan };
}

/** Nothing if a stored job's plan does not serve the request, or not in its budget. */
async function allocateStored(
  stored: JobRecord,
  { budget, tuning }: Request,
): Promise<Allocation | undefined> {
  const { phrases } = stored;
  if (phrases?.source) return undefined;
  if (phrases?.isCompact && leastMemoryBytes(phrases) > budget.memoryBytes) return undefined;
  return allocateJob(stored, budget, tuning).catch(unlessLimit);
}

function unlessLimit(error: unknown): undefined {
  if (error instanceof EgsaError && error.code === 'limit') return undefined;
  throw error;
}

/** A stored job's own, unless other places are asked for or they are gone. */
function chooseScratch({ request: { tmpDirs }, stored, freshScratch }: Start): string[] {
  if (!stored) return freshScratch;
  const places = stored.scratchFolders.map((path) => dirname(path));
  const isSame = tmpDirs.length === 0 || String(places) === String(tmpDirs);
  return isSame && stored.scratchFolders.every(isTaken) ? stored.scratchFolders : freshScratch;
}

/** Makes the folder hold the planned job, and finds its finished tasks. A fresh job has none. */
export async function openJob(
  { folder, request, stored }: Start,
  { isIncoming }: Text,
  record: JobRecord,
): Promise<Job> {
  const { options } = request;
  const { scratchFolders } = record;
  const job = new Job(folder.path, record, request.tuning);
  if (!stored) {
    await folder.clear([INCOMING_FOLDER], scratchFolders);
    checkRoom(job.spec, request.isStaged);
  } else if (stored.id !== record.id) {
    await folder.clear([RECORD_FILE, INCOMING_FOLDER, ...INGESTED_FILES], scratchFolders);
    // Not fs-extra's `emptyDir`: a job's removals go through the file layer, where faults are tested.
    for (const path of scratchFolders) {
      for (const name of listFolder(path)) removeTree(join(path, name));
    }
  } else {
    const hasMoved = JSON.stringify(stored.scratchFolders) !== JSON.stringify(scratchFolders);
    if (hasMoved) await folder.writeRecord(record);
    await folder.scratch.gather(job.tasks, options.signal);
    await folder.scratch.keepOnly(scratchFolders);
  }
  const isCutAgain = isTaken(join(folder.file(INCOMING_FOLDER), DICTIONARY_FOLDER));
  await auditJob(job, options, isIncoming || isCutAgain);
  folder.endIngest(isIncoming);
  folder.save(record);
  return job;
}
