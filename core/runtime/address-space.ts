/**
 * What `ulimit -v` and `ulimit -d` leave of the address space, on Linux. They count what is
 * reserved, which is far more than is used. V8 ends the process if it cannot reserve a thread's
 * heap, so the budget keeps within them beforehand.
 */
import { readKernelFile } from './cgroup.js';
import { EgsaError } from '../errors.js';
import { KIB, MIB, formatSize } from '../sizes.js';

/** With it, Node 20.15 and later check WebAssembly's bounds in code, and need no guard regions. */
export const NO_GUARDS_FLAG = '--disable-wasm-trap-handler';

/** What V8 otherwise reserves for a WebAssembly memory of any size. */
const GUARDED_BYTES = 10 * 1024 * MIB;

/** A worker has a memory for its kernels and one for checksums. The main thread has a few more. */
const MEMORIES = { main: 5, worker: 2 };

/** For a worker's compiled JavaScript. V8 would reserve 512 MiB. */
export const CODE_RANGE_MEBIBYTES = 32;

/** A worker's code range, stack and heap; and those with the 64 MiB of its own arena in `malloc`. */
const WORKER_BYTES = { least: 64 * MIB, most: 160 * MIB };

/** The stacks and arenas of the threads that Node starts for itself, sooner or later. */
const HELPER_BYTES = 512 * MIB;

/** A step's memory stays reserved until it is collected, beside the next one's. Workers get the rest. */
const MEMORY_SHARE = 0.4;

export class AddressLimit {
  /** Whether each WebAssembly memory counts as `GUARDED_BYTES`. Guards are no data. */
  readonly hasGuards: boolean;
  /** What the main thread reserves beside its data. */
  private readonly baseBytes: number;
  private readonly workerBytes: number;

  constructor(
    private readonly option: '-v' | '-d',
    private readonly limitBytes: number,
  ) {
    const flags = [...process.execArgv, process.env.NODE_OPTIONS ?? ''];
    this.hasGuards = option === '-v' && !flags.some((flag) => flag.includes(NO_GUARDS_FLAG));
    this.baseBytes = this.usedBytes() + HELPER_BYTES;
    this.workerBytes = WORKER_BYTES.most + (this.hasGuards ? MEMORIES.worker * GUARDED_BYTES : 0);
  }

  /** The largest `--memory` that is sure to fit. */
  get memoryBytes(): number {
    return MIB * Math.floor((MEMORY_SHARE * (this.limitBytes - this.baseBytes)) / MIB);
  }

  /** The threads that are sure to fit beside that much, or else one. */
  threadsBeside(memoryBytes: number): number {
    const dataBytes = this.hasGuards ? MEMORIES.main * GUARDED_BYTES : 2 * memoryBytes;
    const spareBytes = this.limitBytes - this.baseBytes - dataBytes;
    return Math.max(1, Math.floor(spareBytes / this.workerBytes));
  }

  /** Fails if starting workers now would end the process. */
  checkWorkers(count: number): void {
    if (this.usedBytes() + count * WORKER_BYTES.least > this.limitBytes) throw this.refusal();
  }

  refusal(cause?: unknown): EgsaError {
    const dataBytes = this.hasGuards ? MEMORIES.main * GUARDED_BYTES : 256 * MIB;
    const leastBytes = this.baseBytes + dataBytes + this.workerBytes;
    const least = `${formatSize(leastBytes)} (ulimit ${this.option} ${Math.ceil(leastBytes / KIB)})`;
    const remedy =
      leastBytes > this.limitBytes
        ? `raise it to ${least}`
        : 'raise it, or lower --memory and --threads';
    const other = this.hasGuards ? `, or run Node 20.15 or later with ${NO_GUARDS_FLAG}` : '';
    return new EgsaError('limit', `${this} is too little: ${remedy}${other}`, { cause });
  }

  toString(): string {
    return `the ${formatSize(this.limitBytes)} of address space that ulimit ${this.option} allows`;
  }

  private usedBytes(): number {
    const field = this.option === '-v' ? /^VmSize:\s*(\d+)/m : /^VmData:\s*(\d+)/m;
    return KIB * Number(field.exec(readKernelFile('/proc/self/status'))?.[1] ?? 0);
  }
}

function readLimit(): AddressLimit | undefined {
  const limits = readKernelFile('/proc/self/limits');
  const [all, data] = [/^Max address space +(\d+)/m, /^Max data size +(\d+)/m].map((line) =>
    Number(line.exec(limits)?.[1] ?? Infinity),
  );
  if (all < Infinity) return new AddressLimit('-v', Math.min(all, data));
  return data < Infinity ? new AddressLimit('-d', data) : undefined;
}

let known: { limit?: AddressLimit } | undefined;

/** Undefined if there is none. It is read once, so that every step gets the same budget. */
export function addressLimit(): AddressLimit | undefined {
  return (known ??= { limit: readLimit() }).limit;
}

/** V8's words for a WebAssembly memory, an instance's own memory, and an array buffer. */
const REFUSED =
  /could not allocate memory|Cannot allocate Wasm memory|Array buffer allocation fail/;

/** Words the error of memory that the system refused. Undefined for any other error. */
export function memoryRefusal(cause: unknown): EgsaError | undefined {
  if (!(cause instanceof RangeError && REFUSED.test(cause.message))) return undefined;
  const message = 'the system refused more memory: lower --memory and --threads';
  return addressLimit()?.refusal(cause) ?? new EgsaError('limit', message, { cause });
}
