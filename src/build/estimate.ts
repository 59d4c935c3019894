/** What a build would do. */
import { Budget } from '../../core/budget.js';
import { importSorter } from '../../phase1/sorters/index.js';
import { ingest } from '../input/ingest.js';
import { Job } from '../job/job.js';
import type { BuildEstimate } from '../job/stats.js';
import { rowsBytes, temporaryBytes } from '../plan/disk.js';
import type { BuildOptions } from '../plan/options.js';
import { createPlan } from '../plan/plan.js';
import { resolveSettings } from '../plan/settings.js';
import { imagineSuffixes } from '../plan/slices/samples.js';
import { SEQUENCE_ENTRY_BYTES } from '../store/manifest.js';

/** Reads the input once to count it, and writes nothing. */
export async function estimateBuild(options: Omit<BuildOptions, 'output'>): Promise<BuildEstimate> {
  const settings = resolveSettings(options);
  const budget = new Budget(options);
  const { memoryBytes } = budget;
  const collection = await ingest(options.input, undefined, { ...options, memoryBytes });
  const { sequenceCount, rowCount, symbolCounts, files } = collection;
  const sorter = await importSorter(settings.method.sorter);
  const sample = (count: number): string[] => imagineSuffixes(symbolCounts, rowCount, count);
  const plan = createPlan({ collection, settings, sorter, budget, sample });
  const job = new Job({ folder: '', scratchFolders: [''], plan });
  const { threads, textBytes } = job.allocate(budget, sorter);
  return {
    sequences: sequenceCount,
    rows: rowCount,
    threads,
    memoryBytes,
    partitionSize: plan.partitionSize,
    partitions: plan.partitionCount,
    slices: plan.slices.length,
    textInMemory: textBytes > 0 || plan.partitionCount === 1,
    temporaryBytes: temporaryBytes(plan),
    indexBytes:
      rowsBytes(plan) + rowCount + (sequenceCount + 1) * SEQUENCE_ENTRY_BYTES + files.names.bytes,
  };
}
