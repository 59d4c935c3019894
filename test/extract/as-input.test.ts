// An index gives its input back: descriptions and lower case.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { ingest } from '../../src/input/ingest.js';
import { build, verify } from '../../src/index.js';
import { naiveCover } from '../finders/kmer-oracle.js';
import { toFasta } from '../input/support.js';
import { egsa } from '../support/cli.js';
import { need } from '../support/need.js';
import { randomText, seededRandom } from '../support/random.js';
import { scratchFolder } from '../support/scratch.js';
import { editFile } from '../support/stored-index.js';
import { extracted, folderOf, indexOf, indexOfFiles, masked, warningsOf } from './support.js';

const RELEASED = fileURLToPath(new URL('../store/format-1', import.meta.url));
const SMALL = '>a chromosome 1\nACGTacgtTTGA\n';
const asInput = true;

/** Stretches of either case, some with gaps. */
function softMasked(random, runCount, longestRun) {
  const alphabets = ['ACGT', 'acgt', 'ACGTN-', 'acgtn-.'];
  const run = () => randomText(random, 1 + random(longestRun), alphabets[random(4)]);
  return Array.from({ length: runCount }, run).join('');
}

function randomRecords(random) {
  const descriptions = ['', ' x', '\tsome  more ', '\u00a0é', ` ${'long '.repeat(900)}`];
  return Array.from({ length: 1 + random(6) }, (_, at) => ({
    id: `s${at}${descriptions[random(5)]}`,
    seq: softMasked(random, 1 + random(8), random(2) ? 3 : 40),
  }));
}

test('FASTA comes back but for its line width, also through another index or from records', async () => {
  for (let seed = 0; seed < 12; seed++) {
    const random = seededRandom(seed * 7919);
    const records = randomRecords(random);
    const lineEnd = ['\n', '\r\n'][random(2)];
    const content = toFasta(records, 1 + random(70)).replaceAll('\n', lineEnd);
    const options = () => ({ bothStrands: random(2) === 0, keepCase: random(3) === 0 });
    const first = await indexOfFiles({ 'in.fa': content }, options());
    const second = await indexOf([first, first], options());
    const expected = toFasta(records, 7);
    const print = (folder, more) => extracted(folder, { asInput, lineWidth: 7, ...more });
    expect(await print(first), `seed ${seed}`).toBe(expected);
    expect(await print(second), `seed ${seed}`).toBe(expected + expected);
    expect(await print(await indexOf(records)), `seed ${seed}`).toBe(expected);
    const names = records.map((_, at) => `s${at}`).reverse();
    expect(await print(first, { names })).toBe(toFasta(records.toReversed(), 7));
    await verify(second);
  }
});

test('the extras do not depend on where chunks end', async () => {
  const random = seededRandom(5);
  const path = folderOf({
    in: toFasta(Array.from({ length: 6 }, () => randomRecords(random)).flat()),
  })('in');
  const digestOf = async (chunkBytes) =>
    (await ingest(path, scratchFolder(), { chunkBytes })).files.extras;
  const whole = await digestOf(undefined);
  expect(whole.bytes).toBeGreaterThan(50);
  for (const chunkBytes of [1, 2, 3, 17]) expect(await digestOf(chunkBytes)).toEqual(whole);
});

test('a long sequence keeps its case, whole and in ranges, as samtools and bedtools have them', async (context) => {
  for (const tool of ['samtools', 'bedtools'])
    need(context, !spawnSync(tool, ['--version']).error, tool);
  const random = seededRandom(1);
  const records = [
    { id: 'first', seq: 'acgtACGT' },
    { id: 'c long one', seq: softMasked(random, 9000, 40) + 'ac'.repeat(70_000) + 'Ac'.repeat(9) },
  ];
  const { length } = records[1].seq;
  const spans = Array.from({ length: 200 }, () => random(length)).map((start) => [
    start,
    Math.min(length, start + 1 + random(99)),
  ]);
  spans.push([0, length]);
  const bed = spans
    .map(([start, end], at) => `c\t${start}\t${end}\tx\t0\t${'-+'[at % 2]}\n`)
    .join('');
  const pathOf = folderOf({ 'in.fa': toFasta(records), 'in.bed': bed });
  const index = await indexOf(pathOf('in.fa'), { bothStrands: true });
  const run = (tool, ...args) => spawnSync(tool, args, { encoding: 'utf8' }).stdout;

  expect((await extracted(index, { asInput, lineWidth: 60 })) === toFasta(records)).toBe(true);
  const names = [
    ...spans.map(([start, end]) => `c:${start + 1}-${end}`),
    'c:1,001-1,010',
    'first:3',
    'first:7-99',
  ];
  const ranges = await extracted(index, { asInput, names, lineWidth: 60 });
  expect(ranges === run('samtools', 'faidx', pathOf('in.fa'), ...names)).toBe(true);
  const regions = await extracted(index, { asInput, bed: pathOf('in.bed') });
  expect(
    regions === run('bedtools', 'getfasta', '-s', '-fi', pathOf('in.fa'), '-bed', pathOf('in.bed')),
  ).toBe(true);
  expect(await extracted(index, { sizes: true })).toBe(`first\t8\nc\t${length}\n`);
});

test('a mask is added to the earlier one', async () => {
  const changes = { soft: (symbol) => symbol.toLowerCase(), hard: () => 'N', drop: () => '' };
  const random = seededRandom(2);
  const records = [...randomRecords(random), ...randomRecords(random)];
  const index = await indexOfFiles({ 'in.fa': toFasta(records) });
  const capitals = records.map(({ seq }) => seq.toUpperCase());
  const cover = naiveCover(capitals, { minLength: 5 }, { wildcards: 'N-.' });
  expect(new Set(cover.flat()).size).toBe(2);
  for (const [outputFormat, change] of Object.entries(changes)) {
    const expected = records.map(({ id, seq }, input) => {
      const symbols = Array.from(seq, (symbol, at) => (cover[input][at] ? change(symbol) : symbol));
      return `>${id}\n${symbols.join('')}\n`;
    });
    const options = { minLength: 5, outputFormat, asInput, alphabet: 'dna' };
    expect(await masked(index, options)).toBe(expected.join(''));
  }
});

test('without --as-input, the summary names it if something is lost', async () => {
  const [lossy, plain] = [
    await indexOfFiles({ in: SMALL }),
    await indexOfFiles({ in: '>a\nACGT\n' }),
  ];
  const soft = ['-l', '9', '--output-format', 'soft'];
  const hinted = { stdout: '>a\nACGTACGTTTGA\n', stderr: expect.stringContaining('--as-input') };
  const unhinted = expect.not.stringContaining('--as-input');
  expect(egsa(['extract', lossy])).toMatchObject(hinted);
  expect(egsa(['mask', lossy, ...soft])).toMatchObject(hinted);
  expect(egsa(['mask', lossy, ...soft, '--as-input'])).toMatchObject({
    stdout: SMALL,
    stderr: unhinted,
  });
  expect(egsa(['extract', plain]).stderr).toEqual(unhinted);
});

test('FASTQ gives its descriptions, and a header without a name stays so', async () => {
  const index = await indexOfFiles({ q: '@r 1:N:0\nAcg\n+r 1:N:0\nIII\n', a: '>\nT\n' });
  expect(await extracted(index, { asInput })).toBe('>r 1:N:0\nAcg\n>\nT\n');
});

test('an older index says what it lacks, and so does one that was built from it', async () => {
  const lacks = [expect.stringMatching(/^--as-input lacks the descriptions and lower case of /)];
  const newer = await indexOf([RELEASED, folderOf({ in: SMALL })('in')]);
  for (const index of [RELEASED, newer]) {
    expect(await warningsOf((control) => extracted(index, { asInput, ...control }))).toEqual(lacks);
  }
  expect(await extracted(newer, { asInput })).toBe(
    `>one\nGATAGA\n>two\nTAGAGA\n>empty\n\n>\nACGTNNAC\n${SMALL}`,
  );
});

test('another description is other input, and damaged extras are made again', async () => {
  const pathOf = folderOf({ in: SMALL });
  const options = { input: pathOf('in'), output: pathOf('index') };
  await build(options);
  fs.writeFileSync(
    pathOf('index/extras.bin'),
    Buffer.alloc(fs.statSync(pathOf('index/extras.bin')).size),
  );
  await expect(verify(options.output)).rejects.toThrow(/extras.bin is damaged: its checksum/);
  await expect(indexOf(options.output)).rejects.toThrow(/extras.bin is damaged: its checksum/);
  expect((await build(options)).alreadyComplete).toBe(false);
  expect(await extracted(options.output, { asInput })).toBe(SMALL);
  fs.writeFileSync(options.input, SMALL.replace('1', '2'));
  await expect(build(options)).rejects.toThrow(/the content of .* has changed/);
});

test('the extras are laid out as the manual says, and verify holds them to the sequences', async () => {
  const index = await indexOfFiles({ in: SMALL });
  const [description, lowerCase] = [3, 0];
  const number = (value) => (value < 32 ? [8 * value] : [(8 * value + 1) % 256, value >> 5]);
  const bytes = [
    ...number(description),
    ...Buffer.from(' chromosome 1\0'),
    ...number(8 * 4 + lowerCase),
    ...number(4),
  ];
  expect([...fs.readFileSync(join(index, 'extras.bin'))]).toEqual(bytes);
  const faults = [
    [(file) => (file[file.length - 1] = 8 * 9), 'do not fit sequence 0'],
    [(file) => (file[0] = 8 * 4), 'do not fit sequence 0'],
    [(file) => (file[0] = 8 * 7), 'an unknown kind'],
    [(file) => file.fill(65, 1), 'cut short'],
  ];
  for (const [edit, message] of faults) {
    editFile(index, 'extras', (file) => (file.set(bytes), edit(file)), { reseal: true });
    await expect(verify(index)).rejects.toThrow(message);
  }
  fs.rmSync(join(index, 'extras.bin'));
  await expect(extracted(index)).rejects.toThrow('extras.bin is damaged: the file is missing');
});
