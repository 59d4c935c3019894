// These need the real Slurm and Snakemake: run them under .ci/with-slurm.
import { execFileSync, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import { fileURLToPath } from 'node:url';
import { describe, expect, onTestFinished, vi } from 'vitest';
import { planTuned } from '../../src/builder/plan-job.js';
import { expectCompact } from '../compact/support.js';
import { buildOnSlurm } from '../../src/builder/build.js';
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

/** Releases the held jobs as they come, until the build ends. */
function releasing(built) {
  const release = () => {
    const ids = squeue('--states=pending', '--format=%i %r').filter((line) => /Held/.test(line));
    if (ids.length > 0)
      spawnSync('scontrol', ['release', ids.map((line) => line.split(' ')[0]).join()]);
  };
  const timer = setInterval(release, 200);
  return built.finally(() => clearInterval(timer));
}

function setNodes(nodes, state) {
  slurm('scontrol', 'update', `nodename=${nodes}`, `state=${state}`, 'reason=test');
  onTestFinished(() => void spawnSync('scontrol', ['update', `nodename=${nodes}`, 'state=resume']));
}

const test = testNeeding(process.env.EGSA_TEST_SLURM, 'Slurm (.ci/with-slurm)');

describe('on Slurm', () => {
  test('stages are arrays within MaxArraySize; a cancelled task is submitted again', async () => {
    const job = setUp({ induction: false, tuning: { sliceCount: 2 } });
    const seen = [];
    const built = submit(job, {
      sbatchArgs: ['--hold', '--comment=two words'],
      onProgress: ({ phase, done }) => seen.push([phase, done]),
    });
    await waitFor(() => expect(squeue()).toHaveLength(9));
    const queued = squeue('--sort=i', '--format=%i|%m|%c|%k|%E').map((line) => line.split('|'));
    const [sorts] = new Set(queued.map(([id]) => id.split('_')[0]));
    expect(queued[3]).toEqual([`${sorts}_3`, '384M', '1', 'two words', '(null)']);
    expect(queued[4][4]).toContain(`afterok:${sorts}`);
    await expect(submit(job)).rejects.toThrow('is in use');
    await expect(job.build()).rejects.toThrow('is in use');

    slurm('scancel', `${sorts}_1`);
    // The later arrays are still those that were submitted first, and wait for the new job too.
    const later = queued.slice(4).map(([id]) => id);
    await waitFor(() =>
      expect(squeue(`--jobs=${later[0]}`, '--format=%E')[0]).toContain(`${sorts}_0`),
    );
    const stats = await releasing(built);
    expect(squeue('--states=completed', '--format=%i')).toEqual(expect.arrayContaining(later));
    expect(job.warnings).toEqual([
      expect.stringMatching(`^task sort-1 failed in Slurm job ${sorts}_1 .*submitting it again`),
    ]);
    expect(squeue('--states=pending,running')).toEqual([]);
    expect(new Set(squeue('--states=completed', `--jobs=${sorts}`, '--format=%N'))).toEqual(
      new Set(['n1', 'n2']),
    );
    expect(stats.comparisons).toBeGreaterThan(0);
    // The check before publishing reports too, if it takes long enough.
    expect(seen.findLast(([phase]) => phase !== 'check')).toEqual(['phase2', 40_008]);
    job.expectComplete();
  });

  test('the rounds are arrays too, within a submit limit', async () => {
    const user = ['--immediate', 'modify', 'user', os.userInfo().username, 'set'];
    slurm('sacctmgr', ...user, 'MaxSubmitJobs=3');
    onTestFinished(() => void slurm('sacctmgr', ...user, 'MaxSubmitJobs=-1'));
    await waitFor(() => expect(slurm('scontrol', 'show', 'assoc_mgr')).toMatch('MaxSubmitJobs=3('));
    const job = setUp({
      sequences: RELATED,
      induction: false,
      tuning: { ...ROUNDS, roundCount: 1, sliceCount: 2 },
    });
    expect((await submit(job)).rounds).toBeGreaterThan(2);
    expect(job.warnings).toEqual([expect.stringContaining('AssocMaxSubmitJobLimit')]);
    job.expectComplete();
  });

  test('a job by phrases has its tables and its expanding run there too', async () => {
    const tuning = { phrases: { rowsPerTask: 11_000 } };
    const job = setUp({ sequences: RELATED, phraseLength: 40, partitionSize: undefined, tuning });
    const { longestChain } = await submit(job);
    expect(longestChain.tasks).toEqual(['whole-0', 'tables-0', expect.stringMatching(/^expand/)]);
    expect(job.warnings).toEqual([]);
    job.expectComplete();
  });

  test('so does a compact one', async () => {
    const tuning = { phrases: { rowsPerTask: 11_000 } };
    const job = setUp({
      sequences: RELATED,
      compact: true,
      phraseLength: 40,
      partitionSize: undefined,
      tuning,
    });
    const { longestChain } = await submit(job);
    expect(longestChain.tasks).toEqual(['whole-0', 'tables-0', expect.stringMatching(/^measure/)]);
    await expectCompact(job.path('index'), RELATED);
  });

  test('a job outlives its node, though sbatch is asked to be quiet', async () => {
    const job = setUp();
    // On n1, an element hangs.
    fs.writeFileSync(
      job.path('hang.cjs'),
      "if (process.env.SLURMD_NODENAME === 'n1') require('child_process').execSync('sleep 100');",
    );
    const preload = `--export=ALL,NODE_OPTIONS=--require=${job.path('hang.cjs')}`;
    const sbatchArgs = ['--quiet', '--no-requeue', preload];
    const built = buildOnSlurm({ ...job.options, threads: 1, sbatchArgs }, job.tuning);
    await waitFor(() => expect(squeue('--states=running', '--format=%N')).toEqual(['n1']));
    const [id] = squeue('--format=%i');
    await waitFor(() => expect(fs.readdirSync(job.jobFile('logs'))).toEqual([`${id}.log`]));
    setNodes('n1', 'down');
    await built;
    expect(job.warnings).toEqual([
      expect.stringContaining(`job ${id} (NODE_FAIL); submitting it again`),
    ]);
    job.expectComplete();
  });

  test.each([
    [{ memory: '2G' }, '--mem=2048M'],
    [{ threads: 4 }, '--cpus-per-task=4'],
    [{ sbatchArgs: ['--mem-per-cpu=2G'] }, '--mem-per-cpu=2G'],
  ])('%j, which no node has, is refused before the input is read', async (changes, words) => {
    const job = setUp();
    const onInput = () => expect.fail('the input was read');
    await expect(submit(job, { ...changes, onInput })).rejects.toThrow(
      new RegExp(`No node takes .*${words}`),
    );
    expect(fs.readdirSync(job.root)).toEqual(['in.fa']);
  });

  test('a dependency that has failed is mended, and held jobs are reported', async () => {
    const job = setUp({ induction: false, tuning: { sliceCount: 2 } });
    const built = submit(job, {
      sbatchArgs: ['--mem=none', '--signal=B:USR1', '--begin=now+1hour'],
    });
    await waitFor(() => expect(squeue()).toHaveLength(9));
    const ids = squeue('--sort=i', '--format=%i');
    slurm('scontrol', 'update', `JobId=${ids.slice(4).join()}`, 'StartTime=now');
    slurm('scontrol', 'uhold', ids[8]);
    slurm('scancel', ...ids.slice(0, 4));
    await waitFor(() => expect(job.warnings.join()).toContain(`job ${ids[8]} is held`));
    const start = () => {
      const waiting = squeue('--format=%i %r').filter((line) => /BeginTime/.test(line));
      for (const [id] of waiting.map((line) => line.split(' ')))
        spawnSync('scontrol', ['update', `JobId=${id}`, 'StartTime=now']);
    };
    const timer = setInterval(start, 200);
    await releasing(built).finally(() => clearInterval(timer));
    expect(squeue('--states=completed', '--format=%i')).toEqual(
      expect.arrayContaining(ids.slice(4)),
    );
    job.expectComplete();
  });

  test('nodes that are down are waited for', async () => {
    const job = setUp();
    setNodes('n1,n2', 'drain');
    const built = buildOnSlurm({ ...job.options, threads: 1 }, job.tuning);
    await waitFor(() => expect(squeue('--states=pending')).toHaveLength(1));
    slurm('scontrol', 'update', 'nodename=n1,n2', 'state=resume');
    await built;
    expect(job.warnings).toEqual([expect.stringContaining('no node is up')]);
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
      fs.writeFileSync(job.path('fail.cjs'), "console.error('egsa: no luck'); process.exit(1);");
      const preload = `--export=ALL,NODE_OPTIONS=--require=${job.path('fail.cjs')}`;
      const failed = egsa([...args, '--sbatch-args', preload]);
      expect(failed).toMatchObject({
        status: 1,
        stderr: expect.stringMatching(/task pack-0 failed .*FAILED.*: no luck/),
      });
      const [log] = fs.readdirSync(`${output}/.egsa-job/logs`);
      expect(failed.stderr).toContain(`/.egsa-job/logs/${log}.`);
      const env = { ...process.env, SLURM_CLUSTERS: 'other' };
      expect(egsa(args, { env })).toMatchObject({ status: 0 });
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
