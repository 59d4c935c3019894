/** What planning needs to know of the text. */
import { withFile, type File } from '../../core/files/files.js';
import { range } from '../../core/range.js';
import { KIB } from '../../core/sizes.js';
import { spellHomopolymer } from '../../core/text/homopolymer.js';
import { SAMPLE_LENGTH } from '../plan/samples.js';

const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;
const STREAM_SAMPLES = 8192;
const PIECE_BYTES = 4 * KIB;

function isHomopolymer(sample: string): boolean {
  return sample === sample[0]?.repeat(SAMPLE_LENGTH);
}

/** Where the homopolymer at `position` ends. */
function followHomopolymer(
  text: File,
  position: number,
  piece: Buffer,
): { end: number; rises: boolean } {
  for (let end = position; ; end += piece.length - 1) {
    text.readUpTo(piece, end);
    if (piece.subarray(1).equals(piece.subarray(0, -1))) continue;
    const length = piece.findIndex((byte) => byte !== piece[0]);
    return { end: end + length, rises: piece[length] > piece[0] };
  }
}

/** The beginnings of evenly spread suffixes, in order. The spread follows no period of the text. */
export function sampleSuffixes(textPath: string, rowCount: number, sampleCount: number): string[] {
  const bytes = Buffer.alloc(SAMPLE_LENGTH + 1);
  const positions = Float64Array.from({ length: sampleCount }, (_, index) =>
    Math.floor(((index * GOLDEN_RATIO) % 1) * rowCount),
  );
  const piece = Buffer.alloc(PIECE_BYTES);
  let last = { end: 0, rises: false };
  return withFile(textPath, 'r', (text) =>
    Array.from(positions.sort(), (position) => {
      text.readUpTo(bytes, position, 0, SAMPLE_LENGTH);
      const sample = bytes.toString('latin1', 0, bytes.indexOf(0));
      if (!isHomopolymer(sample)) return sample;
      if (position >= last.end) last = followHomopolymer(text, position, piece);
      return spellHomopolymer(sample[0], { length: last.end - position, rises: last.rises });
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
      const [sample] = text.toString('latin1', at, at + SAMPLE_LENGTH).split('\0', 1);
      // A stream has not shown yet where a homopolymer ends. Made-up lengths that all differ give
      // the most slices, so the estimate stays an upper bound.
      const rest = { length: this.drawCount, rises: false };
      this.samples.push(isHomopolymer(sample) ? spellHomopolymer(sample[0], rest) : sample);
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
