/** Seeded collections of exactly `size` symbols, written as they are made. */
import { EgsaError } from '../core/errors.js';
import { MIB } from '../core/sizes.js';
import { FastaWriter, loadJoined } from './fasta.js';
import { Random } from './random.js';

export interface Recipe {
  kind: string;
  size: number;
  seed: number;
  /** The real FASTA that `mutated` copies from. */
  from?: string;
  /** Of a sequence, genome, N run or repeat unit. */
  length?: number;
  /** Substitutions per copied symbol. */
  mutationRate?: number;
}

type Maker = Recipe & { random: Random; fasta: FastaWriter };

const BASES = Uint8Array.from(Buffer.from('ACGT'));
const INDEL_SHARE = 0.05;
const LONGEST_INDEL = 8;

export const KINDS: Record<string, { about: string; write: (maker: Maker) => void }> = {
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
  'tandem-171': {
    about: 'one array of a random unit of 171 symbols',
    write: (maker) => writeTandem(maker, maker.random.dna(maker.length ?? 171).slice()),
  },
  fibonacci: { about: 'the Fibonacci string over A and C', write: writeFibonacci },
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

/** Calls `write` with lengths that add up to `total`; the last one is cut to fit. */
function inPieces(total: number, nextLength: () => number, write: (length: number) => void): void {
  for (let left = total, length; left > 0; left -= length) {
    write((length = Math.min(left, nextLength())));
  }
}

function appendRandom({ random, fasta }: Maker, alphabet: 'dna' | 'protein', total: number): void {
  for (let left = total; left > 0; left -= MIB) fasta.append(random[alphabet](Math.min(left, MIB)));
}

/** Appends `total` symbols of the circular `source`, from `start` on, mutating them at `rate`. */
function appendCopy(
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
    const gap = rate > 0 ? Math.log1p(-random.fraction()) / Math.log1p(-eventRate) : left;
    for (const stop = Math.max(0, left - Math.floor(gap)); left > stop;) {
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

function writeRandom(maker: Maker, alphabet: 'dna' | 'protein', nextLength: () => number): void {
  inPieces(maker.size, nextLength, (length) => {
    maker.fasta.begin(maker.kind);
    appendRandom(maker, alphabet, length);
  });
}

function writeMutated(maker: Maker): void {
  const { random, fasta } = maker;
  const source = withoutTerminators(loadJoined(maker.from!));
  if (source.length === 0) throw new EgsaError('input', `${maker.from} has no symbols to copy`);
  const pairLength = (): number => 2 * random.around(maker.length ?? MIB);
  inPieces(maker.size, pairLength, (length) => {
    const copied = Math.ceil(length / 2);
    fasta.begin('copy');
    appendCopy(maker, source, random.below(source.length), copied, maker.mutationRate ?? 0.01);
    if (length > copied) fasta.begin('random');
    appendRandom(maker, 'dna', length - copied);
  });
}

function withoutTerminators(text: Buffer): Uint8Array {
  let kept = 0;
  for (let start = 0, end; (end = text.indexOf(0, start)) >= 0; start = end + 1) {
    kept += text.copy(text, kept, start, end);
  }
  return new Uint8Array(text.buffer, text.byteOffset, kept);
}

function genomeLength({ length, size }: Maker): number {
  return length ?? Math.min(64 * MIB, Math.ceil(size / 8));
}

function writeCopies(maker: Maker, originalLength: number, defaultRate: number): void {
  const original = maker.random.dna(originalLength).slice();
  for (let left = maker.size; left > 0; left -= originalLength) {
    const length = Math.min(left, originalLength);
    maker.fasta.begin(maker.kind);
    appendCopy(maker, original, 0, length, maker.mutationRate ?? defaultRate);
  }
}

function writeNRuns(maker: Maker): void {
  const runLength = maker.length ?? Math.min(3 * MIB, Math.ceil(maker.size / 4));
  const block = new Uint8Array(MIB).fill('N'.charCodeAt(0));
  const pairLength = (): number => 2 * maker.random.around(runLength);
  maker.fasta.begin(maker.kind);
  inPieces(maker.size, pairLength, (length) => {
    appendRandom(maker, 'dna', Math.ceil(length / 2));
    appendCopy(maker, block, 0, Math.floor(length / 2), 0);
  });
}

function writeTandem(maker: Maker, unit: Uint8Array): void {
  const block = new Uint8Array(Buffer.alloc(unit.length * Math.ceil(MIB / unit.length), unit));
  maker.fasta.begin(maker.kind);
  appendCopy(maker, block, 0, maker.size, maker.mutationRate ?? 0);
}

/** Word n is word n - 1, then word n - 2. The short ones are kept, the long ones are expanded. */
function writeFibonacci({ kind, size, fasta }: Maker): void {
  const words = [BASES.slice(0, 1), BASES.slice(0, 2)];
  while (words.length < 20) words.push(Uint8Array.from([...words.at(-1)!, ...words.at(-2)!]));
  let left = size;
  const appendWord = (order: number): void => {
    if (left === 0) return;
    if (order >= words.length) return [order - 1, order - 2].forEach(appendWord);
    const piece = words[order].subarray(0, Math.min(left, words[order].length));
    fasta.append(piece);
    left -= piece.length;
  };
  fasta.begin(kind);
  appendWord(80); // Longer than 2^53.
}
