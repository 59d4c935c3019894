/** Samples of the text's suffixes, by which the rows are cut into slices. */
import { HOMOPOLYMER_LENGTH } from '../../core/text/homopolymer.js';

/**
 * A sample is so many of a suffix's first symbols. If those are all the same, it instead spells how far
 * that homopolymer goes on (core/text/homopolymer.ts), so that slices can be cut within a run of N.
 */
export const SAMPLE_LENGTH = HOMOPOLYMER_LENGTH;

/** How many of the ordered `strings` are less than `limit`. */
export function countBelow(strings: readonly string[], limit: string): number {
  let low = 0;
  for (let high = strings.length; low < high;) {
    const middle = (low + high) >>> 1;
    if (strings[middle] < limit) low = middle + 1;
    else high = middle;
  }
  return low;
}
