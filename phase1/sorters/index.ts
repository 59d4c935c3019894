/** The sorters by name. Each is imported only when it is chosen. */
import type { Sorter } from './sorter.js';

const SORTERS = {
  sais: () => import('./sais/index.js'),
} satisfies Record<string, () => Promise<{ sorter: Sorter }>>;

export type SorterName = keyof typeof SORTERS;

export const DEFAULT_SORTER: SorterName = 'sais';

export async function importSorter(name: SorterName): Promise<Sorter> {
  return (await SORTERS[name]()).sorter;
}
