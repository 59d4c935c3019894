/** A collection's recipe, and the steps that its kinds share. */
import { EgsaError } from '../../core/errors.js';
import { MIB } from '../../core/sizes.js';
import { type FastaWriter, loadJoined } from './fasta.js';
import type { Random } from './random.js';

export interface Recipe {
  kind: string;
  size: number;
  seed: number;
  /** The real FASTA that `mutated`, `haplotypes` and `coverage` copy from. */
  from?: string;
  /** Of a sequence, read, genome, N run or repeat unit. */
  length?: number;
  /** The number of haplotypes, or the depth of reads. */
  copies?: number;
  /** Substitutions per copied symbol. */
  mutationRate?: number;
}

export type Maker = Recipe & { random: Random; fasta: FastaWriter };

export const BASES = Uint8Array.from(Buffer.from('ACGT'));
export const LONGEST_INDEL = 8;
const INDEL_SHARE = 0.05;
const DEFAULT_COPIES = 10;
const LONGEST_GENOME = 2 ** 31;

/** Calls `write` with lengths that add up to `total`; the last one is cut to fit. */
export function inPieces(
  total: number,
  nextLength: () => number,
  write: (length: number) => void,
): void {
  for (let left = total, length; left > 0; left -= length) {
    write((length = Math.min(left, nextLength())));
  }
}

export function appendRandom(
  { random, fasta }: Maker,
  alphabet: 'dna' | 'protein',
  total: number,
): void {
  for (let left = total; left > 0; left -= MIB) fasta.append(random[alphabet](Math.min(left, MIB)));
}

/** Appends `total` symbols of the circular `source`, from `start` on, mutating them at `rate`. */
export function appendCopy(
  maker: Maker,
  source: Uint8Array,
  start: number,
  total: number,
  rate: number,
): void {
  const { random, fasta } = maker;
  const eventRate = Math.min(1, rate * (1 + INDEL_SHARE));
  let position = start;
  for (let left = total; left > 0;) {
    const gap = random.gap(eventRate);
    for (const stop = Math.max(0, left - gap); left > stop;) {
      const piece = source.subarray(position, Math.min(source.length, position + left - stop));
      fasta.append(piece);
      left -= piece.length;
      position = (position + piece.length) % source.length;
    }
    if (left === 0) break;
    const event = random.fraction() * (1 + INDEL_SHARE);
    if (event < 1) {
      const base = (BASES.indexOf(source[position++]) + 1 + random.below(3)) % 4;
      fasta.append(BASES.subarray(base, base + 1));
      left--;
    } else if (event < 1 + INDEL_SHARE / 2) {
      const inserted = Math.min(left, 1 + random.below(LONGEST_INDEL));
      fasta.append(random.dna(inserted));
      left -= inserted;
    } else {
      position += 1 + random.below(LONGEST_INDEL);
    }
    position %= source.length;
  }
}

/** A substitution: one of the three other bases, by a `shift` of 1 to 3. An N stays an N. */
export function shiftBase(symbol: number, shift: number): number {
  const base = BASES.indexOf(symbol);
  return base < 0 ? symbol : BASES[(base + shift) % BASES.length];
}

/** Random DNA, or the start of `from`, which may be shorter. By default `copies` fill the size. */
export function makeGenome(maker: Maker, length = shareOfSize(maker)): Uint8Array {
  if (maker.from) return loadSymbols(maker.from).subarray(0, length);
  if (length > LONGEST_GENOME) {
    throw new EgsaError('usage', `a genome of ${length} symbols is too long: raise --copies`);
  }
  return maker.random.dna(length).slice();
}

export function shareOfSize({ size, copies = DEFAULT_COPIES }: Recipe): number {
  return Math.ceil(size / copies);
}

/** The sequences of a FASTA file, end to end. */
export function loadSymbols(path: string): Uint8Array {
  const text = loadJoined(path);
  let kept = 0;
  for (let start = 0, end; (end = text.indexOf(0, start)) >= 0; start = end + 1) {
    kept += text.copy(text, kept, start, end);
  }
  if (kept === 0) throw new EgsaError('input', `${path} has no symbols to copy`);
  return new Uint8Array(text.buffer, text.byteOffset, kept);
}
