import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { egsa } from '../support/cli.js';
import { scratchFolder } from '../support/scratch.js';
import { expectedFiles, filesIn, inHex } from '../export/support.js';

const FASTA = '>a\nGATa\nGA\n>b\nTAGAGA\n>c\nAC\n';
const SEQUENCES = ['GATaGA', 'TAGAGA', 'AC'];

/** Runs in a folder that holds only the input. `files` is all that the folder holds afterwards. */
function run(name, content, args) {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, name), content);
  return { ...egsa(args, { cwd }), files: filesIn(cwd, name) };
}

test('K = 0 writes FILE.gesa alone, with the case kept', () => {
  const { status, files } = run('in.fasta', FASTA, ['in.fasta', '0']);
  const gesa = expectedFiles(SEQUENCES, { format: 'egsa' })['.gesa'];
  expect([status, files]).toEqual([0, inHex({ '': FASTA, '.gesa': gesa })]);
});

test.each([
  [['-b', '-c', '-v', 'in.fasta', '2'], 2],
  [['in.fasta', '9', '-m', '128M', '-bcvv'], 9],
])('egsa %j adds the BWT, verifies and says more', (args, count) => {
  const { status, stdout, stderr, files } = run('in.fasta', FASTA, args);
  const expected = expectedFiles(SEQUENCES.slice(0, count), { format: 'egsa' });
  expect(files).toEqual(
    inHex({
      '': FASTA,
      [`.${count}.gesa`]: expected['.gesa'],
      [`.${count}.bwt`]: expected['.bwt'],
    }),
  );
  expect([status, stdout, stderr]).toEqual([0, '', expect.stringMatching(/verified[^]*induced/)]);
});

test.each([
  ['>to be\nor not\n', '0', ['>to be', 'or not']],
  ['\n>to be\n\n\nor not\n\nto\n', '2', ['>to be', 'or not']],
  [`${'\n'.repeat(70_000)}a\n\nb\n\n`, '0', ['a', 'b']],
])('a .txt file is its lines, without the empty ones (%#)', (text, count, lines) => {
  const { stderr, files } = run('in.txt', text, ['-q', 'in.txt', count]);
  const gesa = expectedFiles(lines, { format: 'egsa' })['.gesa'];
  expect([stderr, files]).toEqual([
    '',
    inHex({ '': text, [count > 0 ? '.2.gesa' : '.gesa']: gesa }),
  ]);
});

test.each([
  [['absent.fasta', '0'], 1, /cannot read absent.fasta/],
  [['in.fastq', '0'], 1, /in.fastq, line/],
  [['.', '0'], 2, /must be a file/],
  [['-b', 'in.fastq'], 2, /missing required argument 'K'/],
  [['-b', 'in.fastq', 'all'], 2, /whole number/],
  [['biuld', 'in.fastq', '-t', '2'], 2, /Did you mean build/],
  [['info', '0'], 1, /no index at 0/],
])('egsa %j fails and leaves nothing', (args, status, message) => {
  const content = '@read\nACGT\n+\nII\n';
  expect(run('in.fastq', content, args)).toEqual({
    status,
    stdout: '',
    stderr: expect.stringMatching(message),
    files: inHex({ '': content }),
  });
});

test('--inline-bwt writes rows of 13 bytes', () => {
  const { files } = run('in.fasta', FASTA, ['--inline-bwt', 'in.fasta', '0']);
  const gesa = expectedFiles(SEQUENCES, { format: 'egsa', inlineBwt: true })['.gesa'];
  expect([gesa.length, files]).toEqual([13 * 17, inHex({ '': FASTA, '.gesa': gesa })]);
});
