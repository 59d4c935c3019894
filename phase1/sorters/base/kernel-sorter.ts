/** The wrapper of a sorter whose kernel exports `sort`, and calls `nextStep` between its steps. */
import { loadKernel, type Kernel, type KernelName } from '../../../core/runtime/kernel.js';
import type { Sorter } from './sorter.js';

/** The kernels that export `sort`. */
type SortKernelName = {
  [Name in KernelName]: Kernel<Name> extends { sort: unknown } ? Name : never;
}[KernelName];

export function kernelLoader(name: SortKernelName, steps: readonly string[]): Sorter['load'] {
  return (memory, onStep) => {
    let step = 0;
    const nextStep = (): void => onStep?.(steps[step++]);
    const kernel = loadKernel(name, memory, { steps: { nextStep } });
    return ({ text, alphabetSize, suffixArray, scratch }) => {
      step = 0;
      nextStep();
      const isWide = text.BYTES_PER_ELEMENT === 2;
      kernel.sort(
        text.byteOffset,
        isWide,
        text.length,
        alphabetSize,
        suffixArray.byteOffset,
        scratch.byteOffset,
      );
    };
  };
}
