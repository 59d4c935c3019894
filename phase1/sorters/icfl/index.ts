import { KIB } from '../../../core/sizes.js';
import { kernelLoader } from '../base/kernel-sorter.js';
import type { Sorter } from '../base/sorter.js';

export const sorter: Sorter = {
  scratchBytes: (length) => 16 * length + 3 * KIB,
  load: kernelLoader('icfl', ['factors', 'local sort', 'chains', 'merge']),
};
