// These need the real Slurm and Snakemake: run them under .ci/with-slurm.
import { execFileSync, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { fileURLToPath } from 'node:url';
import { describe, expect, onTestFinished, vi } from 'vitest';
import { jobStatus } from '../../src/index.js';
import { planTuned } from '../../src/build/plan-job.js';
import { buildOnSlurm } from '../../src/build/build.js';
import { BIN, egsa, startEgsa } from '../support/cli.js';
import { RELATED, ROUNDS, setUp } from './support.js';
import { testNeeding } from '../support/need.js';

const slurm = (command, ...args) => execFileSync(command, args, { encoding: 'utf8' });
const squeue = (...args) =>
  slurm('squeue', '--noheader', '--array', ...args)
    .split('\n')
    .filter(Boolean);
const waitFor = (check) => vi.waitFor(check, { timeout: 60_000, interval: 100 });

/** Every task is worth an array element. */
const submit = (job, changes) =>
  buildOnSlurm({ ...job.options, threads: 1, ...changes }, job.tuning, 1);

const test = testNeeding(process.env.EGSA_TEST_SLURM, 'Slurm (.ci/with-slurm)');

describe('on Slurm', () => {
  test('stages are arrays within MaxArraySize; a cancelled task is reported and resubmitted', async () => {
    const job = setUp({ induction: false, tuning: { sliceCount: 2 } });
    const failed = submit(job, { sbatchArgs: ['--hold', '--comment=two words'] }).catch(
      (error) => error,
    );
    await waitFor(() => expect(squeue()).toHaveLength(9));
    const queued = squeue('--sort=i', '--format=%i|%m|%c|%k|%E').map((line) => line.split('|'));
    const [sorts, ...later] = new Set(queued.map(([id]) => id.split('_')[0]));
    expect(queued[3]).toEqual([`${sorts}_3`, '256M', '1', 'two words', '(null)']);
    expect(queued[4][4]).toContain(`afterok:${sorts}`);
    await expect(submit(job)).rejects.toThrow('is in use');
    await expect(job.build()).rejects.toThrow('is in use');

    slurm('scancel', `${sorts}_1`);
    slurm('scontrol', 'release', `${sorts},${later}`);
    expect((await failed).message).toMatch(
      new RegExp(`^task sort-1 failed in Slurm job ${sorts}_1 .*\n.*same command again`),
    );
    expect(squeue('--states=pending,running')).toEqual([]);
    const [{ tasks }] = (await jobStatus(job.path('index'))).stages;
    expect(tasks.filter(({ done }) => !done)).toEqual([{ id: 'sort-1', done: false }]);
    expect(new Set(squeue('--states=completed', `--jobs=${sorts}`, '--format=%N'))).toEqual(
      new Set(['n1', 'n2']),
    );

    const seen = [];
    const stats = await submit(job, { onProgress: ({ phase, done }) => seen.push([phase, done]) });
    expect(stats.resumedTasks).toBe(4);
    expect(stats.comparisons).toBeGreaterThan(0);
    expect(seen.at(-1)).toEqual(['phase2', 40_008]);
    job.expectComplete();
  });

  test('the rounds are arrays too', async () => {
    const job = setUp({
      sequences: RELATED,
      induction: false,
      tuning: { ...ROUNDS, roundCount: 1, sliceCount: 2 },
    });
    expect((await submit(job)).rounds).toBeGreaterThan(2);
    job.expectComplete();
  });

  test.each([`a b'c"$HOME;%j`, 'back\\slash'])(
    'a failure shows its log, in a folder named %j',
    async (name) => {
      const job = setUp();
      const output = job.path(name);
      await planTuned({ ...job.options, output }, job.tuning);
      const args = [
        'build',
        job.path('in.fa'),
        '-o',
        output,
        '--slurm',
        '--partition-size',
        '10002',
      ];
      const failed = egsa([...args, '--sbatch-args', '--export=ALL,NODE_OPTIONS=--no-such-option']);
      expect(failed).toMatchObject({
        status: 1,
        stderr: expect.stringMatching(/task pack-0 failed .*FAILED.*no-such-option/),
      });
      const [log] = fs.readdirSync(`${output}/.egsa-job/logs`);
      expect(failed.stderr).toContain(`/.egsa-job/logs/${log}.`);
      expect(egsa(args)).toMatchObject({ status: 0 });
      job.expectComplete(output);
    },
  );

  test('an interrupt cancels the jobs; after a kill the next build does', async () => {
    const job = setUp();
    const args = ['build', job.path('in.fa'), '-o', job.path('index'), '--slurm'];
    for (const signal of ['SIGINT', 'SIGKILL']) {
      const { child, ended } = startEgsa([...args, '--sbatch-args=--hold']);
      onTestFinished(() => void child.kill('SIGKILL'));
      await waitFor(() => expect(squeue('--states=pending')).toHaveLength(1));
      child.kill(signal);
      await ended;
      expect(squeue('--states=pending')).toHaveLength(signal === 'SIGINT' ? 0 : 1);
    }
    expect(egsa(args)).toMatchObject({
      status: 0,
      stderr: expect.stringContaining('cancelling the Slurm jobs'),
    });
    expect(squeue('--states=pending')).toEqual([]);
    job.expectComplete();
  });

  test('options that Slurm refuses leave nothing behind', async () => {
    const job = setUp();
    await expect(submit(job, { sbatchArgs: ['--partition=absent'] })).rejects.toThrow(
      /sbatch failed: .*invalid partition/i,
    );
    expect(fs.readdirSync(job.root)).toEqual(['in.fa']);
  });

  test('the example Snakefile builds the index', () => {
    const job = setUp();
    fs.writeFileSync(job.path('egsa'), `#!/bin/sh\nexec '${process.execPath}' '${BIN}' "$@"\n`, {
      mode: 0o755,
    });
    const snakefile = fileURLToPath(new URL('../../docs/Snakefile', import.meta.url));
    const config = ['input=in.fa', 'index=my index', 'shares=2', 'options=--partition-size 9000'];
    const { status, stderr } = spawnSync(
      'snakemake',
      ['--snakefile', snakefile, '--cores', '2', '--config', ...config],
      {
        cwd: job.root,
        encoding: 'utf8',
        env: { ...process.env, PATH: `${job.root}:${process.env.PATH}` },
      },
    );
    expect(status, stderr).toBe(0);
    expect(fs.readdirSync(job.path('my index.steps'))).toContain('place.1-of-2');
    job.expectComplete(job.path('my index'));
  });
});
