import { KIB } from '../../../core/sizes.js';
import { kernelLoader } from '../base/kernel-sorter.js';
import type { Sorter } from '../base/sorter.js';

export const sorter: Sorter = {
  scratchBytes: (length) => Math.ceil((17 / 16) * length) + KIB,
  load: kernelLoader('splitter', ['cover', 'pivots', 'ranges']),
};
