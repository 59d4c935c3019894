/** Runs tasks on the calling thread, in its share of the job's memory. */
import { loadChecksums } from '../../core/checksum.js';
import { traffic } from '../../core/files.js';
import { removeFile, renameFile } from '../../core/folders.js';
import { draftPath } from '../../core/durable.js';
import { Arena, type Region } from '../../core/kernel.js';
import { writePackedText } from '../../core/packed-text.js';
import { range } from '../../core/range.js';
import type { RowTarget } from '../../core/row-writer.js';
import { RunBuilder } from '../../phase1/run-builder.js';
import { importSorter } from '../../phase1/sorters/index.js';
import type { Sorter } from '../../phase1/sorters/sorter.js';
import { Merger } from '../../phase2/merger.js';
import type { Allocation } from './budget.js';
import { Job, type JobSpec } from './job.js';
import { findPartitions } from './partitions.js';
import { PACKED_TEXT, queueProduct, type Task, type TaskResult } from './tasks.js';

/** What the threads of one process share. */
export interface Shared {
  spec: JobSpec;
  allocation: Allocation;
  region: Region;
}

/** Where the packed text lies during phase 2, if it is in memory. */
export function residentText(job: Job, { allocation, region }: Shared): Uint8Array | undefined {
  if (allocation.textBytes === 0) return undefined;
  const byteCount = job.alphabet.packedBytes(job.plan.collection.rowCount);
  return new Uint8Array(region.memory.buffer, region.start, byteCount);
}

type Outcome = Omit<TaskResult, 'counters'> & Partial<TaskResult>;

/** Gives the name to write a file under until it is complete. */
type Draft = (path: string) => string;

export class Executor {
  private readonly job: Job;
  /** The phases use the same memory, so at most one of these is alive. */
  private runBuilder?: RunBuilder;
  private merger?: Merger;

  /** `slot` is the thread's number, from 0. */
  static async create(shared: Shared, slot: number): Promise<Executor> {
    await loadChecksums();
    return new Executor(shared, slot, await importSorter(shared.spec.plan.method.sorter));
  }

  private constructor(
    private readonly shared: Shared,
    private readonly slot: number,
    private readonly sorter: Sorter,
  ) {
    this.job = new Job(shared.spec);
  }

  /** A task's files get their names only when all are written, so it may run twice at once. */
  run(task: Task): TaskResult {
    const before = { ...traffic };
    const drafts = new Map<string, string>();
    try {
      const outcome = this[task.kind](task, (path) => {
        const draft = draftPath(path);
        drafts.set(draft, path);
        return draft;
      });
      for (const [draft, path] of drafts) renameFile(draft, path);
      const bytesRead = traffic.bytesRead - before.bytesRead;
      const bytesWritten = traffic.bytesWritten - before.bytesWritten;
      // The result carries this traffic from here on, whichever thread it was on.
      Object.assign(traffic, before);
      return { ...outcome, counters: { ...outcome.counters, bytesRead, bytesWritten } };
    } catch (error) {
      for (const draft of drafts.keys()) removeFile(draft);
      throw error;
    }
  }

  private whole(_task: Task, draft: Draft): Outcome {
    const { job } = this;
    const [partition] = findPartitions(job.sequencesPath, job.plan, 0, 1);
    return { files: {}, rows: this.phase1().writeWhole(partition, this.rowTarget(0, draft)) };
  }

  private pack(_task: Task, draft: Draft): Outcome {
    const { textPath, packedTextPath, alphabet } = this.job;
    this.runBuilder = this.merger = undefined;
    const arena = this.arena(0, this.shared.allocation.sortBytes);
    return {
      files: { [PACKED_TEXT]: writePackedText(textPath, draft(packedTextPath), alphabet, arena) },
    };
  }

  private sort({ index, makes }: Task, draft: Draft): Outcome {
    const { plan, sequencesPath } = this.job;
    const first = index * plan.runsPerTask;
    const end = Math.min(first + plan.runsPerTask, plan.partitionCount);
    const partitions = findPartitions(sequencesPath, plan, first, end);
    const digests = this.phase1().writeRuns(partitions, Object.values(makes).map(draft));
    return { files: Object.fromEntries(Object.keys(makes).map((band, at) => [band, digests[at]])) };
  }

  private slice({ index, makes }: Task, draft: Draft): Outcome {
    const { job } = this;
    const { band, sources = [0, 0] } = job.plan.slices[index];
    const product = queueProduct(index);
    const { rows, queue, counters } = this.phase2().merge(index, {
      ...this.rowTarget(index, draft),
      runPaths: range(0, job.sortTaskCount).map((sortTask) => job.runPath(sortTask, band)),
      sourcePaths: range(...sources).map((source) => job.queuePath(source)),
      queuePath: product in makes ? draft(makes[product]) : undefined,
    });
    return { files: queue ? { [product]: queue } : {}, rows, counters };
  }

  private rowTarget(slice: number, draft: Draft): RowTarget {
    const { job } = this;
    return {
      rowsPath: job.rowsPath,
      edgesPath: draft(job.edgesPath(slice)),
      widths: job.plan.widths,
    };
  }

  private phase1(): RunBuilder {
    const { textPath, alphabet, capacity, bwtOnly, plan } = this.job;
    const { slices, method } = plan;
    this.merger = undefined;
    return (this.runBuilder ??= new RunBuilder(this.arena(0, this.shared.allocation.sortBytes), {
      textPath,
      alphabet,
      sorter: this.sorter,
      capacity,
      slices,
      prefixLength: method.prefixLength,
      prefixBits: plan.prefixBits,
      bwtOnly,
    }));
  }

  private phase2(): Merger {
    const { textBytes, mergeBytes, mergeOfferBytes, threads } = this.shared.allocation;
    this.runBuilder = undefined;
    return (this.merger ??= new Merger(
      this.arena(textBytes, mergeBytes),
      this.job.mergeSetup(threads),
      mergeOfferBytes,
      residentText(this.job, this.shared),
    ));
  }

  /** This thread's share, of those that lie end to end after `skippedBytes`. */
  private arena(skippedBytes: number, byteCount: number): Arena {
    const { memory, start } = this.shared.region;
    return new Arena({ memory, start: start + skippedBytes + this.slot * byteCount, byteCount });
  }
}
