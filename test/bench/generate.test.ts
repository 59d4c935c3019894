import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { generate, KINDS } from '#dist/bench/collections.js';
import { describeInput, loadJoined } from '#dist/bench/kinds/fasta.js';
import { randomText, seededRandom } from '../support/random.js';
import { scratchFolder } from '../support/scratch.js';

function fastaOf(kind, size, options = {}) {
  const pieces = [];
  generate({ kind, size, seed: 1, ...options }, (bytes) => pieces.push(Buffer.from(bytes)));
  return Buffer.concat(pieces).toString();
}

const sequencesOf = (...recipe) =>
  fastaOf(...recipe)
    .split(/^>.*\n/m)
    .slice(1)
    .map((lines) => lines.replaceAll('\n', ''));

function fileWith(content) {
  const path = join(scratchFolder(), 'real.fasta');
  writeFileSync(path, content);
  return path;
}

test.each(Object.keys(KINDS))('%s has exactly the size asked for, and repeats itself', (kind) => {
  const from = fileWith('>a\nGATTACA\n>b\nccgn\n');
  for (const size of [1, 2, 99, 100, 101, 1_200_003]) {
    const sequences = sequencesOf(kind, size, { from });
    expect(sequences.join('').length).toBe(size);
    expect(sequences.every((sequence) => /^[A-Z]+$/.test(sequence))).toBe(true);
  }
  expect(fastaOf(kind, 5000, { from })).toBe(fastaOf(kind, 5000, { from }));
});

test.each([
  ['random', 'ACGT', 20],
  ['protein', 'ACDEFGHIKLMNPQRSTVWY', 10],
])('%s is uniform, free of repeats, and follows its seed', (kind, alphabet, wordLength) => {
  const text = sequencesOf(kind, 100_000).join('');
  for (const symbol of alphabet) {
    expect(((text.split(symbol).length - 1) * alphabet.length) / text.length).toBeCloseTo(1, 1);
  }
  const words = Array.from({ length: 99_000 }, (_, start) => text.substr(start, wordLength));
  expect(new Set(words).size).toBe(words.length);
  expect(fastaOf(kind, 100, { seed: 2 })).not.toBe(fastaOf(kind, 100));
});

test('mutated alternates copies, changed at the given rate, with as much random DNA', () => {
  const real = randomText(seededRandom(5), 50_000);
  const from = fileWith(`>real\n${real}\n`);
  const wordsOf = (text) => text.match(/.{20}/g);
  const known = new Set(Array.from(real, (_, start) => (real + real).substr(start, 20)));
  const knownShare = (sequences) => {
    const words = sequences.flatMap(wordsOf);
    return words.filter((word) => known.has(word)).length / words.length;
  };
  for (const mutationRate of [0, undefined, 0.05]) {
    const sequences = sequencesOf('mutated', 800_000, { from, length: 20_000, mutationRate });
    const [copies, others] = [0, 1].map((odd) => sequences.filter((_, at) => at % 2 === odd));
    expect(copies.join('').length).toBe(400_000);
    expect(new Set(copies.map((copy) => copy.length)).size).toBeGreaterThan(10);
    const intactShare = (1 - 1.05 * (mutationRate ?? 0.01)) ** 20;
    expect(Math.abs(knownShare(copies) - intactShare)).toBeLessThan(0.015);
    expect(knownShare(others)).toBe(0);
  }
});

test('the hard cases have their shapes', () => {
  const genomes = sequencesOf('identical', 800_000);
  expect(genomes).toEqual(Array(8).fill(genomes[0]));
  const relatives = sequencesOf('near-identical', 800_000);
  expect(new Set(relatives).size).toBe(8);
  const shared = relatives[0].match(/.{100}/g).filter((word) => relatives[1].includes(word));
  expect(shared.length).toBeGreaterThan(950);

  const reads = sequencesOf('same-read', 1000);
  expect(reads).toEqual(Array(10).fill(reads[0]));
  expect(sequencesOf('reads', 100, { length: 40 }).map((read) => read.length)).toEqual([
    40, 40, 20,
  ]);
  expect(sequencesOf('one-symbol', 300)).toEqual(['A'.repeat(300)]);
  expect(sequencesOf('tandem-short', 600)).toEqual(['TTAGGG'.repeat(100)]);
  const [array] = sequencesOf('tandem-171', 171 * 7000);
  expect(array === array.slice(0, 171).repeat(7000)).toBe(true);
  const [gapped] = sequencesOf('n-runs', 13_000_000);
  expect(gapped.match(/N+/)[0].length).toBeGreaterThan(1_000_000);

  let word = 'A';
  while (word.length < 100_000)
    word = word.replace(/./g, (symbol) => (symbol === 'A' ? 'AC' : 'A'));
  expect(sequencesOf('fibonacci', 100_000)).toEqual([word.slice(0, 100_000)]);
});

test('long periods, nested arrays, runs and Thue-Morse have their shapes', () => {
  const leastPeriod = (text) => (text + text).indexOf(text, 1);
  expect(leastPeriod(sequencesOf('tandem-4000', 1_200_000)[0])).toBe(4000);
  expect(leastPeriod(sequencesOf('tandem-100000', 1_200_000)[0])).toBe(100_000);
  const [nested] = sequencesOf('nested-arrays', 2152 * 600);
  expect([nested, nested.slice(0, 12 * 171)].map(leastPeriod)).toEqual([2152, 171]);

  expect(sequencesOf('rising-runs', 14)).toEqual(['ACAACAAACAAAAC']);
  expect(sequencesOf('rising-runs', 16)).toEqual(['ACAACAAACAAAACAA']);
  expect(sequencesOf('falling-runs', 14)).toEqual(['AAAACAAACAACAC']);
  expect(sequencesOf('falling-runs', 16)).toEqual(['AAAAACAAAACAAACA']);

  let word = 'A';
  while (word.length < 100_000)
    word = word.replace(/./g, (symbol) => (symbol === 'A' ? 'AC' : 'CA'));
  expect(sequencesOf('thue-morse', 100_000)).toEqual([word.slice(0, 100_000)]);
});

/** A haplotype's variants as [position in the genome, base or length deleted], by greedy alignment. */
function variantsOf(haplotype, genome) {
  const variants = [];
  for (let own = 0, position = 0; position < genome.length - 100; own++, position++) {
    if (haplotype[own] === genome[position]) continue;
    const resumes = (from, to) => haplotype.substr(from, 12) === genome.substr(to, 12);
    const deleted = [1, 2, 3, 4, 5, 6, 7, 8].find((length) => resumes(own, position + length));
    variants.push([position, deleted ?? haplotype[own]]);
    if (deleted) position += deleted;
    else if (!resumes(own + 1, position + 1)) {
      // Variants too close to tell apart: take up the alignment again after them.
      const near = (at) => genome.substr(position, at - own + 60).indexOf(haplotype.substr(at, 20));
      let next = own + 1;
      while (near(next) < 0 && next < haplotype.length) next++;
      [own, position] = [next, position + near(next)];
    }
  }
  return variants;
}

test('haplotypes share mostly rare variants, have some of their own, and recombine', () => {
  const genome = randomText(seededRandom(5), 400_000);
  const from = fileWith(`>real\n${genome}\n`);
  const haplotypes = sequencesOf('haplotypes', 64 * genome.length, { from });
  expect(haplotypes.map(({ length }) => length)).toEqual(Array(64).fill(genome.length));
  const variants = haplotypes.map((haplotype) => variantsOf(haplotype, genome));
  const all = variants.flat();
  const share = (items, holds) => items.filter(holds).length / items.length;
  expect(all.length / 64 / 400).toBeCloseTo(1, 1);
  expect(share(all, ([, change]) => change > 0)).toBeCloseTo(0.1, 1);

  const carriers = new Map();
  for (const variant of all) carriers.set(`${variant}`, (carriers.get(`${variant}`) ?? 0) + 1);
  expect(share(all, (variant) => carriers.get(`${variant}`) === 1)).toBeCloseTo(0.11, 1);
  const shared = [...carriers.values()].filter((count) => count > 1);
  expect(share(shared, (count) => count <= 8)).toBeGreaterThan(0.5);
  expect(share(shared, (count) => count >= 24)).toBeGreaterThan(0.05);

  // With recombination, the nearest relative in one place is a stranger in another.
  const nearest = (own, start) => {
    const here = variants[own].filter(([at]) => at >= start && at < start + 20_000).map(String);
    const common = variants.map((others, other) =>
      other === own ? -1 : others.filter((variant) => here.includes(`${variant}`)).length,
    );
    return common.indexOf(Math.max(...common));
  };
  const some = [...Array(16).keys()];
  expect(share(some, (own) => nearest(own, 0) === nearest(own, 370_000))).toBeLessThan(0.25);
});

test('--copies divides the size, and runs of N take no substitutions', () => {
  const copies = sequencesOf('haplotypes', 7000, { copies: 7, mutationRate: 0 });
  expect(copies).toEqual(Array(7).fill(copies[0]));
  expect(sequencesOf('haplotypes', 7000)).toHaveLength(10);
  const from = fileWith(`>gap\n${'N'.repeat(1000)}\n`);
  for (const kind of ['haplotypes', 'coverage']) {
    expect(sequencesOf(kind, 9000, { from, mutationRate: 1 }).join('')).toBe('N'.repeat(9000));
    expect(() => fastaOf(kind, 2 ** 40)).toThrow('raise --copies');
  }
});

test('coverage reads both strands to the given depth, with errors at the given rate', () => {
  const real = randomText(seededRandom(5), 50_000);
  const from = fileWith(`>real\n${real}\n`);
  const forward = real.slice(0, 30_000);
  const reverse = Array.from(forward, (base) => 'TGCA'['ACGT'.indexOf(base)])
    .reverse()
    .join('');
  const readsAt = (mutationRate) =>
    sequencesOf('coverage', 600_000, { from, copies: 20, mutationRate });

  const exact = readsAt(0);
  expect(exact.map(({ length }) => length)).toEqual(Array(4000).fill(150));
  const starts = exact.map((read) => forward.indexOf(read)).filter((start) => start >= 0);
  expect(starts.length / 4000).toBeCloseTo(0.5, 1);
  expect(exact.filter((read) => reverse.includes(read))).toHaveLength(4000 - starts.length);
  expect(new Set(starts.map((start) => Math.floor(start / 300))).size).toBe(100);

  const intact = readsAt().filter((read) => forward.includes(read) || reverse.includes(read));
  expect(Math.abs(intact.length / 4000 - 0.997 ** 150)).toBeLessThan(0.025);
});

test('FASTA is read as upper-case sequences that end in zero bytes', () => {
  const path = fileWith('>a > b\r\nGat\r\nn\r\n>empty\n>c\nTT');
  expect(loadJoined(path).toString()).toBe('GATN\0\0TT\0');
  expect(describeInput('x', path)).toMatchObject({ rows: 9, alphabet: 'dna' });
  expect(describeInput('x', fileWith('>p\nMKLE\n')).alphabet).toBe('protein');
  expect(() => loadJoined(fileWith('@read\nACGT\n'))).toThrow(/uncompressed FASTA/);
});

test('the script writes a pipe and a file alike, and a bad recipe leaves the file alone', () => {
  const run = (...words) =>
    spawnSync(process.execPath, ['dist/bench/generate.js', ...words], { maxBuffer: 1 << 24 });
  const path = fileWith('old');
  expect(run('mutated', '1K', '-o', path).status).toBe(2);
  expect(readFileSync(path, 'utf8')).toBe('old');
  run('reads', '2M', '--seed', '7', '-o', path);
  const expected = Buffer.from(fastaOf('reads', 2 << 20, { seed: 7 }));
  expect(readFileSync(path).equals(expected)).toBe(true);
  expect(run('reads', '2M', '--seed', '7').stdout.equals(expected)).toBe(true);
});
