/** The memory of a thread that sorts and merges, and which phase has laid itself out in it. */
import { loadChecksums } from '../../core/files/checksum.js';
import { Arena, createRegion, type Region } from '../../core/runtime/kernel.js';
import { Alphabet } from '../../core/text/alphabet.js';
import { RunBuilder } from '../../phase1/run-builder.js';
import { importSorter } from '../../phase1/sorters/index.js';
import type { Sorter } from '../../phase1/sorters/base/sorter.js';
import { NO_MERGE_COUNTS } from '../../phase2/workspace/setup.js';
import { Workspace } from '../../phase2/workspace/workspace.js';
import type { Allocation } from '../plan/allocation.js';
import { isBwtOnly, keyLayoutOf, mergeSetupOf, partitionCapacity } from '../plan/plan.js';
import { collectionPaths } from '../store/collection-files.js';
import { findPartitions } from './partitions.js';
import { packedTextPath, type JobSpec } from './spec.js';
import type { Outcome } from './task.js';

export class ThreadMemory {
  private readonly region: Region;
  /** It is kept for the next task that wants the same. */
  private occupant?: object;

  static async create(job: JobSpec, allocation: Allocation): Promise<ThreadMemory> {
    await loadChecksums();
    return new ThreadMemory(job, allocation, await importSorter(job.sorted.method.sorter));
  }

  private constructor(
    private readonly job: JobSpec,
    private readonly allocation: Allocation,
    private readonly sorter: Sorter,
  ) {
    this.region = createRegion(allocation.threadBytes);
  }

  /** All of the memory. It evicts the occupant. */
  arena(): Arena {
    this.occupant = undefined;
    return new Arena(this.region);
  }

  runBuilder(): RunBuilder {
    if (this.occupant instanceof RunBuilder) return this.occupant;
    const { sorted, sortedFolder } = this.job;
    const { collection, partitionSize, slices } = sorted;
    return (this.occupant = new RunBuilder(this.arena(), {
      textPath: collectionPaths(sortedFolder).text,
      alphabet: new Alphabet(collection.symbolCounts),
      capacity: partitionCapacity(partitionSize, collection.rowCount),
      bwtOnly: isBwtOnly(sorted),
      slices,
      ...keyLayoutOf(sorted),
      sorter: this.sorter,
    }));
  }

  /** Runs a task of phase 2, and adds what the workspace counted meanwhile to its outcome. */
  async merging(run: (workspace: Workspace) => Outcome | Promise<Outcome>): Promise<Outcome> {
    const workspace = this.workspace();
    const counters = (workspace.counters = { ...NO_MERGE_COUNTS });
    workspace.scratchBytes = 0;
    return { ...(await run(workspace)), counters, scratchBytes: workspace.scratchBytes };
  }

  private workspace(): Workspace {
    if (this.occupant instanceof Workspace) return this.occupant;
    const { job, allocation } = this;
    const setup = mergeSetupOf(job.sorted, job.tuning, allocation.threads, packedTextPath(job));
    const starts = findPartitions(job, 0, job.sorted.partitionCount).map(({ start }) => start);
    return (this.occupant = new Workspace(this.region, setup, starts));
  }
}
