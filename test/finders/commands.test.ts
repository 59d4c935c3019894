import { readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { overlapsAsGfa } from '../../src/index.js';
import { egsa, startEgsa } from '../support/cli.js';
import { randomText, seededRandom } from '../support/random.js';
import { scratchFolder } from '../support/scratch.js';
import { fullTest } from '../support/stored-index.js';
import { collect, opened, storeIndex } from './support.js';

const lines = (...rows) => rows.map((row) => `${row.replaceAll(' ', '\t')}\n`).join('');

test('the examples in docs/repeats.md print what they show', () => {
  const page = readFileSync(new URL('../../docs/repeats.md', import.meta.url), 'utf8');
  const cwd = scratchFolder();
  const blocks = [...page.matchAll(/```console\n(.*?)```/gs)].map(([, block]) => block);
  const steps = blocks.join('').split(/^\$ /m).slice(1);
  expect(steps.length).toBeGreaterThan(8);
  for (const step of steps) {
    const [, command, shown] = /^(.*?)\n(.*)$/s.exec(step);
    const [program, ...words] = command.split(' ');
    if (program === 'cat') writeFileSync(join(cwd, words[0]), shown);
    else
      expect(egsa([...words, '-q'], { cwd }), command).toEqual({
        status: 0,
        stdout: shown,
        stderr: '',
      });
  }
});

test('escapes names and text, cuts the text, and sums up', () => {
  const text = `a\tb$${'0123456789'.repeat(3)}`;
  const folder = storeIndex([text, text], { format: 'text', names: ['x\x1by', ''] });
  const { stdout, stderr } = egsa(['repeats', folder, '-l', '30', '--max-text', '5']);
  expect(stdout).toBe(
    lines('#length count sequences name start text', '34 2 2 x\\x1by 0 a\\tb\\x240'),
  );
  expect(stderr).toMatch(/^1 maximal repeat, alphabet text \(.* s, peak memory .*\)\n$/);
  const pairs = egsa(['repeats', folder, '-l', '30', '--kind', 'pairs']);
  expect(pairs.stdout).toContain(lines('34 x\\x1by 0 1 0 +'));
});

test.for([
  [
    [],
    'caf\\xc3\\xa9 \\xe2\\x82\\xac\\xf0\\x9f\\xa7\\xac\\xc2\\x9b\\t\\x24\\xe9\\xed\\xa0\\x80\\xff',
  ],
  [['--utf8'], 'café €🧬\\xc2\\x9b\\t\\x24\\xe9\\xed\\xa0\\x80\\xff'],
  [['--utf8', '--max-text', '8'], 'café \\xe2\\x82'],
])('%j keeps only whole, valid characters that are no controls', ([flags, shown]) => {
  const text = `${Buffer.from('café €🧬\x9b\t$').toString('latin1')}\xe9\xed\xa0\x80\xff`;
  const folder = storeIndex([text, text], { format: 'text' });
  for (const command of [['repeats', '-l', '20'], ['common']]) {
    expect(
      egsa([...command, folder, ...flags])
        .stdout.split('\t')
        .at(-1),
    ).toBe(`${shown}\n`);
  }
});

test('--utf8 cuts no character between the pieces of a long text', () => {
  const random = seededRandom(4);
  const text = Array.from({ length: 110_000 }, () => ['é', '€', '🧬'][random(3)]).join('');
  const folder = scratchFolder();
  expect(egsa(['build', '-', '-o', folder, '--format', 'text'], { input: text }).status).toBe(0);
  const { stdout } = egsa(['common', folder, '--utf8', '--max-text', '1000000']);
  expect(stdout.split('\t').at(-1)).toBe(`${text}\n`);
});

test.for([[[]], [['--top', '500']], [['--max-text', '6']]])(
  'the text of each repeat is what its sequence has there, with %j',
  ([flags]) => {
    const random = seededRandom(2);
    const texts = Array.from({ length: 3 }, () => randomText(random, 200, 'AAACT'));
    const folder = storeIndex(texts, { bothStrands: true });
    const rows = egsa(['repeats', folder, '-l', '2', ...flags])
      .stdout.split('\n')
      .slice(1, -1);
    expect(rows.length).toBeGreaterThan(100);
    for (const row of rows) {
      const [length, , , name, start, text] = row.split('\t');
      const repeat = texts[name.slice(1)].slice(start, Number(start) + Number(length));
      expect(text, row).toBe(flags[0] === '--max-text' ? repeat.slice(0, 6) : repeat);
    }
  },
);

test('a long sequence is printed whole in pieces, or cut at 100 symbols', () => {
  const text = randomText(seededRandom(1), 140_000);
  const folder = scratchFolder();
  expect(egsa(['build', '-', '-o', folder], { input: `>long\n${text}\n` }).status).toBe(0);
  const textOf = (...flags) =>
    egsa(['common', folder, ...flags])
      .stdout.split('\t')
      .at(-1);
  expect(textOf()).toBe(`${text.slice(0, 100)}\n`);
  expect(textOf('--max-text', '200000')).toBe(`${text}\n`);
  const { stdout } = egsa(['overlaps', folder, '-l', '30']);
  expect(stdout).toBe(lines('H VN:Z:1.0', `S long ${text} LN:i:140000`));
});

test.for([
  [['a', 'a'], 'two reads are named "a"', ['a', 'a']],
  [['*a', 'b'], 'GFA does not allow the name "*a"', ['*a', 'b']],
  [['a+,b', 'b'], 'GFA does not allow the name "a+,b"', ['a+,b', 'b']],
  [['é\\', 'b'], 'GFA does not allow the name', ['\\xc3\\xa9\\\\', 'b']],
  [['1', ''], 'two reads are named "1"', ['1', '1']],
])('GFA segments named %j are numbered', async ([names, warning, tags]) => {
  const index = await opened(storeIndex(['GATTAC', 'TACGG'], { names }));
  const warnings = [];
  const options = { minLength: 3, onWarning: (message) => warnings.push(message) };
  expect((await collect(overlapsAsGfa(index, options))).join('')).toBe(
    lines(
      'H VN:Z:1.0',
      `S 0 GATTAC LN:i:6 nm:Z:${tags[0]}`,
      `S 1 TACGG LN:i:5 nm:Z:${tags[1]}`,
      'L 0 + 1 + 3M',
    ),
  );
  expect(warnings).toEqual([expect.stringContaining(warning)]);
});

test('GFA has * for a sequence that it cannot spell', async () => {
  const index = await opened(storeIndex(['MKLV*', '', 'EMKL']));
  expect((await collect(overlapsAsGfa(index, { minLength: 3, all: true }))).join('')).toBe(
    lines('H VN:Z:1.0', 'S s0 * LN:i:5', 'S s1 * LN:i:0', 'S s2 EMKL LN:i:4', 'L s2 + s0 + 3M'),
  );
});

test.for([
  ['repeats', 2, /required option '-l/],
  ['repeats -l 5 --kind tandem', 2, /maximal, supermaximal, pairs/],
  ['repeats -l 5 --kind pairs --bed', 2, /--bed lists the occurrences/],
  ['repeats -l 5 --across-files', 2, /add --kind pairs/],
  ['repeats -l 5 --across-files --kind pairs', 2, /has 1 file/],
  ['mums --by-file', 2, /two genomes or more/],
  ['mums --bed --format mummer', 2, /cannot be used with/],
  ['mums --plot no/such/folder/a.html', 1, /cannot write no\/such/],
  ['mums --lengths no/such/folder/a', 1, /cannot write no\/such/],
  ['overlaps -l 0', 2, /whole number from 1 up/],
  ['common --tmp-dir no/such/folder', 1, /cannot write temporary files to no\/such\/folder/],
])('%s is refused before any output', ([words, status, message]) => {
  const result = egsa([...words.split(' '), storeIndex(['GATTACA', 'TACA'])]);
  expect(result).toEqual({ status, stdout: '', stderr: expect.stringMatching(message) });
});

fullTest.for(['repeats -l 2', 'common', 'mums', 'overlaps -l 2'])(
  '%s refuses a truncated index',
  (words) => {
    const folder = storeIndex(['GATTACA', 'TACA']);
    truncateSync(join(folder, 'index.gesa'), 20);
    const result = egsa([...words.split(' '), folder]);
    expect(result).toEqual({ status: 1, stdout: '', stderr: expect.stringMatching(/truncated/) });
  },
);

test.for([
  ['a closed pipe', (child) => child.stdout.destroy(), 0],
  ['SIGINT', (child) => child.kill('SIGINT'), 130],
])('%s ends a flood of pairs', async ([, stop, status]) => {
  const folder = storeIndex([randomText(seededRandom(2), 8000, 'AC')]);
  const { child, ended } = startEgsa(['repeats', folder, '-l', '1', '--kind', 'pairs', '-q']);
  child.stdout.once('data', () => stop(child));
  expect(await ended).toMatchObject({ status });
});
