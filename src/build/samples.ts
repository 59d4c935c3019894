/** What planning needs to know of the text. */
import { withFile } from '../../core/files.js';
import { SAMPLE_LENGTH } from '../plan/slices/samples.js';

const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;

/** The beginnings of evenly spread suffixes, in order. The spread follows no period of the text. */
export function sampleSuffixes(textPath: string, rowCount: number, sampleCount: number): string[] {
  const bytes = Buffer.alloc(SAMPLE_LENGTH + 1);
  return withFile(textPath, 'r', (text) =>
    Array.from({ length: sampleCount }, (_, index) => {
      const position = Math.floor(((index * GOLDEN_RATIO) % 1) * rowCount);
      text.readUpTo(bytes, position, 0, SAMPLE_LENGTH);
      return bytes.toString('latin1', 0, bytes.indexOf(0));
    }),
  ).sort();
}
