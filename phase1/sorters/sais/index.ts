import { loadKernel } from '../../../core/kernel.js';
import { KIB } from '../../../core/sizes.js';
import type { Sorter } from '../sorter.js';

interface SaisKernel {
  sort(
    text: number,
    codeBytes: number,
    length: number,
    alphabetSize: number,
    suffixArray: number,
    scratch: number,
  ): void;
}

/** Induced sorting: linear time on any input. */
export const sorter: Sorter = {
  scratchBytes: (length) => 8 * length + 40 * KIB,
  load(memory) {
    const kernel = loadKernel<SaisKernel>('sais', memory);
    return ({ text, alphabetSize, suffixArray, scratch }) =>
      kernel.sort(
        text.byteOffset,
        text.BYTES_PER_ELEMENT,
        text.length,
        alphabetSize,
        suffixArray.byteOffset,
        scratch.byteOffset,
      );
  },
};
