import { expect, test } from 'vitest';
import { DiskHistory } from '#dist/bench/harness/disk.js';
import { makePlan } from '#dist/bench/plan.js';
import { drawChart } from '#dist/bench/plot.js';
import { formatTable, median, summarize } from '#dist/bench/summary.js';

const run = (tool, wallSeconds, more = {}) => ({
  input: 'small',
  tool,
  outcome: 'done',
  sha256: 'aa',
  figures: {
    wallSeconds,
    cpuSeconds: 2 * wallSeconds,
    peakRssBytes: 100 << 20,
    peakTemporaryBytes: 0,
    peakDiskBytes: 1300,
  },
  ...more,
});

const resultsOf = (runs, more = {}) => ({
  inputs: [
    { name: 'small', rows: 100 },
    { name: 'large', rows: 1000 },
  ],
  tools: [...new Set(runs.map(({ tool }) => tool))].map((name) => ({ name, kind: 'peer' })),
  reference: { tool: 'base' },
  expected: {},
  runs,
  ...more,
});

const verdicts = (...given) =>
  summarize(resultsOf(...given)).map((line) => [line.verdict, line.faulty, 'medians' in line]);

test('the median is by value, and between the middle two of an even count', () => {
  expect([median([10, 9, 100]), median([4, 1, 2, 30]), median([5])]).toEqual([10, 3, 5]);
});

test('ratios are of medians, to the reference tool', () => {
  const runs = [run('ours', 3), run('base', 4), run('ours', 90), run('base', 8), run('ours', 1)];
  const [ours] = summarize(resultsOf(runs));
  expect(ours.ratios).toEqual({
    wallSeconds: 0.5,
    cpuSeconds: 0.5,
    peakRssBytes: 1,
    peakDiskBytes: 1,
  });
  expect(formatTable(resultsOf(runs))).toMatch(
    /\| ours +\| 3 +\| 3\.00 \(0\.50×\) \| 1\.00-90\.00/,
  );
});

test('ratios across inputs are per row, except for memory', () => {
  const runs = [run('ours', 1), run('ours', 20, { input: 'large', sha256: 'bb' })];
  const [, large] = summarize(resultsOf(runs, { reference: { input: 'small' } }));
  expect(large.ratios).toMatchObject({ wallSeconds: 2, peakRssBytes: 1 });
});

test('bytes read and written are shown for a row, and left blank where nobody counted', () => {
  const counted = (tool, ioBytes) =>
    run(tool, 1, { figures: { ...run(tool, 1).figures, ioBytes } });
  const table = formatTable(
    resultsOf([counted('ours', 4050), counted('base', 8100), run('mac', 1)]),
  );
  const [header, , ...lines] = table.split('\n', 5).map((line) => line.split(/ *\| */));
  const cells = lines.map((line) => line[header.indexOf('I/O B/row')]);
  expect(cells).toEqual(['40.5 (0.50×)', '81.0 (1.00×)', '']);
});

test('a wrong, disputed or unfinished run leaves its tool without figures', () => {
  const split = [run('ours', 1), run('ours', 1), run('peer', 1, { sha256: 'bb' })];
  expect(verdicts(split)).toEqual([
    ['aa DISAGREE', true, false],
    ['bb DISAGREE', true, false],
  ]);
  expect(verdicts(split, { expected: { small: 'aa' } })).toEqual([
    ['aa as expected', false, true],
    ['bb WRONG', true, false],
  ]);
  expect(verdicts([run('ours', 1)])).toEqual([['aa unconfirmed', false, true]]);
  const late = { input: 'small', tool: 'ours', outcome: 'timeout', detail: 'over 5 s' };
  expect(verdicts([run('ours', 1), late])).toEqual([['over 5 s', false, false]]);
});

test('temporary disk counts only the files that are gone at the end', () => {
  const history = new DiskHistory();
  const samples = [{ run: 5 }, { run: 7, queue: 2, out: 1 }, { run: 3, out: 10 }, { out: 11 }];
  for (const sample of samples) history.add(new Map(Object.entries(sample)));
  expect(history.peaks()).toEqual({ peakTemporaryBytes: 9, peakDiskBytes: 13 });
});

test('presets and selections give the tools that they name', () => {
  const defaults = { egsaMain: 'main.js', gtMemory: '256M', size: '1M', seed: 1 };
  const plan = (options, inputs = []) => makePlan(inputs, { ...defaults, ...options });
  const flags = (preset) =>
    plan({ preset }).tools.map((tool) =>
      tool.command({ path: 'x' }).split('--threads 2')[1].trim(),
    );
  expect(new Set(flags('strategies')).size).toBe(8);
  expect(flags('strategies')[7]).toBe('--no-prefix-assembly --no-lcp-comparison --no-induction');
  expect(flags('prefix')).toHaveLength(27);
  expect(flags('prefix')[26]).toBe('--prefix-length 25');
  expect(plan({ preset: 'hard' }).reference).toEqual({ input: 'random:1M' });
  expect(plan({ preset: 'hard' }).sources.map(({ origin }) => origin.kind)).toEqual(
    expect.arrayContaining(['thue-morse', 'tandem-100000', 'nested-arrays', 'falling-runs']),
  );
  expect(plan({ copies: 4 }, ['haplotypes:1K']).sources[0].origin.copies).toBe(4);
  expect(plan({ preset: 'startup' }).reference).toEqual({ tool: 'node' });

  const names = (options) => plan(options, ['random:1K']).tools.map(({ name }) => name);
  expect(names({})).toEqual(['egsa', 'baseline', 'gt']);
  expect(names({ egsa: ['one=-t 1', '--threads=2'], only: ['egsa'] })).toEqual([
    'one',
    'egsa --threads=2',
  ]);
  expect(() => names({ skip: ['gtt'] })).toThrow(/"gtt"/);
  expect(() => names({ expect: ['other=aa'] })).toThrow(/"other"/);
});

test('names stay text in the table and the chart, which leaves out wrong runs', () => {
  const runs = [run('a|<b>', 1), run('liar', 2, { sha256: 'bb' })];
  const results = resultsOf(runs, { expected: { small: 'aa' } });
  expect(formatTable(results)).toContain('a\\|\\<b>');
  const chart = drawChart([results]);
  expect(chart).toContain('a|&lt;b&gt;');
  expect(chart.match(/<circle/g)).toHaveLength(1);
});

test('the chart labels enough ticks to read two close times', () => {
  const chart = drawChart([resultsOf([run('base', 12.7), run('other', 13.2)])]);
  for (const tick of [10, 15]) expect(chart).toContain(`>${tick}</text>`);
});
