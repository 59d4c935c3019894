import fs from 'node:fs';
import { expect, test } from 'vitest';
import { parseWords } from '../../src/cli/shared/options.js';
import { finishJob, jobStatus, verify } from '../../src/index.js';
import { planTuned } from '../../src/builder/plan-job.js';
import { runTuned } from '../../src/cluster/run-tasks.js';
import { egsa, startEgsa } from '../support/cli.js';
import { skipDiskSyncs } from '../support/no-sync.js';
import { seededRandom } from '../support/random.js';
import { RELATED, ROUNDS, flipByte, setUp, snapshot } from './support.js';

skipDiskSyncs();

const TEMPORARY = /^(runs|queues|packed|order|ties|requests|answers)/;

function setUpSteps({ tuning, ...changes } = {}) {
  const job = setUp({ sequences: RELATED, tuning: { ...ROUNDS, ...tuning }, ...changes });
  const output = job.path('index');
  const run = (options) => runTuned(output, options, job.tuning);
  return {
    ...job,
    output,
    run,
    plan: () => planTuned(job.options, job.tuning),
    async runStages() {
      for (const { name } of (await jobStatus(output)).stages) await run({ stage: name });
    },
  };
}

test('the tasks of a stage run in any order, and twice', async () => {
  const job = setUpSteps();
  const { stages, tasks, tasksDone } = await job.plan();
  expect(stages.map(({ name }) => name)).toEqual([
    'sort',
    'compare',
    'answer-1',
    'split-1',
    'answer-2',
    'split-2',
    'settle',
    'place',
    'induce-1',
    'induce-2',
    'induce-3',
    'induce-4',
  ]);
  expect([tasks, tasksDone]).toEqual([stages.flatMap((stage) => stage.tasks).length, 0]);
  const random = seededRandom(3);
  for (const stage of stages) {
    for (const ids = stage.tasks.map(({ id }) => id); ids.length > 0;) {
      const chosen = ids.splice(random(ids.length), 1);
      expect(await job.run({ tasks: chosen })).toEqual(chosen);
      expect(await job.run({ tasks: chosen })).toEqual([]);
    }
  }
  expect(job.jobFiles(TEMPORARY)).toEqual([]);
  expect(await finishJob(job.output)).toMatchObject({ state: 'complete', rows: 40_008 });
  job.expectComplete();
  await verify(job.output);
  expect(await job.run({ stage: 'sort' })).toEqual([]);
  expect((await finishJob(job.output)).state).toBe('complete');
  expect(await job.plan()).toMatchObject({ state: 'complete', stages: [] });
});

test.each([1, 3, 20])('%i shares make up a stage, and build does the rest', async (count) => {
  const job = setUpSteps();
  await job.plan();
  const ran = [];
  for (let index = 0; index < count; index++)
    ran.push(...(await job.run({ stage: 'sort', share: { index, count } })));
  expect(ran.sort()).toEqual(['pack-0', 'sort-0', 'sort-1', 'sort-2', 'sort-3']);
  await job.run({ stage: 'compare', share: { index: 0, count: 2 } });
  expect((await job.build()).resumedTasks).toBeGreaterThan(5);
  job.expectComplete();
});

test('a task writes the same bytes with any memory, so one copy can replace another', async () => {
  const filesWith = async (resources, thresholds) => {
    const job = setUpSteps();
    const files = {};
    for (const { name: stage } of (await job.plan()).stages) {
      await runTuned(job.output, { stage, ...resources }, { ...job.tuning, thresholds });
      Object.assign(files, snapshot(job.jobFile()));
    }
    return Object.entries(files).filter(
      ([name]) => TEMPORARY.test(name) || /^(edges|rows)/.test(name),
    );
  };
  const small = await filesWith(
    { memory: '128M', threads: 1 },
    { textBytes: 0, requestCapacity: 99 },
  );
  expect(small.map(([name]) => name)).toEqual(expect.arrayContaining(['queues-0', 'answers-2-1']));
  expect(await filesWith({ memory: '1G', threads: 2 }, {})).toEqual(small);
});

test.each([
  ['more memory than was planned leaves the orders as they were', { textBytes: 4096 }, {}, true],
  ['too little memory for a text that was to be held gives rounds', {}, { textBytes: 0 }, false],
])('%s', async (_, planned, given, isSame) => {
  const ordersWith = async (thresholds) => {
    const tuning = {
      roundCount: 0,
      triesSuffixes: true,
      thresholds: { ...planned, spareCostly: 0 },
    };
    const job = setUpSteps({ tuning });
    await job.plan();
    await job.run({ stage: 'sort' });
    const running = { ...job.tuning, thresholds: { ...thresholds, spareCostly: 0 } };
    await runTuned(job.output, { stage: 'compare' }, running);
    const orders = job.jobFiles(/^order/).map((name) => fs.readFileSync(job.jobFile(name)));
    await job.runStages();
    await finishJob(job.output);
    job.expectComplete();
    return Buffer.concat(orders);
  };
  const usual = await ordersWith(planned);
  expect(usual.length).toBeGreaterThan(10_000);
  expect((await ordersWith(given)).equals(usual)).toBe(isSame);
});

test.each([
  [{}, 'either tasks or a --stage'],
  [{ tasks: ['sort-0'], stage: 'sort' }, 'either tasks or a --stage'],
  [{ tasks: ['sort-0'], share: { index: 0, count: 1 } }, '--share needs a --stage'],
  [{ stage: 'sort', share: { index: 2, count: 2 } }, 'from 0 to N-1'],
  [{ stage: 'merge' }, 'no stage "merge"'],
  [{ tasks: ['sort-0', 'sort-9'] }, 'no task "sort-9"'],
  [{ stage: 'compare' }, 'needs pack-0, which is not done'],
])('%j is refused', async (options, words) => {
  const job = setUpSteps();
  await expect(job.run({ stage: 'sort' })).rejects.toThrow('no planned job');
  await expect(finishJob(job.output)).rejects.toThrow('no planned job');
  expect(fs.existsSync(job.output)).toBe(false);
  await job.plan();
  await expect(job.run(options)).rejects.toThrow(words);
  await expect(finishJob(job.output)).rejects.toThrow(/^tasks pack-0 and \d+ more are not done/);
});

test.each([
  ['runs-1-band-0', 20],
  ['runs-1-keys', 20],
  ['packed-text', 20],
  ['requests-0-0', 20],
  ['ties-0-1', 20],
  ['answers-1-1', 20],
  ['order-1-0', 20],
  ['text.bin', 20],
  ['rows.partial', 0],
])('damage to %s between stages never reaches the index', async (name, position) => {
  const job = setUpSteps({ tuning: { sliceCount: 2 } });
  await job.plan();
  if (name === 'text.bin')
    fs.writeFileSync(job.jobFile(name), job.sequences.toReversed().join('\0') + '\0');
  await job.run({ stage: 'sort' });
  if (name === 'rows.partial') await job.runStages();
  for (const stage of ['compare', 'answer-1', 'split-1']) {
    if (!fs.existsSync(job.jobFile(name))) await job.run({ stage });
  }
  if (name !== 'text.bin') flipByte(job.jobFile(name), position || 70_000);
  // As a scheduler might, carry on past the failures.
  for (const { name: stage } of (await jobStatus(job.output)).stages)
    await job.run({ stage }).catch(() => {});
  await expect(finishJob(job.output)).rejects.toThrow('egsa job plan again');
  await job.plan();
  await job.runStages();
  await finishJob(job.output);
  job.expectComplete();
});

test('the commands, with every stage run by several processes at once', async () => {
  const job = setUp();
  const output = job.path('index');
  const planned = egsa([
    'job',
    'plan',
    job.path('in.fa'),
    '-o',
    output,
    '--partition-size',
    '9000',
    '--no-induction',
    '-t',
    '1',
  ]);
  expect(planned.stderr).toMatch(/^read .*\nplanned .*: \d+ tasks in 3 stages, 0 done/);
  expect(egsa(['job', 'list', output]).stdout).toBe(planned.stdout);
  for (const { name } of JSON.parse(planned.stdout).stages) {
    const runs = ['0/2', '1/2', '0/1'].map(
      (share) => startEgsa(['job', 'run', output, '--stage', name, '--share', share, '-q']).ended,
    );
    for (const ended of await Promise.all(runs))
      expect(ended).toMatchObject({ status: 0, stderr: '' });
    if (name !== 'sort') continue;
    expect(egsa(['info', output]).stdout).toMatch(
      /^job +unfinished: 2 of \d+ tasks done\n[^]*sort +2 of 2\ncompare +0 of 1\nplace +0 of \d+\nrunning +no/,
    );
    expect(JSON.parse(egsa(['info', output, '--json']).stdout).job.tasksDone).toBe(2);
  }
  expect(egsa(['job', 'run', output, '--share', 'x'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('See egsa job run --help'),
  });
  expect(egsa(['job', 'finish', output]).status).toBe(0);
  job.expectComplete();
  expect(egsa(['job', 'discard', output]).stderr).toContain('has no unfinished job');
});

test.each([
  [['--slurm'], 1, "needs Slurm's scontrol"],
  [['--slurm', '--sbatch-args', '-p long --array=1-2'], 2, 'cannot take --array=1-2'],
  [['--slurm', '--sbatch-args', '"-p'], 2, 'quote is not closed'],
  [['--sbatch-args', '-p long'], 2, 'needs --slurm'],
])('without Slurm, %j is refused and leaves nothing', (flags, status, words) => {
  const job = setUp();
  const result = egsa(['build', 'in.fa', '-o', 'index', ...flags], {
    cwd: job.root,
    env: { PATH: job.root },
  });
  expect(result).toMatchObject({ status, stderr: expect.stringContaining(words) });
  expect(fs.readdirSync(job.root)).toEqual(['in.fa']);
});

test('--sbatch-args is split as by a shell, and nothing is expanded', () => {
  const text = String.raw` -p long --comment="a \"b\" $HOME" 'x  y'z a\ b ''`;
  expect(parseWords(text, ['-H'])).toEqual([
    '-H',
    '-p',
    'long',
    '--comment=a "b" $HOME',
    'x  yz',
    'a b',
    '',
  ]);
});
