import fs from 'node:fs';
import { join } from 'node:path';
import process from 'node:process';
import { parseHTML } from 'linkedom';
import { expect, test } from 'vitest';
import { findWrongRow } from '../../src/sorter-bench/check.js';
import { paretoFront } from '../../src/sorter-bench/page.js';
import { benchSorters } from '../../src/index.js';
import { randomSequences, toFasta } from '../job/support.js';
import { egsa } from '../support/cli.js';
import { allStrings } from '../support/collections.js';
import { scratchFolder } from '../support/scratch.js';
import { codesOf, naiveSuffixArray } from './support.js';

const NAMES = ['sais', 'two-stage', 'doubling', 'dc3', 'splitter', 'icfl'];
const INPUT = "a&amp;b 'c'.fa";

function setUp() {
  const cwd = scratchFolder();
  const temporary = scratchFolder();
  fs.writeFileSync(join(cwd, INPUT), toFasta(randomSequences(1, 4, 999)));
  const bench = (args, env = {}) => {
    const result = egsa(['bench', ...args], {
      cwd,
      env: { ...process.env, TMPDIR: temporary, ...env },
    });
    expect(fs.readdirSync(temporary)).toEqual([]);
    const rows = result.stdout
      .split('\n')
      .slice(1, -1)
      .map((line) => line.split('\t'));
    return { ...result, rows };
  };
  return { bench, read: (name) => fs.readFileSync(join(cwd, name), 'utf8') };
}

test('the check accepts the suffix array, and no array with a changed or swapped entry', () => {
  for (const letters of allStrings('ab$', 5)) {
    const text = codesOf(letters);
    const right = Int32Array.from(naiveSuffixArray(text));
    const accepted = [right];
    for (let row = 0; row < right.length; row++) {
      for (let value = -1; value <= right.length; value++) {
        if (value === right[row]) continue;
        const changed = right.with(row, value);
        accepted.push(changed, changed.with(right.indexOf(value), right[row]));
      }
    }
    const passing = accepted.filter((array) => findWrongRow(text, array) < 0);
    expect(new Set(passing.map(String)), letters).toEqual(new Set([String(right)]));
  }
});

test('the Pareto front leaves out what is beaten or only matched', () => {
  const runs = [
    [3, 1],
    [1, 5],
    [2, 2],
    [2, 3],
    [4, 1],
    [3, 4],
  ].map(([workingBytes, seconds]) => ({ workingBytes, seconds }));
  expect(paretoFront(runs)).toEqual([runs[1], runs[2], runs[0]]);
});

test('runs every sorter on a prefix, and writes the table, the JSON and the page', () => {
  const { bench, read } = setUp();
  const outputs = ['--json', 'out.json', '--html', 'out.html'];
  const { status, rows } = bench([INPUT, '--prefix', '2500', '--repetitions', '1', ...outputs]);
  expect(status).toBe(0);
  expect(rows.map((row) => row.slice(0, 2))).toEqual(NAMES.map((name) => [name, 'ok']));

  const { input, machine, sorters } = JSON.parse(read('out.json'));
  expect(input).toEqual({ names: [INPUT], symbols: 2500, sequences: 3, alphabetSize: 4 });
  expect(machine.node).toBe(process.version);
  expect(sorters[3].median.steps.map(({ name }) => name)).toEqual([
    'triples',
    'recursion',
    'merge',
  ]);
  for (const { median } of sorters) {
    expect(median.steps.reduce((sum, { seconds }) => sum + seconds, 0)).toBeCloseTo(
      median.seconds,
      9,
    );
  }

  const { document } = parseHTML(read('out.html'));
  expect(document.querySelector('dd').textContent).toBe(INPUT);
  const plots = [...document.querySelectorAll('figure svg')];
  expect(plots).toHaveLength(3);
  for (const plot of plots) for (const name of NAMES) expect(plot.textContent).toContain(name);
  expect(read('out.html')).not.toMatch(/NaN|<script|\b(src|href)=/);
});

test('a wrong result, a time-out, a kill and a crash are outcomes', () => {
  const { bench, read } = setUp();
  const NODE_OPTIONS = `--import=${new URL('faulty-kernels.js', import.meta.url)}`;
  const args = [INPUT, '--skip', 'sais', '--timeout', '2', '--repetitions', '2'];
  const { status, rows, stderr } = bench([...args, '--json', 'out.json'], { NODE_OPTIONS });
  expect(rows.map((row) => row[1])).toEqual(['wrong', 'timeout', 'out-of-memory', 'ok', 'crashed']);
  expect(rows[0][2]).toBe('NA');
  expect(JSON.parse(read('out.json')).sorters.map(({ runs }) => runs.length)).toEqual([
    0, 0, 0, 2, 0,
  ]);
  expect(stderr).toMatch(/two-stage failed: row \d+ is wrong/);
  expect(status).toBe(1);
});

test('stops reading after the prefix, and does not run what could pass the memory', async () => {
  function* endless() {
    for (;;) yield { seq: 'ACGT'.repeat(4096) };
  }
  const { input, sorters } = await benchSorters({
    input: endless(),
    prefix: '4M',
    memory: '128M',
    only: ['icfl'],
  });
  expect(input.symbols).toBe(4 << 20);
  expect(sorters).toMatchObject([{ outcome: 'out-of-memory', runs: [] }]);
});

test('an abort ends the run under way', async () => {
  const controller = new AbortController();
  const onProgress = ({ phase }) =>
    phase === 'phase1' && setImmediate(() => controller.abort('stop'));
  const options = { input: [{ seq: 'GATAGA' }], only: ['sais'], repetitions: 1, onProgress };
  await expect(benchSorters({ ...options, signal: controller.signal })).rejects.toBe('stop');
});

test('lists the sorters without an input', () => {
  expect(
    setUp()
      .bench(['--list'])
      .rows.map(([name]) => name),
  ).toEqual(NAMES);
});

test.each([
  [[], 2, /missing required argument 'input'/],
  [[INPUT, '--only', 'sais,quick'], 2, /must be one of sais, .* not "quick"/],
  [[INPUT, '--only', 'dc3', '--skip', 'dc3'], 2, /leave no sorter/],
  [[INPUT, '--prefix', '0'], 2, /--prefix must be at least 1/],
  [[INPUT, '--timeout', 'soon'], 2, /number of seconds/],
  [[INPUT, '--json', INPUT], 2, /a file that this command needs/],
  [[INPUT, '--json', 'out', '--html', './out'], 2, /the same file/],
  [[INPUT, '--html', 'missing/out.html'], 1, /cannot write missing/],
  [['missing.fa'], 1, /cannot read missing.fa/],
])('refuses %j', (args, status, message) => {
  expect(setUp().bench(args)).toMatchObject({
    status,
    stdout: '',
    stderr: expect.stringMatching(message),
  });
});
