/** The sorters by name. Each is imported only when it is chosen. */
import { EgsaError } from '../../core/errors.js';
import type { Sorter } from './base/sorter.js';

interface Entry {
  method: string;
  /** For n symbols. */
  worstCase: string;
  load(): Promise<{ sorter: Sorter }>;
}

export const SORTERS = {
  sais: { method: 'induced sorting', worstCase: 'n', load: () => import('./sais/index.js') },
  'two-stage': {
    method: 'sort the S* substrings, double on ties, induce the rest',
    worstCase: 'n log^2 n',
    load: () => import('./two-stage/index.js'),
  },
  doubling: {
    method: 'prefix doubling',
    worstCase: 'n log^2 n',
    load: () => import('./doubling/index.js'),
  },
  dc3: {
    method: 'difference cover modulo 3',
    worstCase: 'n',
    load: () => import('./dc3/index.js'),
  },
  splitter: {
    method: 'sampled pivots, one range at a time',
    worstCase: 'n log^2 n',
    load: () => import('./splitter/index.js'),
  },
  icfl: {
    method: 'merging by the inverse Lyndon factorization',
    worstCase: 'n^1.5',
    load: () => import('./icfl/index.js'),
  },
} satisfies Record<string, Entry>;

export type SorterName = keyof typeof SORTERS;

export const SORTER_NAMES = Object.keys(SORTERS) as SorterName[];

export const DEFAULT_SORTER: SorterName = 'sais';

/** `option` is where the name was given. */
export function checkSorterName(name: string, option: string): SorterName {
  if (Object.hasOwn(SORTERS, name)) return name as SorterName;
  const known = SORTER_NAMES.join(', ');
  throw new EgsaError('usage', `${option} must be one of ${known}, not "${name}"`);
}

export async function importSorter(name: SorterName): Promise<Sorter> {
  return (await SORTERS[name].load()).sorter;
}
