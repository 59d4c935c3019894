/** Single sequences that match themselves at many shifts: the worst cases of suffix sorting. */
import { MIB } from '../../core/sizes.js';
import { appendCopy, appendRandom, BASES, inPieces, type Maker } from './maker.js';

const UNITS_IN_ARRAY = 12;
const SPACER_LENGTH = 100;
const THUE_MORSE_BLOCK = 4096;

export function writeNRuns(maker: Maker): void {
  const runLength = maker.length ?? Math.min(3 * MIB, Math.ceil(maker.size / 4));
  const block = new Uint8Array(MIB).fill('N'.charCodeAt(0));
  const pairLength = (): number => 2 * maker.random.around(runLength);
  maker.fasta.begin(maker.kind);
  inPieces(maker.size, pairLength, (length) => {
    appendRandom(maker, 'dna', Math.ceil(length / 2));
    appendCopy(maker, block, 0, Math.floor(length / 2), 0);
  });
}

export function writeTandem(maker: Maker, unit: Uint8Array): void {
  const block = new Uint8Array(Buffer.alloc(unit.length * Math.ceil(MIB / unit.length), unit));
  maker.fasta.begin(maker.kind);
  appendCopy(maker, block, 0, maker.size, maker.mutationRate ?? 0);
}

/** An array whose unit is itself an array, and then a spacer. */
export function writeNestedArrays(maker: Maker): void {
  const unit = maker.random.dna(maker.length ?? 171).slice();
  const array = Buffer.alloc(UNITS_IN_ARRAY * unit.length, unit);
  writeTandem(maker, Buffer.concat([array, maker.random.dna(SPACER_LENGTH)]));
}

/** A^i C for each i from 1 up, or down to 1, through the fewest runs that reach the size. */
export function writeRuns(maker: Maker, direction: 'rising' | 'falling'): void {
  let longest = 0;
  for (let total = 0; total < maker.size; total += longest + 1) longest++;
  const longestRun = new Uint8Array(longest + 1).fill(BASES[0]).fill(BASES[1], longest);
  maker.fasta.begin(maker.kind);
  for (let run = 0, left = maker.size; left > 0; run++) {
    const start = direction === 'rising' ? longest - 1 - run : run;
    const piece = longestRun.subarray(start, start + left);
    maker.fasta.append(piece);
    left -= piece.length;
  }
}

/** Symbol i is C if i has an odd number of one bits, so a block is the first or its opposite. */
export function writeThueMorse({ kind, size, fasta }: Maker): void {
  const blocks = [0, 1].map((flip) =>
    Uint8Array.from({ length: THUE_MORSE_BLOCK }, (_, index) => BASES[parity(index) ^ flip]),
  );
  fasta.begin(kind);
  for (let start = 0; start < size; start += THUE_MORSE_BLOCK) {
    fasta.append(blocks[parity(start / THUE_MORSE_BLOCK)].subarray(0, size - start));
  }
}

function parity(value: number): number {
  return value === 0 ? 0 : (value % 2) ^ parity(Math.floor(value / 2));
}

/** Word n is word n - 1, then word n - 2. The short ones are kept, the long ones are expanded. */
export function writeFibonacci({ kind, size, fasta }: Maker): void {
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
