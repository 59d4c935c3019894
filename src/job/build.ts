/** A build from start to end: ingest, plan, run the tasks, publish. */
import { join } from 'node:path';
import { EgsaError } from '../../core/errors.js';
import { File } from '../../core/files.js';
import { importSorter } from '../../phase1/sorters/index.js';
import { ingest } from '../input/ingest.js';
import { listInputs } from '../input/sources.js';
import { DATA_FILES, FORMAT_VERSION } from '../store/manifest.js';
import { Budget } from './budget.js';
import { executeJob } from './execute.js';
import { JobFolders } from './folders.js';
import { Job } from './job.js';
import { joinRows } from './join-rows.js';
import { Meter } from './meter.js';
import type { BuildOptions } from './options.js';
import { createPlan } from './plan.js';
import { publishIndex } from './publish.js';
import { checkRoom } from './room.js';
import { resolveSettings, type Tuning } from './settings.js';
import { sampleSuffixes } from './slices.js';
import type { BuildStats } from './stats.js';
import { listTasks, type TaskResult } from './tasks.js';

/** Builds the index of `options.input` in the folder `options.output`. */
export function build(options: BuildOptions): Promise<BuildStats> {
  return buildTuned(options, {});
}

export async function buildTuned(options: BuildOptions, tuning: Tuning): Promise<BuildStats> {
  if (!options.output) throw new EgsaError('usage', 'a build needs an output folder');
  const meter = new Meter(options.onProgress);
  const settings = resolveSettings(options);
  const budget = new Budget(options);
  const inputs = listInputs(options.input).map(({ path, stamp }) => ({ path, stamp }));
  const folders = new JobFolders(options.output);
  try {
    await folders.create(options.tmpDirs ?? [], options.force ?? false);
    const { folder, scratchFolders } = folders;
    const collection = await ingest(options.input, folder, {
      ...options,
      memoryBytes: budget.memoryBytes,
    });
    const { rowCount } = collection;
    const sorter = await importSorter(settings.method.sorter);
    const sample = (count: number): string[] =>
      sampleSuffixes(join(folder, DATA_FILES.text), rowCount, count);
    const plan = createPlan({ collection, settings, sorter, budget, sample, tuning });
    const job = new Job({ folder, scratchFolders, plan, tuning });
    const allocation = job.allocate(budget, sorter);
    checkRoom(job);
    File.open(job.rowsPath, 'w').close();

    const results = new Map<string, TaskResult>();
    const peakTemporaryBytes = await executeJob(job, allocation, results, meter, options.signal);
    const parts = listTasks(job).flatMap(({ id }) => results.get(id)?.rows ?? []);
    const { digest, maxLcp, meanLcp } = await joinRows(job, parts);
    await publishIndex(job, folders.output, {
      format: 'egsa',
      formatVersion: FORMAT_VERSION,
      ...collection,
      widths: plan.widths,
      maxLcp,
      meanLcp,
      files: { ...collection.files, rows: digest },
      options: settings.content,
      inputs,
      seconds: meter.seconds,
    });
    const totals = meter.totals();
    return {
      alreadyComplete: false,
      sequences: collection.sequenceCount,
      rows: rowCount,
      threads: allocation.threads,
      partitions: plan.partitionCount,
      slices: plan.slices.length,
      resumedTasks: 0,
      peakTemporaryBytes,
      ...totals,
      inducedFraction: totals.inducedRows / rowCount,
    };
  } finally {
    folders.remove();
  }
}
