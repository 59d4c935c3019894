/**
 * V8 optimizes a WebAssembly function only once it has run for a while, and the call under way stays
 * slow. A small build is little more than such first calls. So the command has the sorting kernels
 * optimized in the background while it starts. V8's flags belong to the process: the library must
 * not do this.
 */
import { setFlagsFromString } from 'node:v8';
import { compileKernel } from '../../core/runtime/kernel.js';

const SORTING_KERNELS = ['sais', 'run'] as const;

/** That of Node 24. A later V8 may lack the flags, and would complain on standard error. */
const NEWEST_KNOWN_V8 = 13;

export function precompileKernels(): void {
  if (parseInt(process.versions.v8) > NEWEST_KNOWN_V8) return;
  setFlagsFromString('--no-wasm-dynamic-tiering --no-wasm-lazy-compilation');
  try {
    for (const name of SORTING_KERNELS) compileKernel(name);
  } finally {
    // While any flag is changed, V8 rejects the cached code of Node's own modules.
    setFlagsFromString('--wasm-dynamic-tiering --wasm-lazy-compilation');
  }
}
