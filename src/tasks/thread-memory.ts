/** A thread's memory, and which phase has laid itself out in it. */
import { loadChecksums } from '../../core/files/checksum.js';
import { Arena, createRegion, type Region } from '../../core/runtime/kernel.js';
import { RunBuilder } from '../../phase1/run-builder.js';
import { importSorter } from '../../phase1/sorters/index.js';
import type { Sorter } from '../../phase1/sorters/sorter.js';
import { Workspace } from '../../phase2/workspace.js';
import { Job, type JobSpec } from '../job/job.js';
import type { Allocation } from '../plan/allocation.js';
import { findPartitions } from './partitions.js';

/** What the threads of one process are told. */
export interface Shared {
  spec: JobSpec;
  allocation: Allocation;
}

export class ThreadMemory {
  readonly job: Job;
  private readonly region: Region;
  /** It is kept for the next task that wants the same. */
  private occupant?: object;

  static async create(shared: Shared): Promise<ThreadMemory> {
    await loadChecksums();
    return new ThreadMemory(shared, await importSorter(shared.spec.plan.method.sorter));
  }

  private constructor(
    private readonly shared: Shared,
    private readonly sorter: Sorter,
  ) {
    this.job = new Job(shared.spec);
    this.region = createRegion(shared.allocation.threadBytes);
  }

  /** All of the memory. It evicts the occupant. */
  arena(): Arena {
    this.occupant = undefined;
    return new Arena(this.region);
  }

  runBuilder(): RunBuilder {
    if (this.occupant instanceof RunBuilder) return this.occupant;
    const { textPath, alphabet, capacity, bwtOnly, plan, keyLayout } = this.job;
    const setup = { textPath, alphabet, capacity, bwtOnly, slices: plan.slices, ...keyLayout };
    return (this.occupant = new RunBuilder(this.arena(), { ...setup, sorter: this.sorter }));
  }

  merger(): Workspace {
    if (this.occupant instanceof Workspace) return this.occupant;
    const { job, region, shared } = this;
    const partitions = findPartitions(job.sequencesPath, job.plan, 0, job.plan.partitionCount);
    const starts = partitions.map(({ start }) => start);
    return (this.occupant = new Workspace(
      region,
      job.mergeSetup(shared.allocation.threads),
      starts,
    ));
  }
}
