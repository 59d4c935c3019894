/** All the arithmetic behind `--memory`. */
import os from 'node:os';
import { EgsaError } from '../../core/errors.js';
import { MAX_MEMORY_BYTES } from '../../core/kernel.js';
import { MIB, formatSize, parseSize } from '../../core/sizes.js';
import type { Resources, Size } from './options.js';

export const MIN_MEMORY_BYTES = 128 * MIB;

/** Node with this package loaded, and room for its heap to move. */
const PROCESS_BYTES = 68 * MIB;

/** A worker thread before its kernels touch anything. */
const THREAD_BYTES = 14 * MIB;

/** The least that is worth starting a thread for. */
const MIN_THREAD_WORK_BYTES = 12 * MIB;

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

/** What a memory cap leaves for buffers and kernels. */
export class Budget {
  readonly memoryBytes: number;
  /** The threads asked for, or as many as the cap can feed. */
  readonly threads: number;

  constructor({ memory, threads = os.availableParallelism() }: Resources) {
    if (!Number.isInteger(threads) || threads < 1) {
      throw new EgsaError('usage', `--threads must be a whole number from 1 up, not ${threads}`);
    }
    this.memoryBytes = resolveMemory(memory);
    const affordable = (this.memoryBytes - PROCESS_BYTES) / (THREAD_BYTES + MIN_THREAD_WORK_BYTES);
    this.threads = Math.min(threads, Math.floor(affordable));
  }

  /** The bytes left for data while `workerCount` worker threads run. */
  workBytes(workerCount: number): number {
    const left = this.memoryBytes - PROCESS_BYTES - workerCount * THREAD_BYTES;
    return Math.min(left, MAX_MEMORY_BYTES);
  }
}
