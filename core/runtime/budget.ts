/** What `--memory` leaves for data, in any command. A build shares that out in `src/plan/`. */
import os from 'node:os';
import { addressLimit } from './address-space.js';
import { cgroupCores, cgroupMemoryBytes } from './cgroup.js';
import { checkWhole } from '../checks.js';
import { EgsaError } from '../errors.js';
import { MAX_MEMORY_BYTES } from './kernel.js';
import { MIB, formatSize, parseSize } from '../sizes.js';

/** A number of bytes or symbols, or a string such as `256M` or `1.5GiB`. */
export type Size = number | string;

export interface Resources {
  /** Cap on the process's peak RSS; least 128M. Default: a share of what the machine allows. */
  memory?: Size;
  /** Default: the cores available. Fewer are used when the budget cannot feed them. */
  threads?: number;
}

export const MIN_MEMORY_BYTES = 128 * MIB;

/** Node with this package loaded, and room for its heap to move. */
export const PROCESS_BYTES = 70 * MIB;

/** A worker thread beside its kernels, at its peak: while V8 compiles the merge. */
export const THREAD_BYTES = 20 * MIB;

/** Heaps creep up in long jobs. This share of the cap above the least is left to them, up to a limit. */
const CREEP_SHARE = 1 / 16;
const MAX_CREEP_BYTES = 64 * MIB;

/** The least that is worth starting a thread for. */
const MIN_THREAD_WORK_BYTES = 9 * MIB;

/** Half of what the machine or its cgroups allow, and no more than a kernel can address. */
function defaultMemoryBytes(): number {
  const allowed = Math.min(
    os.totalmem(),
    process.constrainedMemory() || Infinity,
    cgroupMemoryBytes(),
  );
  return Math.max(MIN_MEMORY_BYTES, Math.min(Math.floor(allowed / 2), 4096 * MIB));
}

function availableCores(): number {
  return Math.min(os.availableParallelism(), cgroupCores());
}

/** The cap that was asked for, or as much of it as `ulimit` has room for. */
export function resolveMemory(memory: Size | undefined): number {
  const byteCount = memory === undefined ? defaultMemoryBytes() : parseSize(memory, '--memory');
  if (byteCount < MIN_MEMORY_BYTES) {
    throw new EgsaError('usage', `--memory must be at least 128M, not ${formatSize(byteCount)}`);
  }
  return Math.max(MIN_MEMORY_BYTES, Math.min(byteCount, addressLimit()?.memoryBytes ?? Infinity));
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
  /** A warning, if `ulimit` leaves less than was asked for. */
  readonly cutback?: string;
  private readonly spareBytes: number;

  /** `heldBytes` is what earlier work has left in the process, beyond `PROCESS_BYTES`. */
  constructor(
    private readonly resources: Resources,
    readonly heldBytes = 0,
  ) {
    const { memory, threads = availableCores() } = resources;
    checkWhole('--threads', threads, 1);
    this.memoryBytes = resolveMemory(memory);
    const creepBytes = Math.min(
      MAX_CREEP_BYTES,
      CREEP_SHARE * (this.memoryBytes - MIN_MEMORY_BYTES),
    );
    this.spareBytes = this.memoryBytes - PROCESS_BYTES - heldBytes - Math.ceil(creepBytes);
    const affordable = this.spareBytes / (THREAD_BYTES + MIN_THREAD_WORK_BYTES);
    const limit = addressLimit();
    const fitting = limit?.threadsBeside(this.memoryBytes) ?? Infinity;
    this.threads = Math.min(threads, Math.floor(affordable), fitting);
    const isMemoryCut = memory !== undefined && this.memoryBytes < parseSize(memory, '--memory');
    if (isMemoryCut || fitting < Math.min(threads, Math.floor(affordable))) {
      this.cutback = `${limit} leaves --memory ${formatSize(this.memoryBytes)} and --threads ${this.threads}`;
    }
  }

  /** The same cap, in a process that holds so much more. */
  holding(byteCount: number): Budget {
    return new Budget(this.resources, this.heldBytes + byteCount);
  }

  /** The bytes left for data while `workerCount` worker threads run. */
  workBytes(workerCount: number): number {
    return Math.min(this.spareBytes - workerCount * THREAD_BYTES, MAX_MEMORY_BYTES);
  }

  /** The bytes for each of those, if it has a memory of its own. */
  threadBytes(workerCount: number): number {
    const share = Math.min(this.spareBytes / workerCount - THREAD_BYTES, MAX_MEMORY_BYTES);
    return 64 * Math.floor(share / 64);
  }
}
