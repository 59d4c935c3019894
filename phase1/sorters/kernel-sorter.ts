/** The wrapper of a sorter whose kernel exports `sort`, and calls `nextStep` between its steps. */
import { loadKernel } from '../../core/kernel.js';
import type { Sorter } from './sorter.js';

interface SortKernel {
  sort(
    text: number,
    isWide: boolean,
    length: number,
    alphabetSize: number,
    suffixArray: number,
    scratch: number,
  ): void;
}

export function kernelLoader(name: string, steps: readonly string[]): Sorter['load'] {
  return (memory, onStep) => {
    let step = 0;
    const nextStep = (): void => onStep?.(steps[step++]);
    const kernel = loadKernel<SortKernel>(name, memory, { steps: { nextStep } });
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
