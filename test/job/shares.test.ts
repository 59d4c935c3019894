// `job run --all --share I/N`, with peers that come late, die, or are on another host.
import fs from 'node:fs';
import { afterEach, expect, test, vi } from 'vitest';
import { planTuned } from '../../src/builder/plan-job.js';
import { runTuned } from '../../src/cluster/run-tasks.js';
import { finishJob, jobStatus } from '../../src/index.js';
import { lockTimes } from '../../src/job/lock/lock.js';
import { egsa, startEgsa } from '../support/cli.js';
import { skipDiskSyncs } from '../support/no-sync.js';
import { randomSequences, setUp } from './support.js';

skipDiskSyncs();
const { silenceSeconds } = lockTimes;
afterEach(() => void (lockTimes.silenceSeconds = silenceSeconds));

const SEQUENCES = randomSequences(1, 8, 250);

/** Nobody is given up on for being silent, until a test says so. */
async function setUpShares() {
  lockTimes.silenceSeconds = Infinity;
  const job = setUp({ sequences: SEQUENCES, partitionSize: 502, tuning: { sliceCount: 3 } });
  const output = job.path('index');
  const { stages } = await planTuned(job.options, job.tuning);
  const { onWarning } = job.options;
  return {
    ...job,
    ids: stages.flatMap(({ tasks }) => tasks.map(({ id }) => id)).sort(),
    run: (index, count, changes) =>
      runTuned(output, { all: true, share: { index, count }, onWarning, ...changes }, job.tuning),
    async expectFinished() {
      await finishJob(output);
      job.expectComplete();
    },
  };
}

/** Options whose `idle` resolves once a share has looked for work several times, and found none. */
function watched() {
  let [last, count, resolve] = [-1, 0, undefined];
  const idle = new Promise((settle) => (resolve = settle));
  const onProgress = ({ done }) => {
    [last, count] = [done, done === last ? count + 1 : 0];
    if (count === 6) resolve(done);
  };
  return { idle, options: { onProgress } };
}

test.each([1, 3])('%i shares do each task once, and leave only the rows', async (count) => {
  const job = await setUpShares();
  const ran = await Promise.all(Array.from({ length: count }, (_, at) => job.run(at, count)));
  expect(ran.flat().sort()).toEqual(job.ids);
  expect(ran.filter(({ length }) => length === 0)).toEqual([]);
  expect(job.jobFiles(/^(runs|queues|packed|order|ties)/)).toEqual([]);
  expect(job.warnings).toEqual([]);
  expect(await job.run(0, count)).toEqual([]);
  await job.expectFinished();
  expect(await job.run(0, count)).toEqual([]);
});

test('a late share is waited for, and gets its part', async () => {
  const job = await setUpShares();
  const { idle, options } = watched();
  const early = job.run(0, 2, options);
  expect(await idle).toBe(3);
  const late = await job.run(1, 2);
  expect([...(await early), ...late].sort()).toEqual(job.ids);
  await job.expectFinished();
});

test('one that never comes is done by the others', async () => {
  const job = await setUpShares();
  const { idle, options } = watched();
  const runs = [job.run(0, 3, options), job.run(2, 3)];
  await idle;
  lockTimes.silenceSeconds = 0;
  expect([...new Set((await Promise.all(runs)).flat())].sort()).toEqual(job.ids);
  expect(job.warnings[0]).toContain('no process is running --share 1/3:');
  await job.expectFinished();
});

test('so is one that stops, at once; and a rerun of all skips what is done', async () => {
  const job = await setUpShares();
  const stopAt = (count) => {
    const controller = new AbortController();
    const onProgress = ({ done }) => done >= count && controller.abort('stopped');
    return { signal: controller.signal, onProgress };
  };
  const runs = [job.run(0, 2, stopAt(6)), job.run(1, 2, stopAt(job.ids.length - 3))];
  await Promise.all(runs.map((run) => expect(run).rejects.toBe('stopped')));
  expect(job.warnings).toEqual([expect.stringContaining('--share 0/2')]);
  const left = job.ids.length - (await jobStatus(job.path('index'))).tasksDone;
  expect((await Promise.all([job.run(0, 2), job.run(1, 2)])).flat()).toHaveLength(left);
  await job.expectFinished();
});

test('one on another host is waited for while its heart beats', async () => {
  const job = await setUpShares();
  fs.mkdirSync(job.jobFile('locks'), { recursive: true });
  const lock = job.jobFile('locks', 'task,elsewhere,m,7,0,1,abc_1of2');
  fs.writeFileSync(lock, '');
  // On this clock, every look comes twice the silence after the last.
  let [looks, isBeating] = [0, true];
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => 100 * looks);
  lockTimes.silenceSeconds = 0.05;
  const { idle, options } = watched();
  const onProgress = (progress) => {
    options.onProgress(progress);
    looks++;
    if (isBeating) fs.utimesSync(lock, looks, looks);
  };
  const run = job.run(0, 2, { onProgress }).finally(() => clock.mockRestore());
  expect(await idle).toBe(3);
  expect(job.warnings).toEqual([]);
  isBeating = false;
  expect((await run).sort()).toEqual(job.ids);
  fs.rmSync(lock);
  await job.expectFinished();
});

test('the commands outlive a peer that is killed', async () => {
  const job = setUp({ sequences: SEQUENCES });
  const output = job.path('index');
  await planTuned({ ...job.options, partitionSize: 502 }, {});
  const start = (share) => startEgsa(['job', 'run', output, '--all', '--share', share]);
  const doomed = start('1/2');
  await vi.waitFor(() => expect(job.jobFiles(/\.done$/)).not.toEqual([]), 60_000);
  doomed.child.kill('SIGKILL');
  await doomed.ended;
  expect(await start('0/2').ended).toMatchObject({ status: 0 });
  expect(egsa(['job', 'finish', output]).status).toBe(0);
  job.expectComplete();
});

test.each([{ stage: 'sort' }, { tasks: ['sort-0'] }])('%j is refused beside it', async (other) => {
  await expect(runTuned('nowhere', { all: true, ...other }, {})).rejects.toThrow('give --all, or');
});
