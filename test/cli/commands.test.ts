import { closeSync, existsSync, openSync, readFileSync } from 'node:fs';
import { once } from 'node:events';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { egsa, startEgsa } from '../support/cli.js';
import { naiveRows } from '../support/oracle.js';
import { randomText, seededRandom } from '../support/random.js';
import { scratchFolder } from '../support/scratch.js';
import { editFile, editManifest, writeIndex } from '../support/stored-index.js';
import { testNeeding } from '../support/need.js';

const EXAMPLE = ['GATAGA', 'TAGAGA'];
const HEADER = '#row\tsequence\toffset\tlcp\tbwt';

test('--version and --help go to standard output', () => {
  const { version } = JSON.parse(readFileSync('package.json', 'utf8'));
  expect(egsa(['--version'])).toEqual({ status: 0, stdout: `${version}\n`, stderr: '' });
  expect(egsa(['verify', '--help'])).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/Resources:\n {2}-m, --memory[^]*Examples:/),
  });
  expect(egsa([])).toMatchObject({ status: 2, stderr: expect.stringContaining('Usage: egsa') });
});

test.each([
  [['dmup', 'x'], 'Did you mean dump?'],
  [['dump'], "missing required argument 'dir'"],
  [['dump', 'x', '--from', '1.5'], 'whole number from 0 up'],
  [['verify', 'x', '-m', '1M'], '--memory must be at least 128M'],
])('wrong usage exits with 2: %j', (args, words) => {
  const { status, stdout, stderr } = egsa(args);
  expect({ status, stdout }).toEqual({ status: 2, stdout: '' });
  expect(stderr).toContain(words);
  expect(stderr).toMatch(/^egsa: .*\n(.*\n)?$/);
});

test.each(['info', 'verify', 'dump'])('%s fails in one line without an index', (command) => {
  const folder = scratchFolder();
  expect(egsa([command, join(folder, 'a\x1b[2J')])).toEqual({
    status: 1,
    stdout: '',
    stderr: `egsa: there is no index at ${join(folder, 'a\\x1b[2J')}: no such folder\n`,
  });
});

test('info prints facts, as lines or as JSON', () => {
  const folder = writeIndex(EXAMPLE);
  editManifest(folder, ({ sources }) => (sources[0].name = 'two\nlines'));
  const lines = egsa(['info', folder]).stdout.replace(/ +/g, ' ').split('\n');
  const facts = ['sequences 2', 'rows 14', 'alphabet AGT', 'maxLcp 4', 'meanLcp 1.36'];
  expect(lines).toEqual(
    expect.arrayContaining([...facts, 'source two\\nlines (text, 2 sequences)']),
  );
  const json = JSON.parse(egsa(['info', folder, '--json']).stdout);
  expect(json).toMatchObject({ sequences: 2, rows: 14, maxLcp: 4, meanLcp: 19 / 14 });
});

test('verify sums up unless quiet, and exits with 1 at a wrong row', () => {
  const folder = writeIndex(EXAMPLE);
  expect(egsa(['verify', folder])).toEqual({
    status: 0,
    stdout: '',
    stderr: expect.stringMatching(
      /is correct: 14 rows of 2 sequences \(.* s, peak memory .* MiB\)\n$/,
    ),
  });
  expect(egsa(['verify', folder, '--quiet'])).toEqual({ status: 0, stdout: '', stderr: '' });
  expect(egsa(['-q', 'verify', folder]).stderr).toBe('');
  editFile(folder, 'rows', (bytes) => bytes[13 * 5 + 8]++);
  expect(egsa(['verify', folder, '-q'])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('index.gesa is damaged: row 5 is wrong: its LCP is 4'),
  });
});

describe('dump', () => {
  const long = [randomText(seededRandom(1), 40_000), 'ACGT'];
  const rows = naiveRows(long);

  test('prints every row', () => {
    const lines = rows.map(({ sequence, offset, lcp, bwt }, row) =>
      [row, sequence, offset, lcp, bwt ? String.fromCharCode(bwt) : '$'].join('\t'),
    );
    expect(egsa(['dump', writeIndex(long, { rows })]).stdout).toBe(
      [HEADER, ...lines, ''].join('\n'),
    );
  });

  test('prints a range with suffixes', () => {
    const folder = writeIndex(EXAMPLE);
    expect(egsa(['dump', folder, '--from', '9', '--to', '12', '--suffix', '3']).stdout).toBe(
      `${HEADER}\tsuffix\n9\t1\t4\t2\tA\tGA$\n10\t1\t2\t2\tA\tGAG\n11\t0\t0\t2\t$\tGAT\n`,
    );
    expect(egsa(['dump', folder, '--from', '15'])).toMatchObject({ status: 2, stdout: '' });
  });

  test('escapes symbols that would break the table', () => {
    const { stdout } = egsa(['dump', writeIndex(['\t$\\\xff']), '--suffix', '9', '--to', '2']);
    expect(stdout.split('\n').slice(1, 3)).toEqual([
      '0\t0\t4\t0\t\\xff\t$',
      '1\t0\t0\t0\t$\t\\t\\x24\\\\\\xff$',
    ]);
  });

  test('ends quietly on a closed pipe', async () => {
    const { child, ended } = startEgsa(['dump', writeIndex(long, { rows }), '--suffix', '200']);
    await once(child.stdout, 'data');
    child.stdout.destroy();
    expect(await ended).toEqual({ status: 0, signal: null, stderr: '' });
  });

  testNeeding(existsSync('/dev/full'), '/dev/full')('fails on a full disk', () => {
    const full = openSync('/dev/full', 'w');
    const result = egsa(['dump', writeIndex(EXAMPLE)], { stdio: ['ignore', full, 'pipe'] });
    closeSync(full);
    expect(result).toMatchObject({
      status: 1,
      stderr: 'egsa: cannot write standard output: the disk is full\n',
    });
  });
});
