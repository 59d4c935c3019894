/** Samples of the text's suffixes, by which the rows are cut into slices. */

export const SAMPLE_LENGTH = 16;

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
