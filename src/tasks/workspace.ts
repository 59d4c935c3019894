/** The one memory of a job's threads, and each thread's share of it. */
import { loadChecksums } from '../../core/checksum.js';
import { File } from '../../core/files.js';
import { Arena, type Region } from '../../core/kernel.js';
import { RunBuilder } from '../../phase1/run-builder.js';
import { importSorter } from '../../phase1/sorters/index.js';
import type { Sorter } from '../../phase1/sorters/sorter.js';
import { Merger } from '../../phase2/merger.js';
import { Job, type JobSpec } from '../job/job.js';
import type { Allocation } from '../plan/allocation.js';

const TEXT_PIECE_BYTES = 1 << 24;

/** What the threads of one process share. */
export interface Shared {
  spec: JobSpec;
  allocation: Allocation;
  region: Region;
}

/** Where the packed text lies during phase 2, if it is in memory. */
function residentText(job: Job, { allocation, region }: Shared): Uint8Array | undefined {
  if (allocation.textBytes === 0) return undefined;
  const byteCount = job.alphabet.packedBytes(job.plan.collection.rowCount);
  return new Uint8Array(region.memory.buffer, region.start, byteCount);
}

/** Puts it there, for all threads. Phase 1 must have ended. */
export async function loadResidentText(job: Job, shared: Shared): Promise<void> {
  const text = residentText(job, shared);
  if (!text) return;
  const file = File.open(job.packedTextPath);
  try {
    for (let done = 0; done < text.length; done += TEXT_PIECE_BYTES) {
      file.read(text.subarray(done, done + TEXT_PIECE_BYTES), done);
      await new Promise(setImmediate);
    }
  } finally {
    file.close();
  }
}

export class Workspace {
  readonly job: Job;
  /** What has laid itself out in the share. It is kept for the next task that wants the same. */
  private occupant?: object;

  /** `slot` is the thread's number, from 0. */
  static async create(shared: Shared, slot: number): Promise<Workspace> {
    await loadChecksums();
    return new Workspace(shared, slot, await importSorter(shared.spec.plan.method.sorter));
  }

  private constructor(
    private readonly shared: Shared,
    private readonly slot: number,
    private readonly sorter: Sorter,
  ) {
    this.job = new Job(shared.spec);
  }

  sortArena(): Arena {
    return this.arena(0, this.shared.allocation.sortBytes);
  }

  runBuilder(): RunBuilder {
    if (this.occupant instanceof RunBuilder) return this.occupant;
    const { textPath, alphabet, capacity, bwtOnly, plan } = this.job;
    return (this.occupant = new RunBuilder(this.sortArena(), {
      textPath,
      alphabet,
      sorter: this.sorter,
      capacity,
      slices: plan.slices,
      prefixLength: plan.method.prefixLength,
      prefixBits: plan.prefixBits,
      bwtOnly,
    }));
  }

  merger(): Merger {
    if (this.occupant instanceof Merger) return this.occupant;
    const { textBytes, mergeBytes, mergeOfferBytes, threads } = this.shared.allocation;
    return (this.occupant = new Merger(
      this.arena(textBytes, mergeBytes),
      this.job.mergeSetup(threads),
      mergeOfferBytes,
      residentText(this.job, this.shared),
    ));
  }

  /** This thread's share, of those that lie end to end after `skippedBytes`. It evicts the occupant. */
  private arena(skippedBytes: number, byteCount: number): Arena {
    const { memory, start } = this.shared.region;
    this.occupant = undefined;
    return new Arena({ memory, start: start + skippedBytes + this.slot * byteCount, byteCount });
  }
}
