import { KIB } from '../../../core/sizes.js';
import { kernelLoader } from '../kernel-sorter.js';
import type { Sorter } from '../sorter.js';

export const sorter: Sorter = {
  scratchBytes: (length) => Math.ceil((17 / 16) * length) + KIB,
  load: kernelLoader('splitter', ['cover', 'pivots', 'ranges']),
};
