/**
 * The steps from a start to a job that is ready to run. Only the last changes an earlier job, so
 * that one is deleted only once the input and the options have been accepted.
 */
import { dirname, join } from 'node:path';
import { EgsaError } from '../../core/errors.js';
import { isTaken, listFolder, removeTree } from '../../core/files/folders.js';
import { importSorter } from '../../phase1/sorters/index.js';
import { warnOfDuplicateNames } from '../input/duplicate-names.js';
import { summarizeInput } from '../input/summary.js';
import { auditJob, findDamagedText } from '../job/audit.js';
import { isSameCollection } from '../job/changes.js';
import { Checkpoints } from '../job/checkpoints.js';
import { INGESTED_FILES } from '../job/folder.js';
import type { OpenJob, StoredJob } from '../job/open-job.js';
import { INCOMING_FOLDER, RECORD_FILE, jobOf, type JobRecord } from '../job/record.js';
import { checkRoom } from '../job/room.js';
import { widenJob } from '../job/widen.js';
import { createPlan } from '../plan/plan.js';
import { DATA_FILES, type Collection } from '../store/manifest.js';
import { listTasks } from '../tasks/graph.js';
import { sampleSuffixes } from './samples.js';
import type { Start } from './start.js';

interface Text {
  collection: Collection;
  /** Its files are new, and still lie in `INCOMING_FOLDER`. */
  isIncoming: boolean;
}

type Planned = Pick<OpenJob, 'job' | 'record' | 'allocation'>;

/** Reads the input, unless a stored job has its text intact. */
export async function ingestInput({ folder, request, stored }: Start): Promise<Text> {
  const { options, ingested, identity, budget } = request;
  if (stored) {
    const damaged = await findDamagedText(jobOf(folder.path, stored), options);
    if (!damaged) {
      if (!ingested) options.onInput?.(summarizeInput(stored.plan.collection));
      return { collection: ingested ?? stored.plan.collection, isIncoming: false };
    }
    options.onWarning?.(`${damaged} is missing or damaged: reading the input again`);
  }
  const collection = await request.ingest(folder);
  if (stored && !isSameCollection(stored.plan.collection, collection)) {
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
export async function planTasks(start: Start, { collection, isIncoming }: Text): Promise<Planned> {
  const { folder, request, stored, wider, replaces } = start;
  const { options, settings, budget, tuning, identity } = request;
  const warn = (what: string): void =>
    options.onWarning?.(`the job in ${folder.target.output} ${what}`);
  const method = { partitionSize: settings.partitionSize, method: settings.method };
  const withPlan = async (own: Pick<JobRecord, 'id' | 'method' | 'plan'>): Promise<Planned> => {
    const record: JobRecord = {
      ...identity,
      forced: stored?.forced ?? options.force ?? false,
      replaces,
      resources: { memory: options.memory && budget.memoryBytes, threads: options.threads },
      scratchFolders: chooseScratch(start),
      ...own,
    };
    const job = jobOf(folder.path, record, tuning);
    const sorter = await importSorter(record.plan.method.sorter);
    return { job, record, allocation: job.allocate(budget, sorter) };
  };

  if (stored) {
    try {
      const plan = { ...stored.plan, collection, widths: wider ?? stored.plan.widths };
      const kept = await withPlan({ id: stored.id, method: stored.method, plan });
      if (!kept.allocation.holdsTile)
        warn('has too little memory for its text: repeats will be slow');
      if (JSON.stringify(stored.method) !== JSON.stringify(method)) {
        warn(
          'keeps the partitions, sorter and strategies that it began with: the rows are the same',
        );
      }
      return kept;
    } catch (error) {
      if (!(error instanceof EgsaError && error.code === 'limit')) throw error;
    }
  }
  const textPath = join(folder.path, isIncoming ? INCOMING_FOLDER : '', DATA_FILES.text);
  const sample = (count: number): string[] => sampleSuffixes(textPath, collection.rowCount, count);
  const sorter = await importSorter(settings.method.sorter);
  const plan = createPlan({ collection, settings, sorter, budget, sample, tuning });
  const id = Math.random().toString(36).slice(2);
  const planned = await withPlan({ id, method, plan: folder.target.adapt(plan) });
  if (stored) warn('was planned for more memory: sorting again, in other partitions');
  return planned;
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
  { folder, request, stored, wider }: Start,
  { isIncoming }: Text,
  { job, record, allocation }: Planned,
): Promise<OpenJob> {
  const { options } = request;
  const { scratchFolders } = record;
  const tasks = listTasks(job);
  // A job is moved and checked in the widths that it has, and only then widened.
  const current =
    wider && stored?.id === record.id
      ? { ...record, options: stored.options, plan: { ...record.plan, widths: stored.plan.widths } }
      : record;
  if (!stored) {
    await folder.clear([INCOMING_FOLDER], scratchFolders);
    checkRoom(job, request.isStaged);
  } else if (stored.id !== record.id) {
    await folder.clear([RECORD_FILE, INCOMING_FOLDER, ...INGESTED_FILES], scratchFolders);
    // Not fs-extra's `emptyDir`: a job's removals go through the file layer, where faults are tested.
    for (const path of scratchFolders) {
      for (const name of listFolder(path)) removeTree(join(path, name));
    }
  } else {
    const hasMoved = JSON.stringify(stored.scratchFolders) !== JSON.stringify(scratchFolders);
    if (hasMoved) await folder.writeRecord(current);
    await folder.scratch.gather(tasks, options.signal);
    await folder.scratch.keepOnly(scratchFolders);
  }
  const withRecord = (record: JobRecord): StoredJob => {
    const job = jobOf(folder.path, record, request.tuning);
    return { folder, job, record, tasks, checkpoints: new Checkpoints(job, record.id) };
  };
  const results = await auditJob(withRecord(current), options, isIncoming);
  folder.endIngest(isIncoming);
  if (current !== record) await widenJob(withRecord(current), results, record, options);
  folder.save(record);
  return { ...withRecord(record), allocation, results };
}
