/** What a build would do. */
import { Budget } from '../../core/runtime/budget.js';
import { importSorter } from '../../phase1/sorters/index.js';
import { countSegments } from '../../phase2/ties/tiles.js';
import { ingest } from '../input/ingest.js';
import type { BuildEstimate } from '../job/stats.js';
import { peakBytes, rowsBytes, temporaryBytes } from '../plan/disk.js';
import type { BuildOptions } from '../plan/options.js';
import { allocatePlan, createPlan } from '../plan/plan.js';
import { resolveSettings } from '../plan/settings.js';
import { chooseWidths } from '../plan/widths.js';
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
  const written = { collection, widths: chooseWidths(collection, settings.widths) };
  const sorted = createPlan({ ...written, settings, sorter, budget, sample });
  const { threads, holdsTile } = await allocatePlan(sorted, budget);
  const ingestedBytes = rowCount + files.sequences.bytes + files.names.bytes;
  return {
    sequences: sequenceCount,
    rows: rowCount,
    threads,
    memoryBytes,
    partitionSize: sorted.partitionSize,
    partitions: sorted.partitionCount,
    slices: sorted.slices.length,
    textInMemory: !sorted.rounds || (holdsTile && countSegments(sorted.rounds.tiling) === 1),
    temporaryBytes: temporaryBytes(sorted).most,
    indexBytes: ingestedBytes + rowsBytes(written),
    diskBytes: ingestedBytes + peakBytes(sorted, rowsBytes(written), 1, true),
  };
}
