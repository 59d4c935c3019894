/** What planning needs to know of the text. */
import { withFile } from '../../core/files.js';
import { range } from '../../core/range.js';
import { SAMPLE_LENGTH } from '../plan/slices/samples.js';

const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;
const STREAM_SAMPLES = 8192;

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

/** The same for a text that passes by once, and whose length is not known. */
export class StreamSampler {
  private samples: string[] = [];
  /** The mean distance between two samples. It doubles whenever they get too many. */
  private gap = 1;
  private distance = 0;
  private drawCount = 0;

  add(piece: Uint8Array): void {
    const text = Buffer.from(piece.buffer, piece.byteOffset, piece.length);
    while (this.distance < text.length) {
      const at = Math.floor(this.distance);
      this.samples.push(text.toString('latin1', at, at + SAMPLE_LENGTH).split('\0', 1)[0]);
      if (this.samples.length === 2 * STREAM_SAMPLES) {
        this.samples = this.samples.filter((_, index) => index % 2 === 1);
        this.gap *= 2;
      }
      this.distance += this.gap * (0.5 + ((++this.drawCount * GOLDEN_RATIO) % 1));
    }
    this.distance -= text.length;
  }

  sample(count: number): string[] {
    const sorted = this.samples.toSorted();
    return range(0, count).map(
      (index) => sorted[Math.floor(((index + 0.5) * sorted.length) / count)],
    );
  }
}
