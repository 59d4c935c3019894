// Preloaded into the processes of a benchmark. It spoils four sorters, each in its own way.
import process from 'node:process';

const { WebAssembly } = globalThis;
const FAULTS = {
  'two-stage': (suffixArray) => suffixArray.subarray(100, 102).reverse(),
  doubling: () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0),
  dc3: () => process.kill(process.pid, 'SIGKILL'),
  icfl: () => {
    throw new WebAssembly.RuntimeError('unreachable');
  },
};

if (process.send) {
  const fault = FAULTS[JSON.parse(process.argv[2]).sorter];
  const { Instance } = WebAssembly;
  WebAssembly.Instance = function (module, imports) {
    const { exports } = new Instance(module, imports);
    const sort = (...values) => {
      exports.sort(...values);
      fault?.(new Int32Array(imports.env.memory.buffer, values[4], values[2]));
    };
    return { exports: { sort } };
  };
}
