/** What a build would do. */
import { Budget } from '../../core/runtime/budget.js';
import { importSorter } from '../../phase1/sorters/index.js';
import { countSegments } from '../../phase2/ties/tiles.js';
import { ingest } from '../input/ingest.js';
import { Job } from '../job/job.js';
import type { BuildEstimate } from '../job/stats.js';
import { peakBytes, rowsBytes, temporaryBytes } from '../plan/disk.js';
import type { BuildOptions } from '../plan/options.js';
import { createPlan } from '../plan/plan.js';
import { resolveSettings } from '../plan/settings.js';
import { SEQUENCE_ENTRY_BYTES } from '../store/manifest.js';
import { StreamSampler } from './samples.js';

/** Reads the input once to count and sample it, and writes nothing. */
export async function estimateBuild(options: Omit<BuildOptions, 'output'>): Promise<BuildEstimate> {
  const settings = resolveSettings(options);
  const budget = new Budget(options);
  const { memoryBytes } = budget;
  const sampler = new StreamSampler();
  const onText = sampler.add.bind(sampler);
  const collection = await ingest(options.input, undefined, { ...options, memoryBytes, onText });
  const { sequenceCount, rowCount, files } = collection;
  const sorter = await importSorter(settings.method.sorter);
  const sample = (count: number): string[] => sampler.sample(count);
  const plan = createPlan({ collection, settings, sorter, budget, sample });
  const job = new Job({ folder: '', scratchFolders: [''], plan });
  const { threads, holdsTile } = job.allocate(budget, sorter);
  const ingestedBytes = rowCount + (sequenceCount + 1) * SEQUENCE_ENTRY_BYTES + files.names.bytes;
  return {
    sequences: sequenceCount,
    rows: rowCount,
    threads,
    memoryBytes,
    partitionSize: plan.partitionSize,
    partitions: plan.partitionCount,
    slices: plan.slices.length,
    textInMemory: !job.merges || (holdsTile && countSegments(job.rounds.tiling) === 1),
    temporaryBytes: temporaryBytes(plan).most,
    indexBytes: ingestedBytes + rowsBytes(plan),
    diskBytes: ingestedBytes + peakBytes(plan, rowsBytes(plan), 1, true),
  };
}
