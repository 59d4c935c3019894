import { KIB } from '../../../core/sizes.js';
import { kernelLoader } from '../base/kernel-sorter.js';
import type { Sorter } from '../base/sorter.js';

export const sorter: Sorter = {
  scratchBytes: (length) => Math.ceil(13.4 * length) + 3 * KIB,
  load: kernelLoader('dc3', ['triples', 'recursion', 'merge']),
};
