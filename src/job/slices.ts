/** Cuts the rows into slices of about equal size, by a sample of the text's suffixes. */
import type { Alphabet } from '../../core/alphabet.js';
import { withFile } from '../../core/files.js';
import type { Slice } from '../../core/slice.js';
import { MAX_BANDS } from '../../phase1/run-builder.js';

const SAMPLES_PER_SLICE = 24;
const SAMPLE_LENGTH = 16;
const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;

/** The beginnings of evenly spread suffixes, in order. The spread follows no period of the text. */
export function sampleSuffixes(textPath: string, rowCount: number, sliceCount: number): string[] {
  const bytes = Buffer.alloc(SAMPLE_LENGTH + 1);
  return withFile(textPath, 'r', (text) =>
    Array.from({ length: SAMPLES_PER_SLICE * sliceCount }, (_, index) => {
      text.readUpTo(bytes, Math.floor(((index * GOLDEN_RATIO) % 1) * rowCount), 0, SAMPLE_LENGTH);
      return bytes.toString('latin1', 0, bytes.indexOf(0));
    }),
  ).sort();
}

/** The same without a text: the suffixes that independent symbols with these counts would give. */
export function imagineSuffixes(
  symbolCounts: readonly number[],
  rowCount: number,
  sliceCount: number,
): string[] {
  const sampleCount = SAMPLES_PER_SLICE * sliceCount;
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

/** How many of the ordered `strings` are not greater than `limit`. */
function countUpTo(strings: readonly string[], limit: string): number {
  let low = 0;
  for (let high = strings.length; low < high;) {
    const middle = (low + high) >>> 1;
    if (strings[middle] <= limit) low = middle + 1;
    else high = middle;
  }
  return low;
}

/**
 * Bucket β has an induced part, the suffixes below ββ, and a compared part. The induced part may
 * only be cut at β followed by the start of an earlier slice: each piece is then induced by whole
 * slices, its *sources*.
 */
export function planSlices(
  alphabet: Alphabet,
  samples: readonly string[],
  induction: boolean,
): Slice[] {
  const wanted = samples.filter((_, index) => index % SAMPLES_PER_SLICE === 0);
  const slices: Slice[] = [{ start: '', band: 0 }];
  for (const byte of alphabet.symbols.slice(1)) {
    const symbol = String.fromCharCode(byte);
    const inBucket = wanted.filter((start) => start.startsWith(symbol));
    const comparedStart = induction ? symbol + symbol : symbol;
    if (induction) {
      const earlier = slices.map(({ start }) => start);
      const cuts = inBucket
        .filter((start) => start < comparedStart)
        .map((start) => countUpTo(earlier, start.slice(1)) - 1);
      [...new Set([0, ...cuts])].forEach((first, index, firsts) => {
        const sources: [number, number] = [first, firsts[index + 1] ?? earlier.length];
        slices.push({ start: symbol + earlier[first], sources, band: 0 });
      });
    }
    const starts = new Set([comparedStart, ...inBucket.filter((start) => start > comparedStart)]);
    for (const start of starts) slices.push({ start, band: 0 });
  }
  assignBands(slices, samples);
  return slices;
}

/** Gives the bands about equal shares of the rows, and numbers them without gaps. */
function assignBands(slices: Slice[], samples: readonly string[]): void {
  const bandCount = Math.min(MAX_BANDS, Math.ceil(samples.length / SAMPLES_PER_SLICE / 2));
  let band = 0;
  for (const slice of slices.slice(1)) {
    const share = countUpTo(samples, slice.start) / (samples.length + 1);
    if (share * bandCount >= band + 1) band++;
    slice.band = band;
  }
}
