/** Samples of the text's suffixes, by which the rows are cut into slices. */

export const SAMPLE_LENGTH = 16;

/** Samples without a text: the suffixes that independent symbols with these counts would give. */
export function imagineSuffixes(
  symbolCounts: readonly number[],
  rowCount: number,
  sampleCount: number,
): string[] {
  return Array.from({ length: sampleCount }, (_, index) => {
    let suffix = '';
    for (let rank = ((index + 0.5) / sampleCount) * rowCount; suffix.length < SAMPLE_LENGTH;) {
      const byte = symbolCounts.findIndex((count) => (rank -= count) < 0);
      if (byte <= 0) break;
      suffix += String.fromCharCode(byte);
      rank = (1 + rank / symbolCounts[byte]) * rowCount;
    }
    return suffix;
  });
}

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
