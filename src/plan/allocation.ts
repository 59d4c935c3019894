/** How a build spends its budget: on which threads, and how much on each. */
import { mebibytesFor, type Budget } from '../../core/budget.js';
import { EgsaError } from '../../core/errors.js';
import { MAX_MEMORY_BYTES } from '../../core/kernel.js';
import { range } from '../../core/range.js';
import { MIB, formatSize } from '../../core/sizes.js';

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

/** The largest partition, up to `limit` symbols, that each of `threads` threads can sort. */
export function largestPartition(
  budget: Budget,
  needs: (size: number) => number,
  threads: number,
  limit: number,
): number {
  const share = alignDown(budget.workBytes(threads) / threads) - 64;
  let size = 1;
  for (let most = limit; size < most;) {
    const middle = Math.ceil((size + most) / 2);
    if (needs(middle) <= share) size = middle;
    else most = middle - 1;
  }
  return size;
}

/** Whether `allocate` will find room for a packed text, as far as that is known before the plan. */
export function isLikelyToHold(budget: Budget, packedTextBytes: number): boolean {
  const threads = fewestForText(budget.threads);
  return packedTextBytes + threads * USUAL_MERGE_BYTES <= budget.workBytes(threads);
}

/** Uses as many threads as the budget can feed, or a few less to hold the text. Fails on none. */
export function allocate(budget: Budget, needs: Needs): Allocation {
  const sortBytes = alignDown(needs.sortBytes + 63);
  const leastBytes = Math.max(sortBytes, needs.mergeBytes(false, 0) + 64);
  let most = Math.min(budget.threads, needs.threads);
  while (most > 0 && most * leastBytes > budget.workBytes(most)) most--;
  if (most === 0)
    throw refusal(budget, leastBytes, leastBytes === sortBytes ? 'smaller' : 'larger');

  const packedBytes = alignDown(needs.packedTextBytes + 63);
  const leastBeside = needs.mergeBytes(true, 0) + MIN_MERGE_SPARE_BYTES;
  const withText = range(fewestForText(most), most + 1).findLast(
    (count) => packedBytes > 0 && packedBytes + count * leastBeside <= budget.workBytes(count),
  );
  const threads = withText ?? most;
  const textBytes = withText ? packedBytes : 0;
  const offered = alignDown((budget.workBytes(threads) - textBytes) / threads);
  const mergeBytes = Math.min(offered, alignDown(needs.mergeBytes(textBytes > 0, offered) + 63));
  const totalBytes = Math.max(threads * sortBytes, textBytes + threads * mergeBytes);
  return { threads, sortBytes, textBytes, mergeOfferBytes: offered, mergeBytes, totalBytes };
}

/** `change` is what the partitions would have to be. */
function refusal(budget: Budget, leastBytes: number, change: 'smaller' | 'larger'): EgsaError {
  const needed = mebibytesFor(leastBytes);
  return new EgsaError(
    'limit',
    leastBytes > MAX_MEMORY_BYTES
      ? `this job needs more than the 4 GiB that its kernels can address; use a ${change} --partition-size`
      : `this job needs --memory ${needed}M or more, and has ${formatSize(budget.memoryBytes)}; ` +
          `raise it, or use a ${change} --partition-size`,
  );
}
