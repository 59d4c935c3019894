/** All the arithmetic behind `--memory`. */
import os from 'node:os';
import type { ResourceLimits } from 'node:worker_threads';
import { EgsaError } from '../../core/errors.js';
import { MAX_MEMORY_BYTES } from '../../core/kernel.js';
import { range } from '../../core/range.js';
import { MIB, formatSize, parseSize } from '../../core/sizes.js';
import type { Resources, Size } from './options.js';

export const MIN_MEMORY_BYTES = 128 * MIB;

/** Node with this package loaded, and room for its heap to move. */
export const PROCESS_BYTES = 70 * MIB;

/** A worker thread beside its kernels, at its peak: while V8 compiles the merge. */
const THREAD_BYTES = 18 * MIB;

/** Heaps creep up in long jobs. This share of the cap above the least is left to them, up to a limit. */
const CREEP_SHARE = 1 / 16;
const MAX_CREEP_BYTES = 64 * MIB;

/**
 * The heap limits of a worker thread, in MiB. Left to itself, V8 lets tens of megabytes of garbage
 * gather. `taskCount` stands for the size of the plan, which each thread holds.
 */
export function threadLimits(taskCount: number): ResourceLimits {
  return { maxYoungGenerationSizeMb: 2, maxOldGenerationSizeMb: 16 + Math.ceil(taskCount / 256) };
}

/** The least that is worth starting a thread for. */
const MIN_THREAD_WORK_BYTES = 10 * MIB;

/** Half of what the machine or its cgroup allows, and no more than a kernel can address. */
function defaultMemoryBytes(): number {
  const allowed = Math.min(os.totalmem(), process.constrainedMemory() || Infinity);
  return Math.max(MIN_MEMORY_BYTES, Math.min(Math.floor(allowed / 2), 4096 * MIB));
}

export function resolveMemory(memory: Size | undefined): number {
  if (memory === undefined) return defaultMemoryBytes();
  const byteCount = parseSize(memory, '--memory');
  if (byteCount < MIN_MEMORY_BYTES) {
    throw new EgsaError('usage', `--memory must be at least 128M, not ${formatSize(byteCount)}`);
  }
  return byteCount;
}

/** What a job's threads need, in bytes. */
export interface Needs {
  /** The most threads that the job has work for. */
  threads: number;
  sortBytes: number;
  packedTextBytes: number;
  /** What a merging thread takes when it is offered `byteCount`: more, if that is too little. */
  mergeBytes(textInMemory: boolean, byteCount: number): number;
}

/**
 * How the threads share one memory. Phase 2 reuses the pages of phase 1: each phase lays its
 * threads' shares end to end, and phase 2 puts the packed text before them if it fits.
 */
export interface Allocation {
  threads: number;
  sortBytes: number;
  /** 0 if the text stays on disk. */
  textBytes: number;
  /** What a merging thread may spend, and how much of that it has a use for. */
  mergeOfferBytes: number;
  mergeBytes: number;
  totalBytes: number;
}

/** With the text in memory a thread's buffers may be small, but not smaller than this. */
const MIN_MERGE_SPARE_BYTES = 3 * MIB;

/** About what a merging thread takes beside the text, that spare included. */
const USUAL_MERGE_BYTES = 6 * MIB;

/** Reading the text from disk costs more than doing without a third of the threads. */
function fewestForText(threads: number): number {
  return Math.ceil((2 * threads) / 3);
}

function alignDown(byteCount: number): number {
  return 64 * Math.floor(byteCount / 64);
}

/** The least cap, in MiB, that leaves `workBytes` to one worker thread. */
export function mebibytesFor(workBytes: number): number {
  const bare = PROCESS_BYTES + THREAD_BYTES + workBytes;
  const creepBytes = ((bare - MIN_MEMORY_BYTES) * CREEP_SHARE) / (1 - CREEP_SHARE);
  return Math.ceil((bare + Math.min(MAX_CREEP_BYTES, creepBytes) + 1) / MIB);
}

/** What a memory cap leaves for buffers and kernels. */
export class Budget {
  readonly memoryBytes: number;
  /** The threads asked for, or as many as the cap can feed. */
  readonly threads: number;
  private readonly spareBytes: number;

  constructor({ memory, threads = os.availableParallelism() }: Resources) {
    if (!Number.isInteger(threads) || threads < 1) {
      throw new EgsaError('usage', `--threads must be a whole number from 1 up, not ${threads}`);
    }
    this.memoryBytes = resolveMemory(memory);
    const creepBytes = Math.min(
      MAX_CREEP_BYTES,
      CREEP_SHARE * (this.memoryBytes - MIN_MEMORY_BYTES),
    );
    this.spareBytes = this.memoryBytes - PROCESS_BYTES - Math.ceil(creepBytes);
    const affordable = this.spareBytes / (THREAD_BYTES + MIN_THREAD_WORK_BYTES);
    this.threads = Math.min(threads, Math.floor(affordable));
  }

  /** The bytes left for data while `workerCount` worker threads run. */
  workBytes(workerCount: number): number {
    const left = this.spareBytes - workerCount * THREAD_BYTES;
    return Math.min(left, MAX_MEMORY_BYTES);
  }

  /** The largest partition, up to `limit` symbols, that each of `threads` threads can sort. */
  largestPartition(needs: (size: number) => number, threads: number, limit: number): number {
    const share = alignDown(this.workBytes(threads) / threads) - 64;
    let size = 1;
    for (let most = limit; size < most;) {
      const middle = Math.ceil((size + most) / 2);
      if (needs(middle) <= share) size = middle;
      else most = middle - 1;
    }
    return size;
  }

  /** Whether `allocate` will find room for a packed text, as far as that is known before the plan. */
  isLikelyToHold(packedTextBytes: number): boolean {
    const threads = fewestForText(this.threads);
    return packedTextBytes + threads * USUAL_MERGE_BYTES <= this.workBytes(threads);
  }

  /** Uses as many threads as the budget can feed, or a few less to hold the text. Fails on none. */
  allocate(needs: Needs): Allocation {
    const sortBytes = alignDown(needs.sortBytes + 63);
    const leastBytes = Math.max(sortBytes, needs.mergeBytes(false, 0) + 64);
    let most = Math.min(this.threads, needs.threads);
    while (most > 0 && most * leastBytes > this.workBytes(most)) most--;
    if (most === 0) throw this.refusal(leastBytes, leastBytes === sortBytes ? 'smaller' : 'larger');

    const packedBytes = alignDown(needs.packedTextBytes + 63);
    const leastBeside = needs.mergeBytes(true, 0) + MIN_MERGE_SPARE_BYTES;
    const withText = range(fewestForText(most), most + 1).findLast(
      (count) => packedBytes > 0 && packedBytes + count * leastBeside <= this.workBytes(count),
    );
    const threads = withText ?? most;
    const textBytes = withText ? packedBytes : 0;
    const offered = alignDown((this.workBytes(threads) - textBytes) / threads);
    const mergeBytes = Math.min(offered, alignDown(needs.mergeBytes(textBytes > 0, offered) + 63));
    const totalBytes = Math.max(threads * sortBytes, textBytes + threads * mergeBytes);
    return { threads, sortBytes, textBytes, mergeOfferBytes: offered, mergeBytes, totalBytes };
  }

  /** `change` is what the partitions would have to be. */
  private refusal(leastBytes: number, change: 'smaller' | 'larger'): EgsaError {
    const needed = mebibytesFor(leastBytes);
    return new EgsaError(
      'limit',
      leastBytes > MAX_MEMORY_BYTES
        ? `this job needs more than the 4 GiB that its kernels can address; use a ${change} --partition-size`
        : `this job needs --memory ${needed}M or more, and has ${formatSize(this.memoryBytes)}; ` +
            `raise it, or use a ${change} --partition-size`,
    );
  }
}
