import { KIB } from '../../../core/sizes.js';
import { kernelLoader } from '../base/kernel-sorter.js';
import type { Sorter } from '../base/sorter.js';

export const sorter: Sorter = {
  scratchBytes: (length) => 12 * length + 3 * KIB,
  load: kernelLoader('doubling', ['buckets', 'doubling']),
};
