/** How a build spends its budget: on which threads, and how much on each. */
import { EgsaError } from '../../core/errors.js';
import { mebibytesFor, type Budget } from '../../core/runtime/budget.js';
import { MAX_MEMORY_BYTES } from '../../core/runtime/kernel.js';
import { formatSize } from '../../core/sizes.js';
import {
  holdsText,
  holdsTile,
  leastMergeBytes,
  mostMergeBytes,
} from '../../phase2/workspace/memory.js';
import type { MergeSetup } from '../../phase2/workspace/setup.js';
import {
  MAX_TASK_HEAP_BYTES,
  MAX_TASK_HEAP_SHARE,
  ROWS_ALLOWED_FOR,
  ROWS_PER_HEAP_BYTE,
} from './constants.js';

/** What a job's threads need. */
export interface Needs {
  /** The most threads that the job has work for. */
  threads: number;
  sortBytes: number;
  /** Absent if there is nothing to merge. */
  merge?: MergeSetup;
}

/** Each thread has a memory of its own, in which phase 2 reuses the pages of phase 1. */
export interface Allocation {
  threads: number;
  threadBytes: number;
  /** Whether that holds a tile. If not, the rounds read the rest of it block by block, which is slow. */
  holdsTile: boolean;
}

/** The largest partition, up to `limit` symbols, that each of `threads` threads can sort. */
export function largestPartition(
  budget: Budget,
  needs: (size: number) => number,
  threads: number,
  limit: number,
): number {
  let size = 1;
  for (let most = limit; size < most;) {
    const middle = Math.ceil((size + most) / 2);
    if (needs(middle) <= budget.threadBytes(threads)) size = middle;
    else most = middle - 1;
  }
  return size;
}

/** The heap in which the main thread keeps track of the tasks that sort very many rows. */
export function taskHeapBytes(rowCount: number): number {
  const byteCount = Math.max(0, rowCount - ROWS_ALLOWED_FOR) / ROWS_PER_HEAP_BYTE;
  return Math.min(MAX_TASK_HEAP_BYTES, byteCount);
}

/** What a merging thread may take: its share of the budget, less its part of that heap. */
export function mergeBytes(budget: Budget, threads: number, rowCount: number): number {
  const share = budget.threadBytes(threads);
  const heapBytes = taskHeapBytes(rowCount);
  return share - 64 * Math.ceil(Math.min(share * MAX_TASK_HEAP_SHARE, heapBytes / threads) / 64);
}

/**
 * Takes the most threads that each hold the text, if that is planned, or else a tile of it. If not
 * even one alone would, it takes the most that each have the least memory in which the tasks run, and
 * fails if that is none.
 */
export function allocate(budget: Budget, { threads: wanted, sortBytes, merge }: Needs): Allocation {
  const leastBytes = Math.max(sortBytes, merge ? leastMergeBytes(merge) : 0);
  let threads = Math.min(budget.threads, wanted);
  while (threads > 0 && leastBytes > budget.threadBytes(threads)) threads--;
  if (threads === 0) {
    const isForRuns = merge && leastMergeBytes({ ...merge, runCount: 1 }) <= budget.threadBytes(1);
    throw refusal(
      budget,
      leastBytes,
      leastBytes === sortBytes ? 'smaller' : isForRuns ? 'larger' : undefined,
    );
  }

  const offered = (count: number): number => mergeBytes(budget, count, merge?.rowCount ?? 0);
  const holds = (count: number): boolean => !merge || holdsTile(merge, offered(count));
  const holdsAll = (count: number): boolean => !!merge && holdsText(merge, offered(count));
  const suffices = holdsAll(1) ? holdsAll : holds;
  while (suffices(1) && !suffices(threads)) threads--;
  const usefulBytes = merge ? Math.min(offered(threads), mostMergeBytes(merge)) : 0;
  const threadBytes = 64 * Math.ceil(Math.max(leastBytes, usefulBytes) / 64);
  return { threads, threadBytes, holdsTile: holdsAll(threads) || holds(threads) };
}

/** `change` is what the partitions would have to be, if that would help. */
function refusal(budget: Budget, leastBytes: number, change?: 'smaller' | 'larger'): EgsaError {
  const needed = mebibytesFor(leastBytes);
  return new EgsaError(
    'limit',
    leastBytes > MAX_MEMORY_BYTES
      ? `this job needs more than the 4 GiB that its kernels can address; use a ${change ?? 'larger'} --partition-size`
      : `this job needs --memory ${needed}M or more, and has ${formatSize(budget.memoryBytes)}; ` +
          (change ? `raise it, or use a ${change} --partition-size` : 'raise it'),
  );
}
