import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { warnOfDuplicateNames } from '../../src/input/names/duplicate-names.js';
import { ingest } from '../../src/input/ingest.js';
import { egsa } from '../support/cli.js';
import { scratchFolder } from '../support/scratch.js';
import { failure, parse, refusal, run, save, sequencesOf } from './support.js';

function tree(files) {
  const folder = scratchFolder();
  for (const [name, content] of Object.entries(files)) {
    fs.mkdirSync(dirname(join(folder, name)), { recursive: true });
    save(content, name, folder);
  }
  return folder;
}

const DOWNLOAD = {
  'README.md': '# Genomes\n> a quote\nand some more words\n',
  'data/catalog.json': '{}\n',
  'data/g1/a.fna': '>c1\nACGT\n',
  'data/g2/a.fna.gz': gzipSync('>c1\nGGCC\n'),
};

test('a download needs --recursive, and then gives its genomes', async () => {
  const folder = tree(DOWNLOAD);
  fs.symlinkSync(folder, join(folder, 'data/loop'), 'junction');
  expect(await failure(folder)).toContain('--recursive');
  expect(await run(folder, { recursive: true, qualifyNames: true })).toMatchObject({
    records: [
      { id: 'g1/a#c1', seq: 'ACGT' },
      { id: 'g2/a#c1', seq: 'GGCC' },
    ],
    warnings: [expect.stringContaining('skipped README.md, data/catalog.json')],
  });
});

test('a build says what it read, warns of shared names, and leaves out its own index', () => {
  const cwd = tree(DOWNLOAD);
  const build = (...flags) => egsa(['build', '.', '-r', '-o', 'index', ...flags], { cwd }).stderr;
  expect(build()).toMatch(
    /read 2 files: 2 sequences, 8 symbols, alphabet dna\n.*c1 is in .*--qualify-names/,
  );
  expect(build()).toMatch(/^index is already complete/);
  expect(build('--qualify-names')).toContain('--qualify-names was not given');
});

test("beside FASTA, a folder's other files are skipped unless they are named", async () => {
  const folder = tree({
    'a.fna': '>c1\nacgtNNNNacgt\n',
    b: '>c2\nAC\n',
    'b.gff': '##gff-version 3\n',
    MD5SUMS: 'd41d8cd98f00b204e9800998ecf8427e  a.fna\n',
  });
  expect(await run(folder)).toMatchObject({
    collection: { caseFolded: true, sequenceCount: 2 },
    warnings: [expect.stringContaining('skipped MD5SUMS, b.gff')],
  });
  const { warnings } = await run(['a.fna', 'MD5SUMS'].map((name) => join(folder, name)));
  expect(warnings).toEqual([expect.stringMatching(/case folding is off.*wildcards/)]);
  save('<html>404', 'c.fna', folder);
  expect(await failure(folder)).toContain('HTML');
});

test('genomes and proteins together get a warning that names --include', async () => {
  const folder = tree({ 'a.fna': '>c\nACGT\n', 'a.faa': '>p\nMKLEEF\n' });
  expect((await run(folder)).warnings).toEqual([expect.stringContaining('--include')]);
  expect(sequencesOf((await run(folder, { include: ['*.fna'] })).records)).toEqual(['ACGT']);
  expect(await failure(folder, { include: '*.fq' })).toContain('matches --include');
});

test.each([1, 4096])('wrapped quality and wide spaces, in chunks of %d', async (chunkBytes) => {
  expect(await parse('@r\nACGTAC\n+r x\n@II\n+II\n', { chunkBytes })).toEqual([
    { id: 'r', seq: 'ACGTAC' },
  ]);
  const fasta =
    '>chr1\xc2\xa0first one\nA\n>\xe3\x80\x80b\xe2\x82\xac\xc2\xb5\xe2\xe2\x80\x89c\nA\n';
  const names = (await parse(fasta, { chunkBytes })).map(({ id }) => id);
  expect(names).toEqual(['chr1', 'b\xe2\x82\xac\xc2\xb5\xe2']);
});

test.each([
  ['@home all day\nout at night\n', '--format text'],
  ['\x1b[32m>a\x1b[0m\nACGT\n', 'colour code'],
  ['>a\n!a remark\nACGT\n', 'line 2: a remark'],
])('%j is refused', async (content, cause) => {
  expect(await refusal(content, { chunkBytes: 1 })).toContain(cause);
});

test.each([
  ['> quoted words\nand the plain answer\n', [/--format text/]],
  ['@r1\nACGT\n+r2\nI\x01II\n', [/line 3: a "\+" line/, /line 4: a quality/]],
  ['>a\nGAGAGSGAGAGYGAGAGSGAGAGY\n', [/--alphabet protein/]],
])('%j gets one warning of each kind, in any number of files', async (content, expected) => {
  const { warnings } = await run([save(content), save(content)], { chunkBytes: 1 });
  expect(warnings).toEqual(expected.map((pattern) => expect.stringMatching(pattern)));
});

test('qualified names may outgrow their chunk', async () => {
  const stem = 'x'.repeat(200);
  const path = save('>a\nA\n'.repeat(9000), `${stem}.fa`);
  const { records } = await run(path, { qualifyNames: true, bothStrands: true });
  expect([records.length, ...new Set(records.map(({ id }) => id))]).toEqual([18_000, `${stem}#a`]);
});

test.each([
  ['', []],
  ['>read.1234\nA\n', [expect.stringContaining('read.1234 is twice')]],
])('among names that spill to disk, with %j added', async (extra, expected) => {
  const [folder, warnings] = [scratchFolder(), []];
  const fasta = Array.from({ length: 400_000 }, (_, at) => `>read.${at}\nA\n`).join('') + extra;
  const collection = await ingest(save(fasta), folder, { bothStrands: true });
  const onWarning = (message) => warnings.push(message);
  await warnOfDuplicateNames(folder, collection, { onWarning, memoryBytes: 2 ** 19 });
  expect([warnings, fs.readdirSync(folder).length]).toEqual([expected, 4]);
});
