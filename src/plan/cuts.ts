/**
 * The sets of strings at which the rows can be cut into cells. Each set is closed under dropping a
 * string's first symbol, which is what lets a cell be induced from whole cells (cells.ts). `pairs` is
 * eGSA's rule. Finer schemes leave fewer rows to be compared, but make more slices. Greek letters
 * stand for single symbols.
 *
 *   scheme   cuts                                  compared share of uniform DNA, and of protein
 *   pairs    β and ββ                              63%   53%
 *   peaks    also where βγδ stops rising           38%   34%
 *   k        the words of k common symbols         about 1.1 / k
 */
import { COMMON_SHARE } from './constants.js';

export type Scheme = 'pairs' | 'peaks' | number;

/**
 * The symbols that are worth cuts of their own. Samples that start with a doubled symbol do not count,
 * so that a few long runs of N do not make N common.
 */
export function commonSymbols(symbols: readonly string[], samples: readonly string[]): string[] {
  const counts = new Map<string, number>();
  for (const sample of samples) {
    if (sample[1] !== sample[0]) counts.set(sample[0], (counts.get(sample[0]) ?? 0) + 1);
  }
  return symbols.filter((symbol) => (counts.get(symbol) ?? 0) > COMMON_SHARE * samples.length);
}

/** Cuts that part the suffixes βγδ that go on rising (β ≤ γ < δ) from those that stop (β ≤ γ ≥ δ). */
export function peakCuts(common: readonly string[]): string[] {
  return common.flatMap((first, firstAt) => [
    first.repeat(3),
    ...common
      .slice(firstAt)
      .flatMap((second, distance) => [
        first + second,
        first + second + (common[firstAt + distance + 1] ?? ''),
      ]),
  ]);
}

/**
 * Cuts at words of up to `length` common symbols. A *stem* is a shorter word that occurs in the
 * samples' beginnings, and its rows are cut by the symbol that follows it. Periodic text has few stems,
 * so there the words can be long. No cut is made at the least symbol: before it there would be only
 * the suffixes that end with the stem, or go on with a rare symbol.
 */
export function wordCuts(
  common: readonly string[],
  samples: readonly string[],
  length: number,
): string[] {
  const stems = new Set<string>();
  for (const beginning of new Set(samples.map((sample) => sample.slice(0, length - 1)))) {
    for (let end = 1; common.includes(beginning[end - 1]); end++) {
      for (let start = 0; start < end; start++) stems.add(beginning.slice(start, end));
    }
  }
  return [...stems].flatMap((stem) => common.slice(1).map((symbol) => stem + symbol));
}
