import fs from 'node:fs';
import { expect, onTestFinished, test, vi } from 'vitest';
import { formatHolder, newHolder } from '../../src/job/lock/holder.js';
import { lockTimes } from '../../src/job/lock/lock.js';
import { egsa, startEgsa } from '../support/cli.js';
import { skipDiskSyncs } from '../support/no-sync.js';
import { setUp, toFasta } from './support.js';
import { testNeeding } from '../support/need.js';

skipDiskSyncs();

const onLinux = testNeeding(process.platform === 'linux', 'Linux');

function addLock(job, changes) {
  fs.mkdirSync(job.jobFile('locks'), { recursive: true });
  const path = job.jobFile('locks', formatHolder({ ...newHolder('owner'), ...changes }));
  fs.writeFileSync(path, '');
  return path;
}

function shortenSilence(seconds) {
  const before = { ...lockTimes };
  lockTimes.silenceSeconds = seconds;
  onTestFinished(() => void Object.assign(lockTimes, before));
}

/** A build that holds the lock while it waits for its input. */
async function startWaiting(job) {
  const started = startEgsa([
    'build',
    '/dev/stdin',
    '-o',
    job.path('index'),
    '--tmp-dir',
    job.path('tmp'),
  ]);
  onTestFinished(() => void started.child.kill('SIGKILL'));
  await vi.waitFor(() => fs.statSync(job.jobFile('incoming')), 60_000);
  return started;
}

test('of builds that start together, none harms another', async () => {
  const job = setUp();
  const outcomes = await Promise.allSettled([job.build(), job.build(), job.build()]);
  expect(outcomes.filter(({ value }) => value?.alreadyComplete === false)).toHaveLength(1);
  for (const { reason } of outcomes) if (reason) expect(reason.message).toContain('is in use');
  job.expectComplete();
});

onLinux('a living build is named, even to --force, and info shows it', async () => {
  const job = setUp();
  const { child, ended } = await startWaiting(job);
  await expect(job.build({ force: true })).rejects.toThrow(
    `in use by egsa process ${child.pid} on `,
  );
  expect(egsa(['info', job.path('index')]).stdout).toMatch(`running  process ${child.pid} on `);
  child.stdin.end(toFasta(job.sequences));
  expect((await ended).status).toBe(0);
  job.expectComplete();
});

onLinux('a killed build blocks nothing, and its scratch folder is cleaned up', async () => {
  const job = setUp();
  const { child, ended } = await startWaiting(job);
  child.kill('SIGKILL');
  await ended;
  expect(fs.readdirSync(job.path('tmp'))).toHaveLength(1);
  await job.build();
  expect(job.warnings).toEqual([]);
  expect(fs.readdirSync(job.path('tmp'))).toEqual([]);
  job.expectComplete();
});

onLinux('the heartbeat goes on while the process is stopped, and ends with it', async () => {
  const job = setUp();
  const { child, ended } = await startWaiting(job);
  child.kill('SIGSTOP');
  const path = job.jobFile('locks', fs.readdirSync(job.jobFile('locks'))[0]);
  const { mtimeMs } = fs.statSync(path);
  await vi.waitFor(() => expect(fs.statSync(path).mtimeMs).toBeGreaterThan(mtimeMs), 30_000);
  const beaters = () =>
    fs.readdirSync('/proc').filter((pid) => {
      try {
        return fs.readFileSync(`/proc/${pid}/cmdline`, 'utf8').includes(path);
      } catch {
        return false;
      }
    });
  expect(beaters()).not.toEqual([]);
  child.kill('SIGKILL');
  await ended;
  await vi.waitFor(() => expect(beaters()).toEqual([]), 30_000);
});

onLinux('a process id that has been reused holds no lock', async () => {
  const job = setUp();
  addLock(job, { pid: process.ppid, started: '1' });
  await job.build();
  expect(job.warnings).toEqual([]);
  job.expectComplete();
});

test("another host's lock holds while it beats, whatever its process id means here", async () => {
  const job = setUp();
  const path = addLock(job, { host: 'node7', pid: 2 ** 30 });
  const timer = setInterval(() => fs.appendFileSync(path, '.'), 20);
  onTestFinished(() => clearInterval(timer));
  await expect(job.build()).rejects.toThrow('in use by egsa process 1073741824 on node7');
  clearInterval(timer);
  shortenSilence(0.3);
  await job.build();
  expect(job.warnings.at(-1)).toContain('was locked on node7');
  job.expectComplete();
});

test("another host's old lock is not waited for", async () => {
  const job = setUp();
  fs.utimesSync(addLock(job, { host: 'node7' }), 1, 1);
  await job.build();
  expect(job.warnings).toEqual([]);
});

test('a build that has lost its lock stops, and deletes nothing', async () => {
  const job = setUp();
  const onProgress = ({ phase }) =>
    phase === 'phase2' && fs.rmSync(job.jobFile('locks'), { recursive: true, force: true });
  await expect(job.build({ onProgress })).rejects.toThrow('another egsa took over');
  expect(job.jobFiles(/^slice/)).toEqual([]);
  expect((await job.build()).resumedTasks).toBeGreaterThan(0);
  job.expectComplete();
});
