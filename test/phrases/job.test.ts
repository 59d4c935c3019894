// A job by phrases, as a job: its stages, resuming it, and what it tells its caller.
import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { buildBwtTuned } from '../../src/builder/bwt.js';
import { planTuned } from '../../src/builder/plan-job.js';
import { runTuned } from '../../src/cluster/run-tasks.js';
import { finishJob, verify } from '../../src/index.js';
import { RELATED, flipByte, setUp } from '../job/support.js';
import { egsa } from '../support/cli.js';
import { skipDiskSyncs } from '../support/no-sync.js';
import { encodeRows, naiveRows } from '../support/oracle.js';

skipDiskSyncs();

/** The dictionary has a few partitions, and four tasks expand it. */
const setUpPhrases = (changes = {}) =>
  setUp({
    sequences: RELATED,
    phraseLength: 20,
    partitionSize: 6000,
    tuning: { phrases: { rowsPerTask: 11_000 } },
    ...changes,
  });

describe('stage by stage', () => {
  async function runStages(job, stages) {
    for (const { name: stage } of stages) {
      for (const index of [1, 0]) {
        await runTuned(job.path('index'), { stage, share: { index, count: 2 } }, job.tuning);
      }
    }
  }

  test('the plan lists every stage at once, and a loop over them makes the index', async () => {
    const job = setUpPhrases();
    const { stages, phraseLength, rows } = await planTuned(job.options, job.tuning);
    expect([phraseLength, rows]).toEqual([20, 40_008]);
    expect(stages[0].name).toBe('sort');
    expect(stages.slice(-2).map(({ name, tasks }) => [name, tasks.length])).toEqual([
      ['tables', 1],
      ['expand', 4],
    ]);
    await runStages(job, stages);
    expect(job.jobFiles(/^(dictionary-rows|tables$|runs)/)).toEqual([]);
    await finishJob(job.path('index'));
    job.expectComplete();
  });

  test('tables that were damaged and taken on trust never reach the index', async () => {
    const job = setUpPhrases();
    const { stages } = await planTuned(job.options, job.tuning);
    await runStages(job, stages.slice(0, -1));
    const path = job.jobFile('tables');
    // The last entry's LCP, before the four seams.
    flipByte(path, fs.statSync(path).size - 4 * 24 - 4);
    await expect(runStages(job, stages.slice(-1))).rejects.toThrow(/tables is damaged/);
    await runStages(job, (await planTuned(job.options, job.tuning)).stages);
    await finishJob(job.path('index'));
    job.expectComplete();
  });

  test('a damaged parse stops the job from being finished', async () => {
    const job = setUpPhrases();
    await runStages(job, (await planTuned(job.options, job.tuning)).stages);
    flipByte(job.jobFile('dictionary', 'parse'));
    await expect(finishJob(job.path('index'))).rejects.toThrow(/parse is missing or damaged/);
    expect((await job.build()).resumedTasks).toBe(0);
    job.expectComplete();
  });
});

describe('resuming', () => {
  test.each(['sort-0', 'tables-0', 'expand-1'])('after %s does not cut again', async (task) => {
    const job = setUpPhrases();
    await job.stopAfter(task);
    const doneCount = job.jobFiles(/\.done$/).length;
    const stats = await job.build({ threads: 1, memory: '128M', tmpDirs: [job.path('tmp')] });
    expect(stats).toMatchObject({ resumedTasks: doneCount, cuttingSeconds: 0, phraseLength: 20 });
    expect(job.warnings).toEqual([]);
    job.expectComplete();
  });

  test.each(['parse', 'text.bin', 'sequences.bin'])(
    "cuts again if the dictionary's %s is damaged, and keeps the tasks",
    async (name) => {
      const job = setUpPhrases();
      await job.stopAfter('sort-1');
      const doneCount = job.jobFiles(/\.done$/).length;
      flipByte(job.jobFile('dictionary', name));
      expect((await job.build()).resumedTasks).toBe(doneCount);
      expect(job.warnings).toEqual([expect.stringMatching(/damaged: cutting the text again/)]);
      job.expectComplete();
    },
  );

  test.each([/^dictionary-rows/, /^tables$/])('makes a damaged %s again', async (pattern) => {
    const job = setUpPhrases();
    await job.stopAfter('expand-0');
    flipByte(job.jobFile(job.jobFiles(pattern)[0]));
    await job.build();
    expect(job.warnings).toEqual([expect.stringMatching(/missing or damaged/)]);
    job.expectComplete();
  });

  test.each([{ phraseLength: 50 }, { phraseLength: undefined, phrases: false }])(
    'with %o keeps its phrases, and says so',
    async (changes) => {
      const job = setUpPhrases();
      await job.stopAfter('sort-0');
      expect((await job.build(changes)).phraseLength).toBe(20);
      expect(job.warnings).toEqual([expect.stringContaining('its choice of phrases')]);
      job.expectComplete();
    },
  );

  test('with wider LCPs converts the rows that are written', async () => {
    const sequences = [...RELATED.map((text) => text.slice(0, 200)), 'T'.repeat(400)];
    const tuning = { phrases: { rowsPerTask: 500 } };
    const widths = { sequence: 1, offset: 2, lcp: 1 };
    const job = setUpPhrases({ sequences, widths, partitionSize: 400, tuning });
    await expect(job.build()).rejects.toThrow(/needs a width of 2/);
    const doneCount = job.jobFiles(/\.done$/).length;
    expect(job.jobFiles(/^expand.*done$/)).not.toEqual([]);
    expect((await job.build({ widths: undefined })).resumedTasks).toBe(doneCount);
    job.expectComplete();
  });
});

test('progress goes through the phases in order, and each only forwards', async () => {
  const seen = [];
  const job = setUpPhrases({ onProgress: (progress) => seen.push(progress) });
  const { rows, dictionaryRows } = await job.build();
  const phases = [...new Set(seen.map(({ phase }) => phase))];
  expect(phases).toEqual(['ingest', 'cut', 'phase1', 'phase2', 'expand']);
  for (const [phase, total] of Object.entries({
    phase1: dictionaryRows,
    phase2: dictionaryRows,
    expand: rows,
  })) {
    const own = seen.filter((progress) => progress.phase === phase);
    const dones = own.map(({ done }) => done);
    expect(dones).toEqual(dones.toSorted((left, right) => left - right));
    expect(own.at(-1)).toMatchObject({ done: total, total });
  }
  expect(seen.findLast(({ phase }) => phase === 'phase2').secondsLeft).toBeGreaterThan(0);
  expect(seen.at(-1).secondsLeft).toBe(0);
});

test('the BWT alone is that column of the rows', async () => {
  const job = setUpPhrases();
  const options = { ...job.options, output: job.path('bwt'), terminator: '$' };
  expect((await buildBwtTuned(options, job.tuning)).phrases).toBeGreaterThan(0);
  const expected = Buffer.from(naiveRows(RELATED).map(({ bwt }) => bwt || 36));
  expect(fs.readFileSync(job.path('bwt')).equals(expected)).toBe(true);
});

test('both strands, at the narrowest widths', async () => {
  const job = setUpPhrases({ bothStrands: true, widths: 'auto' });
  await job.build();
  const complement = (text) => [...text].map((base) => 'TGCA'['ACGT'.indexOf(base)]).reverse();
  const rows = naiveRows(RELATED.flatMap((text) => [text, complement(text).join('')]));
  const expected = encodeRows(rows, { sequence: 1, offset: 2, lcp: 2 });
  expect(fs.readFileSync(job.path('index', 'index.gesa')).equals(expected)).toBe(true);
  await verify(job.path('index'));
});

describe('the command', () => {
  const build = (job, ...flags) =>
    egsa(['build', job.path('in.fa'), '-o', job.path('index'), ...flags]);

  test('says what it chose, and counts it', () => {
    const job = setUpPhrases();
    const { stderr } = build(job, '--phrase-length', '20', '--stats', job.path('stats.json'));
    const { rows, dictionaryRows } = JSON.parse(fs.readFileSync(job.path('stats.json')));
    const percent = Math.round((100 * dictionaryRows) / rows);
    expect(stderr).toContain(
      `by phrases of about 20 symbols, with ${percent}% as many rows to sort`,
    );
    job.expectComplete();
  });

  test.each([
    [['--phrase-length', '3'], /4/],
    [['--phrase-length', '2000000'], /from 4 to 1048576/],
    [['--phrase-length', '20', '--no-phrases'], /not both/],
  ])('refuses %j', (flags, message) => {
    const { status, stderr } = build(setUpPhrases(), ...flags);
    expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
  });
});
