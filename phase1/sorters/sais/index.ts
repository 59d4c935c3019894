import { KIB } from '../../../core/sizes.js';
import { kernelLoader } from '../base/kernel-sorter.js';
import type { Sorter } from '../base/sorter.js';

export const sorter: Sorter = {
  scratchBytes: (length) => 8 * length + 40 * KIB,
  load: kernelLoader('sais', ['labels', 'ties', 'induce']),
};
