import { SAMPLE_LENGTH } from '../../src/plan/samples.js';

/** The beginnings of the suffixes that independent symbols with these counts would give, in order. */
export function imagineSuffixes(symbolCounts, rowCount, sampleCount) {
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
