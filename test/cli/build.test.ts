import fs from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { egsa, startEgsa } from '../support/cli.js';
import { encodeRows, naiveRows } from '../support/oracle.js';
import { randomText, seededRandom } from '../support/random.js';
import { scratchFolder } from '../support/scratch.js';
import { posixTest } from '../support/need.js';

const EXAMPLE = ['GATAGA', 'TAGAGA'];

/** A folder with `in.fa`, and the command line that builds `index` in it. */
function setUp(sequences = EXAMPLE) {
  const cwd = scratchFolder();
  const path = (...names) => join(cwd, ...names);
  fs.writeFileSync(path('in.fa'), sequences.map((text, at) => `>s${at}\n${text}\n`).join(''));
  return {
    path,
    build: (...flags) => egsa(['build', 'in.fa', '-o', 'index', ...flags], { cwd }),
    rows: () => fs.readFileSync(path('index', 'index.gesa')),
    json: (...names) => JSON.parse(fs.readFileSync(path(...names), 'utf8')),
    files: () => fs.readdirSync(cwd),
  };
}

test('builds an index that verifies, and sums up', () => {
  const { build, rows, path } = setUp();
  expect(build()).toEqual({
    status: 0,
    stdout: '',
    stderr: expect.stringMatching(
      /^read 1 file: 2 sequences, 12 symbols, alphabet dna\nbuilt index: 14 rows of 2 sequences \(.* s, peak memory .*\)\n$/,
    ),
  });
  expect(rows()).toEqual(encodeRows(naiveRows(EXAMPLE)));
  expect(egsa(['verify', path('index')]).status).toBe(0);
});

test('passes the options that decide the rows', () => {
  const { build, rows } = setUp(['GAt', 'CC', 'TT']);
  const flags = ['--keep-case', '--both-strands', '--max-sequences', '2', '--widths', '1,3,2'];
  expect(build('-q', ...flags)).toEqual({ status: 0, stdout: '', stderr: '' });
  const widths = { sequence: 1, offset: 3, lcp: 2 };
  expect(rows()).toEqual(encodeRows(naiveRows(['GAt', 'aTC', 'CC', 'GG']), widths));
  expect(build('--format', 'text')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('--force'),
  });
  expect(build('--format', 'text', '--force').status).toBe(0);
  expect(rows()).toEqual(encodeRows(naiveRows(['>s0', 'GAt', '>s1', 'CC', '>s2', 'TT'])));
});

test('passes the options of the method, as --stats shows', () => {
  const random = seededRandom(1);
  const sequences = Array.from({ length: 8 }, () => randomText(random, 127));
  const statsWith = (...flags) => {
    const { build, rows, json } = setUp(sequences);
    expect(build('--partition-size', '256', '--stats', 'index/stats.json', ...flags).status).toBe(
      0,
    );
    expect(rows()).toEqual(encodeRows(naiveRows(sequences)));
    return json('index', 'stats.json');
  };
  const usual = statsWith('-t', '1', '-m', '128M');
  expect(usual).toMatchObject({ rows: 1024, partitions: 4, threads: 1 });
  expect(usual.inducedRows).toBeGreaterThan(0);
  expect(statsWith('--no-induction').inducedRows).toBe(0);
  expect(statsWith('--prefix-length', '1').textComparisons).toBeGreaterThan(usual.textComparisons);
  const unassembled = statsWith('--no-prefix-assembly').textComparisons;
  expect(unassembled).toBeGreaterThan(usual.textComparisons);
  expect(statsWith('--no-lcp-comparison').symbolsCompared).toBeGreaterThan(usual.symbolsCompared);
});

test('reads standard input, and prints warnings unless quiet', () => {
  const { path, rows } = setUp();
  const build = (...flags) =>
    egsa(['build', '-', '-o', path('index'), '--force', ...flags], {
      input: '# title\n>a\nGATAGA\n>b\nTAGAGA',
    });
  expect(build().stderr).toMatch(/^egsa: warning: /);
  expect(build('--quiet').stderr).toBe('');
  expect(rows()).toEqual(encodeRows(naiveRows(EXAMPLE)));
});

test('--dry-run prints the plan and writes nothing', () => {
  const { build, files } = setUp();
  const { status, stdout } = build('--dry-run', '-m', '256M', '--stats', 'stats.json');
  expect(status).toBe(0);
  expect(stdout).toMatch(/rows +14\nmemory +256.0 MiB\n[^]*final disk +250 B\n/);
  expect(files()).toEqual(['in.fa']);
});

test.each([
  [['--widths', '4,4'], 2, 'three widths'],
  [['--format', 'bam'], 2, '--format must be'],
  [['--threads', '0'], 2, 'from 1 up'],
  [['--memory', 'lots'], 2, 'such as 256M'],
  [['--stats', './in.fa'], 2, 'choose another name'],
  [['--stats', 'index/manifest.json'], 2, 'choose another name'],
  [['--stats', 'absent/stats.json'], 1, 'no such file or folder'],
  [['--stats', 'index'], 1, 'it is a folder'],
  [['--tmp-dir', 'in.fa/tmp', '--tmp-dir', '.'], 1, 'in.fa/tmp'],
  [['absent.fa', '--stats', 'stats.json'], 1, 'absent.fa'],
])('refuses %j and leaves nothing', (flags, status, words) => {
  const { build, files } = setUp();
  const result = build(...flags);
  expect(result).toMatchObject({ status, stderr: expect.stringContaining(words) });
  expect(result.stderr).toMatch(/^egsa: .*\n(.*\n)?$/);
  expect(files()).toEqual(['in.fa']);
});

posixTest.each([
  ['SIGINT', 130],
  ['SIGTERM', 143],
])('%s stops a build that waits for its input', async (signal, status) => {
  const { path } = setUp();
  const { child, ended } = startEgsa(['build', '-', '-o', path('index'), '-q']);
  child.stdin.write('>a\nACGT\n');
  await vi.waitFor(() => fs.statSync(path('index', '.egsa-job')), 60_000);
  child.kill(signal);
  expect(await ended).toMatchObject({
    status,
    stderr: `egsa: stopped by ${signal}: to finish the index, run the same command again\n`,
  });
  expect(fs.existsSync(path('index', 'manifest.json'))).toBe(false);
});
