// Inputs that can be read, but may not be what the user takes them for.
import { execFileSync, spawn } from 'node:child_process';
import fs from 'node:fs';
import { Socket } from 'node:net';
import { expect, onTestFinished, test, vi } from 'vitest';
import { build, estimateBuild } from '../../src/index.js';
import { folderOf, extracted, indexOf, indexOfFiles, warningsOf } from '../extract/support.js';
import { opened } from '../finders/support.js';
import { egsa } from '../support/cli.js';
import { posixTest } from '../support/need.js';
import { bgzfBlock, failure, run, save, sequencesOf } from './support.js';

const warningsFor = (content, name, options) =>
  warningsOf((control) => run(save(content, name), { ...options, ...control }));

test.each([
  ['one\rtwo\nthree\n', 'in', 'in, line 1: a carriage return alone ended a sequence'],
  ['one\ntwo\rthree', 'in', 'in, line 2: a carriage return alone ended a sequence'],
  [
    'g.fa\n',
    'in',
    'in: its lines name files, and were read as sequences; to read those files, use --files-from',
  ],
  ['package.json\r\nREADME.md\r\n', 'in', 'in: its lines name files'],
  ['404: Not Found', 'b.fa.gz', 'b.fa.gz: it is named as FASTA or FASTQ but has no header'],
  ['{"error":"denied"}', 'b.fastq', 'b.fastq: it is named as FASTA or FASTQ but has no header'],
  ['404: Not Found', 'b.txt.gz', 'b.txt.gz: it is named as an archive but is plain text'],
  ['>c\nGATTACA\n>r\nGAUUACA\n', 'in', 'both T and U, which are different symbols'],
])('%j as %s gets a warning', async (content, name, warning) => {
  for (const chunkBytes of [undefined, 1]) {
    expect(await warningsFor(content, name, { chunkBytes })).toEqual([
      expect.stringContaining(warning),
    ]);
  }
});

test.each([
  ['one\rtwo', 'in', {}],
  ['one\r\ntwo\n', 'in', {}],
  ['see g.fa\nand more\n', 'in', {}],
  ['g.fa\n', 'b.fa', { format: 'text' }],
  ['>p\nMKTUWYLE\n', 'in', {}],
])('%j as %s gets none', async (content, name, options) => {
  expect(await warningsFor(content, name, options)).toEqual([]);
});

test('what is said to be text is not taken for protein, even through another index', async () => {
  const kindOf = async (index) => (await opened(index)).info.alphabetKind;
  const kinds = [];
  const options = { format: 'text', onInput: ({ alphabetKind }) => kinds.push(alphabetKind) };
  const index = await indexOfFiles({ in: 'EXIT.NEXT.BOX.EXAMPLE.TEXT\n' }, options);
  kinds.push(await kindOf(index), await kindOf(await indexOf(index)));
  expect(kinds).toEqual(['text', 'text', 'text']);
  expect(await kindOf(await indexOfFiles({ in: 'MKVLXEQW\n' }))).toBe('protein');
  expect(await kindOf(await indexOfFiles({ in: 'GATTACAN\n' }, { format: 'text' }))).toBe('dna');
});

test('qualified names number the lines within each file, on either strand', async () => {
  const lines = 'A\n'.repeat(11);
  const pathOf = folderOf({ 'a.txt': lines, 'b.fa': '>x\nC\n>\nG\n' });
  const inputs = [pathOf('a.txt'), pathOf('b.fa')];
  const names = [...Array.from({ length: 11 }, (_, line) => `a#${line}`), 'b#x', ''];
  const namesOf = async (input, options) => (await run(input, options)).records.map(({ id }) => id);
  const qualifyNames = true;
  expect(await namesOf(inputs, { qualifyNames, bothStrands: true })).toEqual(
    names.flatMap((name) => [name, name]),
  );
  expect(await namesOf(await indexOf(inputs), { qualifyNames })).toEqual(names);
  expect(await namesOf(await indexOf(inputs[0], { qualifyNames }), {})).toEqual(Array(11).fill(''));
});

test('BGZF without its last block is read with one warning, unless it ends inside a block', async () => {
  const blocks = Buffer.concat([bgzfBlock('@r\nAC'), bgzfBlock('GT\n+\nIIII\n')]);
  const pathOf = folderOf({ '1.fq.gz': blocks, '2.fq.gz': blocks });
  // With more memory, small archives are decoded ahead.
  for (const memoryBytes of [2 ** 27, 2 ** 29]) {
    const { records, warnings } = await run(pathOf(), { memoryBytes, threads: 2 });
    expect(sequencesOf(records)).toEqual(['ACGT', 'ACGT']);
    expect(warnings).toEqual([
      expect.stringMatching(
        /1.fq.gz: this BGZF file lacks its empty last block.*1 more such file$/,
      ),
    ]);
  }
  for (const byteCount of [1, 10, 20, 27]) {
    const cut = Buffer.concat([blocks, bgzfBlock('').subarray(0, byteCount)]);
    expect(await failure(save(cut))).toContain('truncated or corrupt');
  }
  const bed = folderOf({ bed: bgzfBlock('r\t0\t1\n') })('bed');
  const index = await indexOf(pathOf('1.fq.gz'));
  expect(await warningsOf((control) => extracted(index, { bed, ...control }))).toEqual([
    expect.stringContaining('lacks its empty last block'),
  ]);
});

test('a list of files adds its paths to the inputs', async () => {
  const pathOf = folderOf({ a: '>a\nA\n', 'b b': '>b\nCC\n', c: '>c\nGGG\n' });
  const list = `\ufeff# genomes\r\n${pathOf('b b')}\r\n\r\n "${pathOf('c')}" `;
  const filesFrom = save(Buffer.from(list, 'utf16le'));
  expect(await extracted(await indexOf(pathOf('a'), { filesFrom }))).toBe(
    '>a\nA\n>b\nCC\n>c\nGGG\n',
  );
  expect((await estimateBuild({ filesFrom })).rows).toBe(7);

  const options = { cwd: pathOf(), input: 'c\na\n' };
  expect(egsa(['build', '--files-from', '-', '-o', 'index'], options).status).toBe(0);
  expect(await extracted(pathOf('index'))).toBe('>c\nGGG\n>a\nA\n');
  fs.writeFileSync(pathOf('own'), 'a\n');
  expect(egsa(['bwt', '--files-from', 'own', '-o', 'own', '--force'], options).status).toBe(2);
  expect(fs.readFileSync(pathOf('own'), 'utf8')).toBe('a\n');
  expect(egsa(['build', '-o', 'other'], options)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("'input'"),
  });

  const faults = {
    '\na\n': /line 2: there is no file a; paths start from the current folder/,
    '\n': /lists no files/,
  };
  for (const [content, message] of Object.entries(faults)) {
    fs.writeFileSync(pathOf('list'), content);
    await expect(build({ filesFrom: pathOf('list'), output: pathOf('other') })).rejects.toThrow(
      message,
    );
  }
});

posixTest(
  'the end of a named pipe is seen even if the event loop never reports it, as on macOS',
  async () => {
    const { push } = Socket.prototype;
    const spy = vi.spyOn(Socket.prototype, 'push').mockImplementation(function (chunk, ...more) {
      return chunk === null ? false : push.call(this, chunk, ...more);
    });
    onTestFinished(() => spy.mockRestore());
    const path = folderOf({})('pipe');
    execFileSync('mkfifo', [path]);
    spawn('sh', ['-c', '(echo ">a"; sleep 0.1; echo ACGT; sleep 0.1) > "$0"', path], {
      stdio: 'ignore',
    });
    expect((await run(path)).records).toEqual([{ id: 'a', seq: 'ACGT' }]);
  },
);
