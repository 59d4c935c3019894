import type { Occurrence, Sequences } from '../store/sequences.js';

/** How many of the places each input file has, as its number among the sources. Those with none are left out. */
export function countInFiles(
  sequences: Sequences,
  places: Iterable<Occurrence>,
): [file: number, count: number][] {
  const counts = new Map<number, number>();
  for (const { sequence } of places) {
    const file = sequences.sourceOf(sequence);
    counts.set(file, (counts.get(file) ?? 0) + 1);
  }
  return [...counts].sort(([one], [other]) => one - other);
}
