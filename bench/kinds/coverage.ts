/** Shotgun reads of one genome: uniform starts, either strand, and substitution errors. */
import { inPieces, type Maker, makeGenome, shareOfSize, shiftBase } from './maker.js';

const READ_LENGTH = 150;
const ERROR_RATE = 0.003;

/** By symbol. What is no IUPAC base, or pairs with itself, stays as it is. */
const COMPLEMENTS = Uint8Array.from({ length: 256 }, (_, symbol) => {
  const base = 'ACGTRYKMBVDH'.indexOf(String.fromCharCode(symbol));
  return base < 0 ? symbol : 'TGCAYRMKVBHD'.charCodeAt(base);
});

export function writeCoverage(maker: Maker): void {
  const { random, fasta, length: readLength = READ_LENGTH, mutationRate = ERROR_RATE } = maker;
  const genome = makeGenome(maker, Math.max(readLength, shareOfSize(maker)));
  const read = new Uint8Array(Math.min(readLength, genome.length));
  const writeRead = (length: number): void => {
    const start = random.below(genome.length - length + 1);
    if (random.below(2) === 0) read.set(genome.subarray(start, start + length));
    else
      for (let at = 0; at < length; at++) read[length - 1 - at] = COMPLEMENTS[genome[start + at]];
    for (let at = random.gap(mutationRate); at < length; at += 1 + random.gap(mutationRate)) {
      read[at] = shiftBase(read[at], 1 + random.below(3));
    }
    fasta.begin(maker.kind);
    fasta.append(read.subarray(0, length));
  };
  inPieces(maker.size, () => read.length, writeRead);
}
