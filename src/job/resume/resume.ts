/** Takes up a stored job again, with whatever memory, threads and scratch folders there are now. */
import { basename, dirname, join } from 'node:path';
import { EgsaError, ioError } from '../../../core/errors.js';
import { isTaken, listFolder, removeTree } from '../../../core/folders.js';
import { importSorter } from '../../../phase1/sorters/index.js';
import { DATA_FILES } from '../../store/manifest.js';
import type { Control } from '../../progress.js';
import type { Allocation } from '../budget.js';
import type { Job } from '../job.js';
import { listTasks } from '../tasks.js';
import { auditJob } from './audit.js';
import { isSameCollection } from './changes.js';
import { Checker } from './checker.js';
import { Checkpoints } from './checkpoints.js';
import { INGESTED_FILES, type JobFolder } from './job-folder.js';
import type { Preparation } from './preparation.js';
import type { OpenJob } from './open-job.js';
import { INCOMING_FOLDER, RECORD_FILE, jobOf, type JobRecord } from './record.js';

/** The path of an ingested file that is missing or damaged, if one is. */
export function findDamagedText(job: Job, control: Control): Promise<string | undefined> {
  const files = (['text', 'sequences', 'names'] as const).map((key) => ({
    path: join(job.spec.folder, DATA_FILES[key]),
    ...job.plan.collection.files[key],
  }));
  return new Checker(control).findDamaged(files);
}

/** The stored ones, unless other places are asked for or they are gone. */
function chooseScratch({ request, freshScratch }: Preparation, stored: string[]): string[] {
  const places = stored.map((path) => dirname(path));
  const isSame = request.tmpDirs.length === 0 || String(places) === String(request.tmpDirs);
  return isSame && stored.every(isTaken) ? stored : freshScratch;
}

/** Brings the temporary files to where they now belong. It can be cut short and run again. */
async function gatherFiles(folder: JobFolder, job: Job, signal?: AbortSignal): Promise<void> {
  const paths = listTasks(job).flatMap(({ makes }) => Object.values(makes));
  const homes = new Map(paths.map((path) => [basename(path), path]));
  for (const place of [folder.path, ...folder.scratch.list()]) {
    for (const name of listFolder(place)) {
      const [path, home] = [join(place, name), homes.get(name)];
      if (home === undefined || home === path) continue;
      signal?.throwIfAborted();
      const { default: fse } = await import('fs-extra');
      await fse.move(path, home, { overwrite: true }).catch((error: unknown) => {
        throw ioError('write', home, error);
      });
    }
  }
}

/** Undefined if the plan needs more memory than there is. */
async function allocate({ request }: Preparation, job: Job): Promise<Allocation | undefined> {
  try {
    return job.allocate(request.budget, await importSorter(job.plan.method.sorter));
  } catch (error) {
    if (error instanceof EgsaError && error.code === 'limit') return undefined;
    throw error;
  }
}

export async function resumeJob(preparation: Preparation, stored: JobRecord): Promise<OpenJob> {
  const { folder, request } = preparation;
  const { options, tuning } = request;
  const { output } = folder.target;
  const damagedText = await findDamagedText(jobOf(folder.path, stored), options);
  if (damagedText) {
    options.onWarning?.(`${damagedText} is missing or damaged: reading the input again`);
    if (!isSameCollection(stored.plan.collection, await preparation.ingest())) {
      throw new EgsaError('job', `the input of the job in ${output} has changed; use --force`);
    }
  }
  const collection = preparation.collection ?? stored.plan.collection;
  const record: JobRecord = {
    ...stored,
    inputs: request.identity.inputs,
    resources: preparation.resources,
    replaces: stored.replaces || (options.force ?? false),
    scratchFolders: chooseScratch(preparation, stored.scratchFolders),
    plan: { ...stored.plan, collection },
  };
  const job = jobOf(folder.path, record, tuning);
  const allocation = await allocate(preparation, job);
  if (!allocation) {
    const textFolder = damagedText ? folder.file(INCOMING_FOLDER) : folder.path;
    const planned = await preparation.plan(record, collection, textFolder);
    options.onWarning?.(
      `the job in ${output} was planned for more memory: sorting again, in other partitions`,
    );
    await folder.clear([RECORD_FILE, INCOMING_FOLDER, ...INGESTED_FILES], record.scratchFolders);
    for (const path of record.scratchFolders) {
      for (const name of listFolder(path)) removeTree(join(path, name));
    }
    if (damagedText) preparation.adoptIngested();
    return preparation.begin(planned);
  }
  if (JSON.stringify(stored.method) !== JSON.stringify(preparation.method)) {
    options.onWarning?.(
      `the job in ${output} keeps the partitions, sorter and strategies that it began with: ` +
        'the rows are the same',
    );
  }

  if (JSON.stringify(stored.scratchFolders) !== JSON.stringify(record.scratchFolders)) {
    await preparation.saveRecord(record);
  }
  await gatherFiles(folder, job, options.signal);
  await folder.scratch.keepOnly(record.scratchFolders);
  const checkpoints = new Checkpoints(job, record.id);
  const results = await auditJob(job, checkpoints, options, damagedText !== undefined);
  if (damagedText) preparation.adoptIngested();
  removeTree(folder.file(INCOMING_FOLDER));
  folder.save(record);
  return { job, record, allocation, checkpoints, results };
}
