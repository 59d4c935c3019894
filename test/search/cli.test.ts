import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { PatternFiles } from '../../src/search/pattern-file.js';
import { egsa, startEgsa } from '../support/cli.js';
import { randomText, seededRandom } from '../support/random.js';
import { scratchFolder } from '../support/scratch.js';
import { writeIndex } from '../support/stored-index.js';
import { scan } from './support.js';

function writeFile(content, name = 'patterns') {
  const path = join(scratchFolder(), name);
  writeFileSync(path, content);
  return path;
}

function buildIndex(fasta, ...flags) {
  const folder = join(scratchFolder(), 'index');
  expect(egsa(['build', writeFile(fasta), '-o', folder, '-q', ...flags]).status).toBe(0);
  return folder;
}

const EXAMPLE = '>one\nGATAGA\n>two\nTAGAGA\n';

test('count answers arguments, then files, in order and as they were written', () => {
  const lines = writeFile('tag\r\n\r\n  AGA \r\nCC\r\ntag');
  const fasta = writeFile(gzipSync('>first one\nGA\nTA\n>empty\n>\nag\n'));
  const input = '@read\nGAGA\n+\nIIII\n';
  const args = ['count', buildIndex(EXAMPLE), 'ga', 'A\tB', '-f', lines, '-f', fasta, '-f', '-'];
  const { status, stdout, stderr } = egsa(args, { input });
  expect(stdout).toBe(
    '#pattern\tcount\nga\t4\nA\\tB\t0\ntag\t2\nAGA\t3\nCC\t0\ntag\t2\n' +
      'first\t1\nempty\t0\nag\t3\nread\t1\n',
  );
  expect(stderr).toMatch(/1 record had no symbols\n7 of 10 patterns found/);
  expect(status).toBe(0);
});

test('in an index of text, case and blanks are symbols', () => {
  const folder = writeIndex(['> to be', 'To be ']);
  const file = writeFile('> to\nbe \nTo\n');
  expect(egsa(['count', folder, '-q', '-f', file, '--format', 'text'])).toEqual({
    status: 0,
    stdout: '#pattern\tcount\n> to\t1\nbe \t1\nTo\t1\n',
    stderr: '',
  });
});

test('locate prints BED6 on the forward strand, and a palindrome once', () => {
  const folder = buildIndex('>chr1 x\nCCGAATTCTTA\n>\nTAAG\n', '--both-strands');
  const lines = egsa(['locate', folder, 'gaattc', 'TAAG']).stdout.trimEnd().split('\n');
  expect([lines[0], ...lines.slice(1).sort()]).toEqual([
    'chr1\t2\t8\tgaattc\t0\t+',
    '2\t0\t4\tTAAG\t0\t+',
    'chr1\t7\t11\tTAAG\t0\t-',
  ]);
  expect(egsa(['count', folder, 'gaattc', 'TAAG']).stdout).toMatch(/gaattc\t1\nTAAG\t2\n$/);
  expect(egsa(['locate', folder, 'A', 'C', '--max-hits', '2']).stdout.split('\n')).toHaveLength(5);
});

test('locate lists many hits under long and short names, and stops when its pipe closes', async () => {
  const random = seededRandom(1);
  const collection = Array.from({ length: 100 }, () => randomText(random, 300, 'AAC'));
  const names = collection.map((_, number) => String(number).padEnd(number, 'x'));
  const folder = writeIndex(collection, { names });
  const expected = scan(collection, 'A').map((place) => {
    const [sequence, start, end] = place.split(' ');
    return `${names[sequence]}\t${start}\t${end}\tA\t0\t+`;
  });
  const lines = egsa(['locate', folder, 'A']).stdout.trimEnd().split('\n');
  expect(lines.sort().join() === expected.sort().join()).toBe(true);

  const { child, ended } = startEgsa(['locate', folder, 'A']);
  child.stdout.once('data', () => child.stdout.destroy());
  expect(await ended).toMatchObject({ status: 0, stderr: '' });
});

describe('pattern files', () => {
  async function readAll(content, options) {
    const records = [];
    const files = new PatternFiles([writeFile(content)], { memoryBytes: 2 ** 27, ...options });
    await files.read(async (batch) => {
      for (const { name, symbols } of batch) records.push(`${name} ${symbols}`);
    });
    return records;
  }

  test.each([61, 4096, undefined])(
    'give every record in chunks of %s bytes',
    async (chunkBytes) => {
      const random = seededRandom(2);
      const texts = Array.from({ length: 20_000 }, (_, at) =>
        randomText(random, at === 77 ? 300_000 : 1 + random(9), 'ACgt'),
      );
      const fasta = texts.map((text, at) => `>p${at} note\n${text}\n`).join('');
      const records = await readAll(fasta, { chunkBytes });
      expect(records.join() === texts.map((text, at) => `p${at} ${text}`).join()).toBe(true);
      const lines = await readAll(texts.join('\n'), { chunkBytes });
      expect(lines.join() === texts.map((text) => ` ${text}`).join()).toBe(true);
    },
  );

  test('may be empty', async () => {
    expect(await readAll('')).toEqual([]);
  });

  test('cannot hold a pattern that the budget cannot', async () => {
    await expect(readAll(`AC\n${'A'.repeat(2 ** 21)}\n`)).rejects.toThrow(/line 2: .*--memory/);
  });
});

test.each([
  [[], 2, /no patterns/],
  [['GA', ''], 2, /cannot be empty/],
  [['GA', '-m', '1M'], 2, /at least 128M/],
  [['-f', '-', '--format', 'bed'], 2, /--format must be/],
  [['GA', '-f', 'absent.txt'], 1, /cannot read absent.txt/],
])('count %j fails before it prints', (args, status, message) => {
  const result = egsa(['count', writeIndex(['GATAGA']), ...args]);
  expect(result).toEqual({ status, stdout: '', stderr: expect.stringMatching(message) });
});

test('a zero byte among the patterns is an error with its line', () => {
  const { status, stderr } = egsa(['count', writeIndex(['GA']), '-f', writeFile('GAGAGA\nG\0A\n')]);
  expect([status, stderr]).toEqual([1, expect.stringMatching(/line 2: .*zero byte/)]);
});

test('a file named as a pattern gets a warning', () => {
  const { stderr } = egsa(['count', writeIndex(['GA']), writeFile('GA\n', 'kmers.txt')]);
  expect(stderr).toMatch(/kmers.txt is taken as a pattern; to read that file, use -f/);
});
