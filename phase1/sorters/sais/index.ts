import { KIB } from '../../../core/sizes.js';
import { kernelLoader } from '../kernel-sorter.js';
import type { Sorter } from '../sorter.js';

export const sorter: Sorter = {
  scratchBytes: (length) => 8 * length + 40 * KIB,
  load: kernelLoader('sais', ['labels', 'ties', 'induce']),
};
