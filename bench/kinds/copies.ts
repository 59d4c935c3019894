/** Random sequences, and copies that mutate independently of each other. */
import { MIB } from '../../core/sizes.js';
import { appendCopy, appendRandom, inPieces, loadSymbols, type Maker } from './maker.js';

export function writeRandom(
  maker: Maker,
  alphabet: 'dna' | 'protein',
  nextLength: () => number,
): void {
  inPieces(maker.size, nextLength, (length) => {
    maker.fasta.begin(maker.kind);
    appendRandom(maker, alphabet, length);
  });
}

export function writeMutated(maker: Maker): void {
  const { random, fasta } = maker;
  const source = loadSymbols(maker.from!);
  const pairLength = (): number => 2 * random.around(maker.length ?? MIB);
  inPieces(maker.size, pairLength, (length) => {
    const copied = Math.ceil(length / 2);
    fasta.begin('copy');
    appendCopy(maker, source, random.below(source.length), copied, maker.mutationRate ?? 0.01);
    if (length > copied) fasta.begin('random');
    appendRandom(maker, 'dna', length - copied);
  });
}

export function genomeLength({ length, size }: Maker): number {
  return length ?? Math.min(64 * MIB, Math.ceil(size / 8));
}

export function writeCopies(maker: Maker, originalLength: number, defaultRate: number): void {
  const original = maker.random.dna(originalLength).slice();
  for (let left = maker.size; left > 0; left -= originalLength) {
    const length = Math.min(left, originalLength);
    maker.fasta.begin(maker.kind);
    appendCopy(maker, original, 0, length, maker.mutationRate ?? defaultRate);
  }
}
