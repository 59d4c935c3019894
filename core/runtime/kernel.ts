/**
 * The kernel loader. A kernel is the AssemblyScript file `kernels/NAME.kernel.ts` with its imports.
 * It allocates nothing and keeps no state in static memory: its wrapper hands it addresses from an
 * `Arena`. So several kernels can share one memory.
 */
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import type { Kernels } from '#kernels';
import { memoryRefusal } from './address-space.js';

const PAGE_BYTES = 1 << 16;
const ALIGNMENT = 64;

/** The most that one WebAssembly memory holds, less a margin for loads that run past an array. */
export const MAX_MEMORY_BYTES = 2 ** 32 - 4 * PAGE_BYTES;

/**
 * The path of a built file, from the sources and from an installed package alike. Name a script with
 * a literal string: that is how `scripts/build-bundles.js` finds it.
 */
export function builtPath(name: string): string {
  const folder = name.endsWith('.js') ? '#dist/bundle' : '#dist';
  return createRequire(import.meta.url).resolve(`${folder}/${name}`);
}

/** A `WebAssembly.Memory`. Node's types lack that name, so the package's own must not use it. */
export interface KernelMemory {
  readonly buffer: ArrayBuffer;
}

/** A stretch of a WebAssembly memory. */
export interface Region {
  memory: KernelMemory;
  start: number;
  byteCount: number;
}

/** Reserves zeroed memory. A page counts toward the process's RSS only once it is touched. */
export function createRegion(byteCount: number, { shared = false } = {}): Region {
  // The first page is left to constants, the last to loads that run past an array.
  const pages = Math.ceil(byteCount / PAGE_BYTES) + 2;
  try {
    const memory = new WebAssembly.Memory({ initial: pages, maximum: pages, shared });
    return { memory, start: PAGE_BYTES, byteCount };
  } catch (error) {
    throw memoryRefusal(error) ?? error;
  }
}

/** Hands out the bytes of a region, front to back. It does not clear them. */
export class Arena {
  /** For a kernel that lays out its own structs, with `kernels/memory.ts`. */
  readonly imports = {
    memory: {
      take: (byteCount: number, isZeroed: number): number => {
        const bytes = this.take(byteCount);
        return (isZeroed ? bytes.fill(0) : bytes).byteOffset;
      },
    },
  };
  private usedBytes = 0;

  constructor(readonly region: Region) {}

  get freeBytes(): number {
    return Math.max(0, this.region.byteCount - this.usedBytes);
  }

  /** A view of fresh bytes. Its `byteOffset` is their address in the kernel. */
  take(byteCount: number): Uint8Array {
    if (byteCount > this.freeBytes) {
      throw new RangeError(`a kernel needs ${byteCount} bytes, and ${this.freeBytes} are left`);
    }
    const address = this.region.start + this.usedBytes;
    this.usedBytes += Math.ceil(byteCount / ALIGNMENT) * ALIGNMENT;
    return new Uint8Array(this.region.memory.buffer, address, byteCount);
  }

  /** Starts from the front again. What was taken must no longer be used. */
  clear(): void {
    this.usedBytes = 0;
  }

  /** A view of fresh bytes that hold a table. */
  copy(table: ArrayLike<number>): Uint8Array {
    const bytes = this.take(table.length);
    bytes.set(table);
    return bytes;
  }
}

export type KernelName = keyof Kernels;

/** What a kernel exports. The build writes these types from its source, into `dist/kernels/`. */
export type Kernel<Name extends KernelName> = Kernels[Name]['exports'];

/** The functions that a kernel declares, by the name of the file that declares them. */
export type KernelImports<Name extends KernelName> = Kernels[Name]['imports'];

const modules = new Map<string, WebAssembly.Module>();

/** Compiles a kernel, once per thread. */
export function compileKernel(name: KernelName): object {
  let module = modules.get(name);
  if (!module) {
    module = new WebAssembly.Module(readFileSync(builtPath(`kernels/${name}.wasm`)));
    modules.set(name, module);
  }
  return module;
}

/**
 * Instantiates a kernel on a memory. An address or `u32` that comes back from it is negative past
 * 2^31, so read it with `>>> 0`; counts and positions that can pass 2^32 travel as `f64`.
 */
export function loadKernel<Name extends KernelName>(
  name: Name,
  memory: KernelMemory,
  ...[imports]: keyof KernelImports<Name> extends never ? [] : [KernelImports<Name>]
): Kernel<Name> {
  const module = compileKernel(name);
  const env = { memory: memory as WebAssembly.Memory };
  return new WebAssembly.Instance(module, { ...imports, env }).exports as unknown as Kernel<Name>;
}
