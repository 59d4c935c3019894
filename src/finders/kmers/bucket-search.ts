/**
 * One thread's search for near k-mers. A bucket's distinct k-mers are compared in memory (`kernels/pairs.ts`), once
 * for each seed of a k-mer. If they are too many, the bucket is spread over smaller ones on disk, by the same
 * splits (`kernels/branch.ts`). What each k-mer has near it goes to its positions, as terms of a `Sums`.
 */
import { EgsaError } from '../../../core/errors.js';
import type { Paced } from '../../../core/paced.js';
import { loadKernel, type Kernel, type Region } from '../../../core/runtime/kernel.js';
import { KIB, MIB } from '../../../core/sizes.js';
import { spillIn, type ReadonlySpill, type Spill } from '../../../core/spill/spill.js';
import { Steps } from '../../../core/spill/steps.js';
import type { SpillReaders, Writers } from '../../../core/spill/streams.js';
import type { Tuning } from '../../scan/options.js';
import type { TermBuckets } from '../../text-order/sums.js';
import { Reading } from './kernels/constants.js';

/** The memory that a search needs, and can use. */
export const SEARCH_BYTES = { least: 8 * MIB, most: 40 * MIB };
/** Of that, for the buffers of the terms. */
const TERM_SHARE = 0.25;
/** A larger table would keep a signal waiting while it is searched. */
const MAX_TABLE_KMERS = 1 << 19;
const FEW_KMERS = 48;
const WRITE_BYTES = 16 * KIB;
const READ_BYTES = 64 * KIB;
/** For the structs beside the table, and for alignment. */
const SPARE_BYTES = 16 * KIB;
/** A bucket is spread over so many. */
const FAN_OUT = 32;
/** K-mers that so many hashes in a row have kept together cannot be told apart. */
const MAX_STALLS = 12;

export interface SearchPlan {
  k: number;
  mismatches: number;
  planeCount: number;
  seedLength: number;
  seedCount: number;
  sums: TermBuckets;
  tuning: Tuning;
}

/** The places of the counters that the threads share. A task is a bucket and a seed. */
export enum Counter {
  Taken,
  Finished,
}

/** A bucket that is to be searched for the pairs of a branch. */
interface Lot {
  spill: ReadonlySpill;
  bucket: number;
  seed: number;
  branch: number;
  /** How often its records have been spread, and how many of the last times most of them stayed together. */
  depth: number;
  stalls: number;
}

export class BucketSearch extends Steps {
  private readonly kernel: Kernel<'neighbours'>;
  /** The addresses of the kernel's structs. `root` is the bottom of its stack of branches. */
  private readonly flanks: number;
  private readonly root: number;
  private readonly table: number;
  private readonly search: number;
  private readonly records: SpillReaders;
  private readonly parts: Writers;
  private readonly terms: Writers;
  /** A spill for each depth, and the one that `parts` lead to. */
  private readonly spills: Spill[] = [];
  private target?: Spill;

  constructor(
    region: Region,
    private readonly plan: SearchPlan,
    terms: Spill,
    private readonly tmpDir: string,
  ) {
    super(region, { bufferBytes: READ_BYTES, openFiles: 0 });
    const { k, planeCount, sums, tuning } = plan;
    const kernel = (this.kernel = loadKernel('neighbours', region.memory, this.imports));
    this.flanks = kernel.createFlanks(k, planeCount, plan.seedLength, plan.seedCount);
    this.root = kernel.createBranches(k, plan.mismatches);
    this.records = this.spillReaders(1, tuning.readBytes);
    const sink = (part: number, bytes: Uint8Array): void => this.target!.append(part, bytes);
    this.parts = this.writers(FAN_OUT, sink, tuning.chunkBytes ?? WRITE_BYTES);
    const termBytes = Math.min(
      WRITE_BYTES,
      Math.ceil((TERM_SHARE * region.byteCount) / sums.count),
    );
    this.terms = this.writers(sums.count, terms.append.bind(terms), tuning.chunkBytes ?? termBytes);
    const kmerBytes = kernel.tableBytesPerKmer(k, planeCount) + kernel.ITEM_BYTES.value;
    const affordable = Math.floor((this.arena.freeBytes - SPARE_BYTES) / kmerBytes);
    const capacity = Math.min(affordable, tuning.tableKmers ?? MAX_TABLE_KMERS);
    this.table = kernel.createTable(k, planeCount, capacity);
    this.search = kernel.createSearch(this.table, tuning.fewKmers ?? FEW_KMERS);
  }

  /** Takes tasks until none is left. */
  *run(spill: ReadonlySpill, taskCount: number, counters: Int32Array): Paced<never> {
    const { k, seedLength, seedCount } = this.plan;
    try {
      for (let task; (task = Atomics.add(counters, Counter.Taken, 1)) < taskCount;) {
        const [bucket, seed] = [Math.floor(task / seedCount), task % seedCount];
        this.kernel.startBranch(this.root, k, seedLength, seed);
        yield* this.searchLot({ spill, bucket, seed, branch: this.root, depth: 0, stalls: 0 });
        Atomics.add(counters, Counter.Finished, 1);
      }
      this.terms.flush();
    } finally {
      for (const own of this.spills) own.close();
    }
  }

  private *searchLot(lot: Lot): Paced<never> {
    const { kernel, flanks, table, records } = this;
    const { k, planeCount, sums } = this.plan;
    const byteCount = lot.spill.size(lot.bucket);
    if (byteCount === 0) return;
    const input = [flanks, records.address, lot.seed, table] as const;
    // A record has more bytes than this.
    kernel.clearTable(table, Math.ceil(byteCount / (planeCount * Math.ceil(k / 8))));
    if ((yield* read(records, lot, () => kernel.loadRecords(...input))) === Reading.Overflowed) {
      return yield* this.divide(lot);
    }
    kernel.countNeighbours(this.search, lot.branch);
    const output = [this.terms.address, sums.shift] as const;
    yield* read(records, lot, () => kernel.sendNeighbours(...input, ...output));
    yield;
  }

  /** For a lot that is too large. A new hash divides it, unless most of its k-mers agree on the matched positions. */
  private *divide(lot: Lot): Paced<never> {
    const { kernel } = this;
    if (lot.stalls > MAX_STALLS) {
      throw new EgsaError(
        'limit',
        `comparing ${this.plan.k}-mers of so many symbols needs more --memory`,
      );
    }
    if (lot.stalls === 0 || !kernel.canSplit(lot.branch)) return yield* this.spread(lot);
    const branch = kernel.pushBranch(lot.branch);
    while (kernel.canSplit(branch)) {
      const hasOthers = kernel.splitBranch(branch);
      yield* this.spread({ ...lot, branch: kernel.nextBranch(branch), stalls: 0 });
      if (!hasOthers) return;
    }
    yield* this.spread({ ...lot, branch, stalls: 0 });
  }

  private *spread(lot: Lot): Paced<never> {
    const { records, parts } = this;
    const { seed, branch, depth } = lot;
    const spill = (this.target = this.spills[depth] ??= spillIn(this.tmpDir));
    const input = [this.flanks, records.address, seed, branch, depth] as const;
    yield* read(records, lot, () => this.kernel.spreadRecords(...input, parts.address, FAN_OUT));
    parts.flush();
    for (let bucket = 0; bucket < FAN_OUT; bucket++) {
      const stalls = 2 * spill.size(bucket) > lot.spill.size(lot.bucket) ? lot.stalls + 1 : 0;
      yield* this.searchLot({ spill, bucket, seed, branch, depth: depth + 1, stalls });
    }
    spill.close();
  }
}

/** Calls a kernel on a lot's records for as long as it pauses. */
function* read(records: SpillReaders, lot: Lot, call: () => Reading): Paced<never, Reading> {
  records.open(0, lot.spill, lot.bucket);
  let reading: Reading;
  while ((reading = call()) === Reading.Paused) yield;
  return reading;
}
