// How a build bears a cluster's faults. `cluster.test.ts` has what the real Slurm can show.
import fs from 'node:fs';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { buildOnSlurm } from '../../src/builder/build.js';
import { planTuned } from '../../src/builder/plan-job.js';
import { skipDiskSyncs } from '../support/no-sync.js';
import { seededRandom } from '../support/random.js';
import { POLICY, StandIn, TIMED_OUT } from './slurm-stand-in.js';
import { randomSequences, setUp } from './support.js';

const current = vi.hoisted(() => ({ slurm: undefined }));
vi.mock('node:child_process', async (original) => ({
  ...(await original()),
  execFile: (...args) => current.slurm.execFile(...args),
}));
vi.mock('node:timers/promises', async (original) => ({
  ...(await original()),
  setTimeout: (milliseconds) => current.slurm.sleep(milliseconds / 1000),
}));
// It starts a shell for each element.
vi.mock('../../src/job/lock/heartbeat.js', () => ({
  Heartbeat: class {
    stop() {}
  },
}));
skipDiskSyncs();
afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
});

const SEQUENCES = randomSequences(1, 8, 250);

/** With this as `elementRows`, all tasks are one element. */
const AS_ONE = 1e9;

/** By default each task is an element, but for those of stages of one. The first stage has five. */
function setUpSlurm(settings = {}, jobSettings = {}) {
  const job = setUp({
    sequences: SEQUENCES,
    partitionSize: 502,
    threads: 1,
    induction: false,
    tuning: { sliceCount: 2 },
    ...jobSettings,
  });
  const slurm = (current.slurm = Object.assign(new StandIn(job), settings));
  vi.spyOn(performance, 'now').mockImplementation(() => 1000 * slurm.seconds);
  const build = (changes = {}, elementRows = 1) =>
    buildOnSlurm({ ...job.options, ...changes }, job.tuning, elementRows);
  const expectBuilt = async (...args) => {
    await build(...args);
    job.expectComplete();
    expect(slurm.live).toEqual([]);
  };
  const startsOf = (task) =>
    slurm.elements.filter(({ tasks, startedAt }) => tasks.includes(task) && startedAt >= 0);
  const expectEachOnce = (elements = slurm.elements) => {
    const tasks = elements.flatMap((element) => element.tasks);
    expect(tasks).toEqual([...new Set(tasks)]);
    expect(elements.filter(({ state }) => state !== 'COMPLETED')).toEqual([]);
  };
  return { job, slurm, build, expectBuilt, expectEachOnce, startsOf };
}

/** Gives `result` for the calls or elements that match, the first `count` times. */
function firstTimes(count, matches, result) {
  return (subject) => (matches(subject) && count-- > 0 ? result : undefined);
}
const has = (task) => (element) => element.tasks.includes(task);
const isSubmission = ({ command, isTrial }) => command === 'sbatch' && !isTrial;
const optionOf = ({ args }, name) => args.findLast((arg) => arg.startsWith(`${name}=`));

describe('a limit on submitted jobs', () => {
  test.each([3, 7])('of %i is filled, and each task runs once', async (submitLimit) => {
    const { job, slurm, expectBuilt, expectEachOnce } = setUpSlurm({ submitLimit });
    await expectBuilt();
    expect(slurm.mostQueued).toBe(submitLimit);
    expectEachOnce();
    expect(job.warnings).toEqual([expect.stringMatching(/^waiting until .*MaxSubmitJob/)]);
  });

  test.each([0, 1])('is waited for while other jobs fill it, from second %i', async (start) => {
    const { slurm, expectBuilt } = setUpSlurm({ submitLimit: 3 });
    slurm.otherJobs = () => (slurm.seconds >= start && slurm.seconds < 7200 ? 3 : 0);
    await expectBuilt();
    expect(slurm.callsOf('sbatch').length).toBeLessThan(100);
  });

  test("may be the controller's own, at which sbatch would keep retrying", async () => {
    const error = 'sbatch: error: Slurm temporarily unable to accept job, sleeping and retrying';
    const fault = (call) => (isSubmission(call) && call.seconds < 3600 ? { error } : {});
    await setUpSlurm({ fault }).expectBuilt({}, AS_ONE);
  });

  test('costs a long stage little time', async () => {
    const { slurm, expectBuilt } = setUpSlurm({ submitLimit: 1, elementSeconds: 600 });
    await expectBuilt();
    expect(slurm.seconds / slurm.elements.length).toBeLessThan(620);
  });

  test('is not confused with a limit on their size', async () => {
    const error = `sbatch: error: QOSMaxWallDurationPerJobLimit\n${POLICY}`;
    const fault = (call) => (isSubmission(call) && optionOf(call, '--dependency') ? { error } : {});
    const { slurm, build } = setUpSlurm({ fault });
    await expect(build()).rejects.toThrow('QOSMaxWallDurationPerJobLimit');
    expect(slurm.elements.map(({ state }) => state)).toEqual(Array(5).fill('COMPLETED'));
  });

  test("leaves the user's own dependency to the first jobs", async () => {
    const { slurm, expectBuilt } = setUpSlurm({ submitLimit: 1 });
    await expectBuilt({ sbatchArgs: ['--dependency=singleton'] });
    const accepted = slurm.callsOf('sbatch').filter(({ error }) => !error);
    expect(accepted.map((call) => optionOf(call, '--dependency'))).toEqual([
      '--dependency=singleton',
      ...Array(slurm.elements.length - 1).fill('--dependency='),
    ]);
  });
});

describe('a controller that does not answer', () => {
  test.each([true, false])('gets each job once, if it took the request: %s', async (granted) => {
    let count = 0;
    const fault = (call) =>
      isSubmission(call) && ++count % 2 ? { error: TIMED_OUT, granted } : {};
    const { expectBuilt, expectEachOnce } = setUpSlurm({ fault });
    await expectBuilt();
    expectEachOnce();
  });

  test('has a job cancelled that it takes only after that was submitted again', async () => {
    const { slurm, expectBuilt, expectEachOnce } = setUpSlurm({ elementSeconds: 60 });
    let count = 0;
    slurm.fault = (call) => {
      if (!isSubmission(call) || ++count > 2) return {};
      return count === 1 ? { error: TIMED_OUT } : void slurm.sbatch(call.args);
    };
    await expectBuilt();
    const late = slurm.elements.slice(0, 5);
    expect(late.map(({ state }) => state)).toEqual(Array(5).fill('CANCELLED'));
    expectEachOnce(slurm.elements.slice(5));
  });

  test.each(['scontrol', 'sbatch', 'squeue'])(
    'may be away for ten minutes from the first %s',
    async (first) => {
      const { slurm, expectBuilt } = setUpSlurm();
      const error = 'error: Unable to contact slurm controller (connect failure)';
      const start = () => slurm.calls.find(({ command }) => command === first)?.seconds;
      slurm.fault = ({ seconds }) => (seconds < start() + 600 ? { error } : {});
      await expectBuilt({}, AS_ONE);
      expect(slurm.calls.filter((call) => call.error === error).length).toBeLessThan(25);
    },
  );

  test('is given up on after 15 minutes', async () => {
    const fault = ({ seconds }) => (seconds > 0 ? { error: TIMED_OUT } : {});
    const { job, slurm, build } = setUpSlurm({ fault });
    await expect(build()).rejects.toThrow(/^squeue failed: .*timed out/);
    expect(slurm.seconds).toBeGreaterThan(900);
    expect(slurm.seconds).toBeLessThan(1100);
    expect(job.warnings.at(-1)).toContain('run scancel --name=egsa-');
  });

  test('does not delay an interrupt', async () => {
    const controller = new AbortController();
    const fault = ({ seconds }) => {
      if (seconds > 60) controller.abort('stopped');
      return seconds > 0 ? { error: TIMED_OUT } : {};
    };
    const { slurm, build } = setUpSlurm({ fault });
    await expect(build({ signal: controller.signal })).rejects.toBe('stopped');
    expect(slurm.seconds).toBeLessThan(120);
  });
});

test('the queue of a long build is read every two minutes, and no stage waits for that', async () => {
  const { slurm, expectBuilt } = setUpSlurm({ elementSeconds: 3600 });
  await expectBuilt();
  const hours = slurm.elements.at(-1).endedAt / 3600;
  expect(hours).toBeGreaterThan(2);
  expect(hours % 1).toBe(0);
  expect(slurm.callsOf('squeue').length).toBeLessThan(30 * hours + 25);
  expect(slurm.seconds - 3600 * hours).toBeLessThan(20);
});

describe('a long chain of induced stages', () => {
  /** Also gives the first task of each. */
  async function setUpChain(settings, jobSettings) {
    const tuning = { sliceCount: 2, scheme: 4 };
    const setup = setUpSlurm(settings, { induction: true, tuning, ...jobSettings });
    const { stages } = await planTuned(setup.job.options, setup.job.tuning);
    const induced = stages.filter(({ name }) => name.startsWith('induce-'));
    expect(induced.length).toBeGreaterThan(8);
    return { ...setup, chain: induced.map(({ tasks }) => tasks[0].id) };
  }

  test.each([5, Infinity])('outlives a loss midway, at a limit of %d', async (submitLimit) => {
    const { slurm, chain, expectBuilt, expectEachOnce } = await setUpChain({ submitLimit });
    slurm.fate = firstTimes(1, has(chain[4]), { state: 'NODE_FAIL' });
    await expectBuilt();
    const started = slurm.elements.filter(({ startedAt }) => startedAt >= 0);
    const kept = started.filter(({ state }) => state !== 'NODE_FAIL');
    expect(kept).toHaveLength(started.length - 1);
    expectEachOnce(kept);
  });

  test('is one job if it has many slices but few rows', async () => {
    const skewed = { sequences: [...SEQUENCES, 'A'.repeat(8000)], partitionSize: 2500 };
    const { chain, expectBuilt, startsOf } = await setUpChain({}, skewed);
    await expectBuilt({}, 400);
    expect(new Set(chain.flatMap(startsOf)).size).toBe(1);
  });
});

test.each(['PartitionTimeLimit', 'QOSMaxMemoryPerNode', 'QOSMinCpuNotSatisfied'])(
  'a job that Slurm accepts and cannot start is warned of, once: %s',
  async (reason) => {
    const fate = firstTimes(1, has('sort-0'), { state: 'PENDING', reason });
    const { job, slurm, expectBuilt } = setUpSlurm({ fate });
    slurm.fault = ({ seconds }) => void (seconds > 600 && delete slurm.elements[0].reason);
    await expectBuilt({}, AS_ONE);
    expect(job.warnings).toEqual([expect.stringContaining(`may never start: ${reason}`)]);
  },
);

test.each([
  [
    { state: 'SPECIAL_EXIT', reason: 'JobHeldUser', log: 'egsa: no luck' },
    /held.*SPECIAL_EXIT.*no luck/,
  ],
  [{ reason: 'JobHeldAdmin' }, /is held.*JobHeldAdmin/],
  [{ reason: 'JobHeldUser' }, /is held.*JobHeldUser/],
  [{ reason: 'job requeued in held state' }, /is held.*requeued in held state/],
  [{ reason: 'job_requeued_in_held_state' }, /is held.*requeued_in_held_state/],
  [{ reason: 'InvalidAccount' }, /may never start: InvalidAccount/],
  [{ reason: 'QOSNotAllowed' }, /may never start: QOSNotAllowed/],
  [{ reason: 'DependencyNeverSatisfied' }, /will never start: Dependency/],
  [{ reason: 'PartitionDown' }, /may never start: PartitionDown/],
])('a job that waits for somebody is reported once, and left alone: %j', async (held, words) => {
  const fate = firstTimes(1, has('sort-0'), { state: 'PENDING', ...held });
  const { job, slurm, expectBuilt } = setUpSlurm({ fate });
  slurm.fault = ({ seconds }) => {
    const [element] = slurm.elements;
    if (seconds > 600 && element.reason)
      Object.assign(element, { state: 'PENDING', reason: undefined });
  };
  await expectBuilt({}, AS_ONE);
  expect(job.warnings).toEqual([expect.stringMatching(words)]);
  expect(slurm.elements).toHaveLength(1);
});

describe('a lost element', () => {
  const endsOf = (slurm, state) => slurm.elements.filter((element) => element.state === state);

  test.each([Infinity, 7])(
    'costs no other job its place, at a limit of %d',
    async (submitLimit) => {
      const fate = firstTimes(2, has('sort-1'), { state: 'NODE_FAIL' });
      const { slurm, expectBuilt, expectEachOnce } = setUpSlurm({ fate, submitLimit });
      await expectBuilt();
      const lost = endsOf(slurm, 'NODE_FAIL');
      expect(lost).toHaveLength(2);
      expectEachOnce(slurm.elements.filter((element) => !lost.includes(element)));
    },
  );

  test('is waited for together with the rest of its array, by Slurm alone', async () => {
    const { slurm, expectBuilt, startsOf } = setUpSlurm();
    slurm.fate = firstTimes(1, has('sort-1'), { state: 'NODE_FAIL' });
    const start = slurm.start.bind(slurm);
    slurm.start = (element) => {
      slurm.elementSeconds = has('sort-2')(element) ? 5000 : 1;
      start(element);
    };
    await expectBuilt();
    expect(endsOf(slurm, 'CANCELLED')).toEqual([]);
    expect(startsOf('compare-0').map(({ startedAt }) => startedAt)).toEqual([5000]);
  });

  test.each([
    [
      'forbids changing jobs',
      { fault: ({ args }) => args[0] === 'update' && { error: 'Access/permission denied' } },
    ],
    ['cancels what waits in vain', { killsInvalid: true }],
  ])('has the later jobs submitted again where the site %s', async (_, settings) => {
    const fate = firstTimes(3, has('sort-1'), { state: 'NODE_FAIL' });
    const { job, slurm, expectBuilt } = setUpSlurm({ fate, ...settings });
    await expectBuilt();
    expect(endsOf(slurm, 'CANCELLED')).not.toEqual([]);
    expect(job.warnings).toEqual(Array(3).fill(expect.stringContaining('task sort-1 ')));
  });

  test('that did its tasks, and that Slurm has forgotten, holds nothing up', async () => {
    const fate = firstTimes(1, has('sort-1'), { state: 'TIMEOUT', runs: 1 });
    const { job, expectBuilt } = setUpSlurm({ fate, minJobAge: 0 });
    await expectBuilt();
    expect(job.warnings).toEqual([]);
  });

  test('gets the room of the jobs that wait for it, if there is no other', async () => {
    const { slurm, expectBuilt } = setUpSlurm();
    const lose = firstTimes(1, has('sort-1'), { state: 'NODE_FAIL' });
    slurm.fate = (element) => ((slurm.submitLimit = 2), lose(element));
    await expectBuilt();
  });

  test.each([
    { state: 'PREEMPTED' },
    { state: 'NODE_FAIL' },
    { state: 'TIMEOUT' },
    { state: 'CANCELLED' },
    { state: 'FAILED', log: 'egsa: stopped by SIGTERM: to continue, run the same command again' },
    { state: 'FAILED', log: 'egsa: warning: all is well\nsorting: 10%' },
    { state: 'PENDING', reason: 'launch failed requeued held' },
    { state: 'PENDING', reason: 'JobHoldMaxRequeue' },
    { state: 'PENDING', reason: 'launch failure limit exceeded requeued held' },
  ])('is submitted again, alone: %j', async (fate) => {
    const { job, expectBuilt, startsOf } = setUpSlurm({ fate: firstTimes(3, has('sort-1'), fate) });
    await expectBuilt();
    expect(['sort-0', 'sort-1', 'slice-0'].map((task) => startsOf(task).length)).toEqual([1, 4, 1]);
    expect(job.warnings).toEqual(Array(3).fill(expect.stringMatching(/sort-1 .*it again$/)));
  });

  test('ends the build the fourth time, and the next build resumes', async () => {
    const fate = firstTimes(4, has('sort-1'), { state: 'TIMEOUT' });
    const { job, slurm, build } = setUpSlurm({ fate });
    await expect(build()).rejects.toThrow(/^task sort-1 failed .*TIMEOUT.*\nIt was submitted 4 t/);
    expect(slurm.live).toEqual([]);
    expect((await build()).resumedTasks).toBe(4);
    job.expectComplete();
  });

  test('is submitted for as long as it finishes a task each time', async () => {
    const fate = firstTimes(6, has('sort-0'), { state: 'TIMEOUT', runs: 1 });
    const { slurm, expectBuilt } = setUpSlurm({ fate });
    await expectBuilt({}, AS_ONE);
    expect(slurm.elements).toHaveLength(7);
  });

  test.each([
    [{ state: 'OUT_OF_MEMORY' }, '(OUT_OF_MEMORY)'],
    [{ state: 'FAILED', log: 'egsa: the disk is full\nadvice' }, '(FAILED): the disk is full'],
  ])('is not, if it would fail again: %j', async (fate, words) => {
    const { slurm, build, startsOf } = setUpSlurm({ fate: firstTimes(1, has('sort-1'), fate) });
    await expect(build()).rejects.toThrow(words);
    expect(startsOf('sort-1')).toHaveLength(1);
    expect(slurm.live).toEqual([]);
  });
});

test.each(['scancel', 'squeue'])(
  "a task's failure is reported, though %s then fails",
  async (name) => {
    const { slurm, build } = setUpSlurm();
    slurm.fate = firstTimes(1, has('pack-0'), { state: 'FAILED', log: 'egsa: the disk is full' });
    const start = slurm.start.bind(slurm);
    slurm.start = (element) => {
      slurm.elementSeconds = has('pack-0')(element) ? 1 : 100;
      start(element);
    };
    slurm.fault = ({ command, seconds }) =>
      command === name && seconds > (name === 'squeue' ? 50 : 0) ? { error: TIMED_OUT } : {};
    await expect(build()).rejects.toThrow(/^task pack-0 failed .*the disk is full/);
  },
);

test.each([1, 2, 3, 4])('any mix of faults gives the index: seed %i', async (seed) => {
  const random = seededRandom(seed);
  const losses = new Map();
  const { expectBuilt } = setUpSlurm({
    submitLimit: 2 * seed,
    minJobAge: seed % 2 ? 2 : 300,
    elementSeconds: seed,
    fault: () => (random(10) < 3 ? { error: TIMED_OUT, granted: random(2) === 0 } : {}),
    fate: ({ tasks: [task] }) => {
      if (random(10) >= 3 || losses.get(task) === 2) return undefined;
      losses.set(task, (losses.get(task) ?? 0) + 1);
      return { state: 'NODE_FAIL', runs: random(2) };
    },
  });
  await expectBuilt();
});

describe('the memory of an element', () => {
  test.each([
    ['256M', '--mem=384M'],
    ['4G', '--mem=5120M'],
  ])('is more than the cap of %s', async (memory, option) => {
    const { slurm, expectBuilt } = setUpSlurm();
    await expectBuilt({ memory }, AS_ONE);
    const calls = slurm.calls.filter(({ command }) => command === 'sbatch');
    expect(calls.map((call) => optionOf(call, '--mem'))).toEqual([option, option]);
  });

  test("is the cap alone where the partition's limit leaves no more", async () => {
    const { job, slurm, expectBuilt } = setUpSlurm({ partition: 'MaxMemPerNode=300' });
    await expectBuilt({}, AS_ONE);
    expect(optionOf(slurm.callsOf('sbatch')[0], '--mem')).toBe('--mem=256M');
    expect(job.warnings).toEqual([expect.stringContaining('no room for the file cache')]);
  });

  test.each([[[]], [['--mem=none']]])(
    'is left to a site that forbids --mem, given %j',
    async (sbatchArgs) => {
      const error = 'sbatch: error: memory goes by the core here\nsbatch: error: Unspecified error';
      const fault = ({ args }) => (args.some((arg) => arg.startsWith('--mem')) ? { error } : {});
      const { job, slurm, expectBuilt } = setUpSlurm({ fault });
      await expectBuilt({ sbatchArgs }, AS_ONE);
      const isAsked = sbatchArgs.length > 0;
      expect(slurm.calls.some((call) => call.error)).toBe(!isAsked);
      expect(job.warnings).toEqual(
        isAsked ? [] : [expect.stringMatching(/without --mem.*by the core/)],
      );
    },
  );

  test.each([
    [['--mem=none', '-c2'], { partition: 'DefMemPerCPU=128' }],
    [['--mem=none'], { partition: 'DefMemPerNode=256' }],
    [['--mem=256']],
    [['--mem', '262144K']],
    [['--mem-per-cpu=128M', '-c', '2']],
    [[], { partition: 'MaxMemPerNode=256' }],
  ])(
    'bounds the default cap, if it is given as %j or by the partition',
    async (sbatchArgs, settings) => {
      const { job, slurm, build } = setUpSlurm(settings);
      const changes = { memory: undefined, partitionSize: 8_000_000, sbatchArgs };
      fs.writeFileSync(job.path('in.fa'), `>a\n${'ACGT'.repeat(2_000_000)}\n`);
      await expect(build(changes)).rejects.toThrow(/needs --memory .* and has 128(\.0)? ?M/);
      expect(slurm.elements).toEqual([]);
    },
  );
});

test('no variable sends the jobs to another cluster', async () => {
  vi.stubEnv('SLURM_CLUSTERS', 'other');
  const { job, slurm, expectBuilt } = setUpSlurm();
  await expectBuilt({}, AS_ONE);
  expect(slurm.calls.filter(({ env }) => 'SLURM_CLUSTERS' in env).length).toBe(0);
  expect(job.warnings).toEqual([expect.stringContaining('SLURM_CLUSTERS is ignored')]);
});

test('a reserved option is refused in any spelling, and its neighbours are not', async () => {
  const { build, expectBuilt } = setUpSlurm();
  for (const arg of ['-Mother', '-HM', '--clusters=other', '--cluster', '--clust=a', '--arr=1']) {
    await expect(build({ sbatchArgs: [arg] })).rejects.toThrow(`cannot take ${arg}`);
  }
  const sbatchArgs = ['--cluster-constraint=a', '--wait-all-nodes=1', '-AM'];
  await expectBuilt({ sbatchArgs }, AS_ONE);
});

test.each(['-Q', '--quiet', '-OQ'])("%s does not cost the jobs' ids", async (arg) => {
  const { job, slurm, expectBuilt } = setUpSlurm();
  await expectBuilt({ sbatchArgs: [arg] }, AS_ONE);
  expect(job.warnings).toEqual([]);
  expect(slurm.callsOf('sbatch')[0].args.includes('-O')).toBe(arg === '-OQ');
});

test.each(['-V', '--help', '--usage'])('%s, which submits nothing, is refused', async (arg) => {
  await expect(setUpSlurm().build({ sbatchArgs: [arg] })).rejects.toThrow(`cannot take ${arg}`);
});
