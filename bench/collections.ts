/** Seeded collections of exactly `size` symbols, written as they are made. */
import { EgsaError } from '../core/errors.js';
import { MIB } from '../core/sizes.js';
import { FastaWriter } from './kinds/fasta.js';
import { genomeLength, writeCopies, writeMutated, writeRandom } from './kinds/copies.js';
import { writeCoverage } from './kinds/coverage.js';
import { writeHaplotypes } from './kinds/haplotypes.js';
import { BASES, type Maker, type Recipe } from './kinds/maker.js';
import {
  writeFibonacci,
  writeNestedArrays,
  writeNRuns,
  writeRuns,
  writeTandem,
  writeThueMorse,
} from './kinds/periodic.js';
import { Random } from './kinds/random.js';

export type { Recipe };

interface Kind {
  about: string;
  write: (maker: Maker) => void;
}

const randomTandem = (period: number): Kind => ({
  about: `one array of a random unit of ${period} symbols`,
  write: (maker) => writeTandem(maker, maker.random.dna(maker.length ?? period).slice()),
});

export const KINDS: Record<string, Kind> = {
  random: {
    about: 'random DNA, in sequences of about 1M',
    write: (maker) => writeRandom(maker, 'dna', () => maker.random.around(maker.length ?? MIB)),
  },
  protein: {
    about: 'random proteins of about 350 symbols',
    write: (maker) => writeRandom(maker, 'protein', () => maker.random.around(maker.length ?? 350)),
  },
  reads: {
    about: 'random reads of 100 symbols',
    write: (maker) => writeRandom(maker, 'dna', () => maker.length ?? 100),
  },
  mutated: {
    about: 'copies from --from with 1% substitutions, alternating with random DNA',
    write: writeMutated,
  },
  haplotypes: {
    about: '10 haplotypes of one genome: shared and private variants, and recombination',
    write: writeHaplotypes,
  },
  coverage: {
    about: 'reads of 150 from both strands of one genome, at depth 10, with 0.3% errors',
    write: writeCoverage,
  },
  identical: {
    about: '8 copies of one genome (more, past 512M)',
    write: (maker) => writeCopies(maker, genomeLength(maker), 0),
  },
  'near-identical': {
    about: 'the same with 0.01% substitutions',
    write: (maker) => writeCopies(maker, genomeLength(maker), 0.0001),
  },
  'n-runs': { about: 'one sequence, half of it in runs of about 3M Ns', write: writeNRuns },
  'one-symbol': {
    about: 'one sequence of As',
    write: (maker) => writeTandem(maker, BASES.subarray(0, 1)),
  },
  'tandem-short': {
    about: 'one array of TTAGGG',
    write: (maker) => writeTandem(maker, Buffer.from('TTAGGG')),
  },
  'tandem-171': randomTandem(171),
  'tandem-4000': randomTandem(4000),
  'tandem-100000': randomTandem(100_000),
  'nested-arrays': {
    about: '12 units of 171 symbols and a spacer of 100, over and over',
    write: writeNestedArrays,
  },
  'rising-runs': {
    about: 'AC, AAC, AAAC and so on, as one sequence',
    write: (maker) => writeRuns(maker, 'rising'),
  },
  'falling-runs': {
    about: 'the same from the longest run down',
    write: (maker) => writeRuns(maker, 'falling'),
  },
  fibonacci: { about: 'the Fibonacci string over A and C', write: writeFibonacci },
  'thue-morse': { about: 'the Thue-Morse string over A and C', write: writeThueMorse },
  'same-read': {
    about: 'copies of one read of 100 symbols',
    write: (maker) => writeCopies(maker, maker.length ?? 100, 0),
  },
};

export function checkRecipe({ kind, from }: Recipe): void {
  if (!Object.hasOwn(KINDS, kind)) {
    throw new EgsaError('usage', `no kind "${kind}": choose from ${Object.keys(KINDS).join(', ')}`);
  }
  if (kind === 'mutated' && !from) throw new EgsaError('usage', 'mutated needs --from FASTA');
}

export function generate(recipe: Recipe, sink: (bytes: Uint8Array) => void): void {
  checkRecipe(recipe);
  const fasta = new FastaWriter(sink);
  KINDS[recipe.kind].write({ ...recipe, random: new Random(recipe.seed), fasta });
  fasta.end();
}
