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

/** A kept sample: its symbols, with a zero byte after them, and the number of its draw. */
const SLOT_BYTES = SAMPLE_LENGTH + 1 + 4;

/**
 * The same for a text that passes by once, and whose length is not known. The samples are kept as bytes:
 * strings that outlive a collection would make the heap grow, beside a decoder's window.
 */
export class StreamSampler {
  private readonly slots = Buffer.alloc(2 * STREAM_SAMPLES * SLOT_BYTES);
  private count = 0;
  /** The mean distance between two samples. It doubles whenever they get too many. */
  private gap = 1;
  private distance = 0;
  private drawCount = 0;

  add(text: Uint8Array): void {
    const { slots } = this;
    while (this.distance < text.length) {
      const [at, slot] = [Math.floor(this.distance), SLOT_BYTES * this.count++];
      for (let done = 0; done < SAMPLE_LENGTH; done++) {
        slots[slot + done] = at + done < text.length ? text[at + done] : 0;
      }
      slots.writeUInt32LE(this.drawCount, slot + SAMPLE_LENGTH + 1);
      if (this.count === 2 * STREAM_SAMPLES) this.halve();
      this.distance += this.gap * (0.5 + ((++this.drawCount * GOLDEN_RATIO) % 1));
    }
    this.distance -= text.length;
  }

  sample(count: number): string[] {
    const { slots } = this;
    const sorted = range(0, this.count)
      .map((index) => {
        const slot = index * SLOT_BYTES;
        const sample = slots.toString('latin1', slot, slots.indexOf(0, slot));
        // A stream has not shown yet where a homopolymer ends. Made-up lengths that all differ give
        // the most slices, so the estimate stays an upper bound.
        const rest = { length: slots.readUInt32LE(slot + SAMPLE_LENGTH + 1), rises: false };
        return isHomopolymer(sample) ? spellHomopolymer(sample[0], rest) : sample;
      })
      .sort();
    return range(0, count).map(
      (index) => sorted[Math.floor(((index + 0.5) * sorted.length) / count)],
    );
  }

  /** Keeps every second sample. */
  private halve(): void {
    for (this.count = 0; this.count < STREAM_SAMPLES; this.count++) {
      const slot = (2 * this.count + 1) * SLOT_BYTES;
      this.slots.copyWithin(this.count * SLOT_BYTES, slot, slot + SLOT_BYTES);
    }
    this.gap *= 2;
  }
}
