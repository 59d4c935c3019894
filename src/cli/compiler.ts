/** Tells V8 what to optimize in a build. Its flags belong to the process: the library must not do this. */
import { setFlagsFromString } from 'node:v8';
import { compileKernel } from '../../core/runtime/kernel.js';

const SORTING_KERNELS = ['sais', 'run'] as const;

/** That of Node 24. A later V8 may lack the flags, and would complain on standard error. */
const NEWEST_KNOWN_V8 = 13;
const V8_OF_NODE_20 = '11.3.';

/** While any flag is changed, V8 rejects the cached code of Node's own modules. A brief build would notice. */
const BRIEF_MILLISECONDS = 400;

export function tuneCompiler(): void {
  const { v8 } = process.versions;
  if (parseInt(v8) <= NEWEST_KNOWN_V8) precompileKernels();
  if (v8.startsWith(V8_OF_NODE_20)) setTimeout(optimizeScriptsLater, BRIEF_MILLISECONDS).unref();
}

/**
 * V8 optimizes a WebAssembly function only once it has run for a while, and the call under way stays
 * slow. A small build is little more than such first calls. So the sorting kernels are optimized in the
 * background while the command starts.
 */
function precompileKernels(): void {
  setFlagsFromString('--no-wasm-dynamic-tiering --no-wasm-lazy-compilation');
  try {
    for (const name of SORTING_KERNELS) compileKernel(name);
  } finally {
    setFlagsFromString('--wasm-dynamic-tiering --wasm-lazy-compilation');
  }
}

/**
 * Node 20 optimizes a script's function after 132K bytes of it have run, anew on each thread. Ours only
 * feed the kernels, and compiling them took 12% of the CPU on 30M symbols.
 */
function optimizeScriptsLater(): void {
  setFlagsFromString('--interrupt-budget=2000000');
}
