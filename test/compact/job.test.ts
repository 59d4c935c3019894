// `build --compact` and `expand` as jobs: what they choose, how they resume, and what they replace.
import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { expandTuned } from '../../src/builder/expand.js';
import { planTuned } from '../../src/builder/plan-job.js';
import { runTuned } from '../../src/cluster/run-tasks.js';
import { build, estimateBuild, finishJob, openIndex } from '../../src/index.js';
import { DiskModel } from '../job/disk-model.js';
import { RELATED, flipByte, intercept, randomSequences, setUp, toFasta } from '../job/support.js';
import { egsa } from '../support/cli.js';
import { mutate } from '../support/collections.js';
import { skipDiskSyncs } from '../support/no-sync.js';
import { naiveRows } from '../support/oracle.js';
import { seededRandom } from '../support/random.js';
import { contentOf, expectCompact, manifestOf } from './support.js';

skipDiskSyncs();

const ROWS = naiveRows(RELATED);

function setUpCompact(changes = {}) {
  const tuning = { keepsCheckpoints: true, phrases: { rowsPerTask: 11_000 } };
  const job = setUp({
    sequences: RELATED,
    compact: true,
    phraseLength: 20,
    partitionSize: 6000,
    tuning,
    ...changes,
  });
  return {
    ...job,
    expectCompact: () => expectCompact(job.path('index'), RELATED, ROWS),
    expand: (options = {}) =>
      expandTuned(
        job.path('index'),
        { output: job.path('full'), onWarning: job.options.onWarning, ...options },
        job.tuning,
      ),
  };
}

/** Each state that a power cut can leave, once `work` has begun to publish. */
async function* cutsWhilePublishing(job, work) {
  const disk = new DiskModel(job.root);
  await disk.record(work);
  const first = disk.changes.find(({ step, to }) => step > 0 && to?.name === 'manifest.json').step;
  const steps = new Set(disk.changes.flatMap(({ step, safeAt }) => [step, safeAt ?? 0]));
  for (const step of [...steps].filter((step) => step >= first)) {
    const random = seededRandom(step + 1);
    disk.crash(step, () => random(2));
    yield step;
  }
}

describe('a compact build', () => {
  test('runs stage by stage, and ends in measuring', async () => {
    const job = setUpCompact();
    const { stages } = await planTuned(job.options, job.tuning);
    expect(stages.slice(-2).map(({ name, tasks }) => [name, tasks.length])).toEqual([
      ['tables', 1],
      ['measure', 4],
    ]);
    for (const { name: stage } of stages) {
      for (const index of [1, 0])
        await runTuned(job.path('index'), { stage, share: { index, count: 2 } }, job.tuning);
    }
    await finishJob(job.path('index'));
    await job.expectCompact();
  });

  test.each(['sort-0', 'tables-0', 'measure-1'])(
    'resumes after %s, and is then complete',
    async (task) => {
      const job = setUpCompact();
      await job.stopAfter(task);
      const doneCount = job.jobFiles(/\.done$/).length;
      expect(await job.build()).toMatchObject({ compact: true, resumedTasks: doneCount });
      expect(await job.build()).toMatchObject({ compact: true, alreadyComplete: true });
      expect(job.warnings).toEqual([]);
      await job.expectCompact();
    },
  );

  test('makes damaged tables again, even once nothing else needs them', async () => {
    const job = setUpCompact();
    await job.stopAfter('measure-3');
    flipByte(job.jobFile('tables.partial'));
    await job.build();
    expect(job.warnings).toEqual([expect.stringMatching(/tables.partial .*missing or damaged/)]);
    await job.expectCompact();
  });

  test('keeps its tasks when its LCPs need a wider field', async () => {
    const job = setUpCompact({ widths: { sequence: 1, offset: 2, lcp: 1 } });
    await expect(job.build()).rejects.toThrow(/needs a width of 2/);
    const doneCount = job.jobFiles(/\.done$/).length;
    expect((await job.build({ widths: 'auto' })).resumedTasks).toBe(doneCount);
    await job.expectCompact();
  });

  test('is not taken for a full one, and either replaces the other whole', async () => {
    const job = setUpCompact();
    await job.build();
    await expect(job.build({ compact: false })).rejects.toThrow(
      '--compact was given and is now not given',
    );
    await job.build({ compact: false, force: true });
    job.expectComplete();
    await job.build({ force: true });
    await job.expectCompact();
  });

  test.each([true, false])(
    'survives a power cut while it replaces the other format (compact: %s)',
    async (compact) => {
      const job = setUpCompact();
      await job.build({ compact: !compact });
      const replace = () => job.build({ compact, force: true });
      let count = 0;
      for await (const step of cutsWhilePublishing(job, replace)) {
        if (fs.existsSync(job.path('index', 'manifest.json'))) {
          expect(contentOf(job.path('index')).rows.equals(job.expected), `step ${step}`).toBe(true);
        }
        await replace();
        await (compact ? job.expectCompact() : job.expectComplete());
        count++;
      }
      expect(count).toBeGreaterThan(10);
    },
  );

  test('takes a compact index as its input, with its case and its headers', async () => {
    const job = setUpCompact();
    const fasta = toFasta(RELATED).replace('>s1', '>s1 second').replace('ACG', 'acg');
    fs.writeFileSync(job.path('in.fa'), fasta);
    await job.build({ bothStrands: true });
    expect(await job.build({ input: job.path('index'), output: job.path('again') })).toMatchObject({
      compact: true,
    });
    await expectCompact(job.path('again'), RELATED, ROWS);
    expect(egsa(['extract', job.path('again'), '--as-input']).stdout).toBe(fasta);
  });
});

describe('the choice', () => {
  const [GENOME] = randomSequences(3, 1, 100_000);
  const PANGENOME = Array.from({ length: 30 }, (_, seed) => ({
    seq: mutate(seededRandom(seed + 1), GENOME, 2000),
  }));

  test('a pangenome takes a fraction of the disk, within what the dry run says', async () => {
    const { path } = setUp();
    const options = { input: PANGENOME, compact: true, memory: '128M' };
    const estimate = await estimateBuild(options);
    await build({ ...options, output: path('index') });
    const index = await openIndex(path('index'));
    index.close();
    const { sizes, rows, leastMemoryBytes } = index.info;
    const onDisk = fs
      .readdirSync(path('index'))
      .filter((name) => name !== 'manifest.json')
      .reduce((sum, name) => sum + fs.statSync(path('index', name)).size, 0);
    expect([sizes.total, leastMemoryBytes]).toEqual([onDisk, 128 << 20]);
    expect(sizes.total).toBeLessThan(2 * rows);
    expect(estimate.compact).toBe(true);
    expect(estimate.indexBytes).toBeGreaterThan(sizes.total);
    expect(estimate.indexBytes).toBeLessThan(2 * sizes.total);
  });

  test.each([undefined, 4])(
    'where it would not be smaller, it says so and writes the full one (length %s)',
    async (phraseLength) => {
      const sequences = randomSequences(1, 2000, 8);
      const job = setUp({ sequences, compact: true, phraseLength, widths: 'auto' });
      expect(await estimateBuild(job.options)).toMatchObject({ compact: false });
      expect(await job.build()).toMatchObject({ compact: false });
      expect(await job.build()).toMatchObject({ compact: false, alreadyComplete: true });
      expect(await job.build({ compact: false })).toMatchObject({ alreadyComplete: true });
      expect(job.warnings).toEqual(
        Array(2).fill(expect.stringContaining('the full one, which is written instead')),
      );
      expect(manifestOf(job.path('index')).formatVersion).toBe(1);
    },
  );

  test('it cannot do without phrases', async () => {
    await expect(setUp().build({ compact: true, phrases: false })).rejects.toMatchObject({
      code: 'usage',
    });
  });
});

describe('expand', () => {
  async function stopExpanding(job, task) {
    const controller = new AbortController();
    const undo = intercept((name, args, proceed) => {
      if (name === 'rename' && args[1].endsWith(`${task}.done`)) controller.abort('stopped');
      return proceed(...args);
    });
    await expect(job.expand({ signal: controller.signal })).rejects.toBe('stopped');
    undo();
  }

  test('writes what a build does, which a build then knows as its own', async () => {
    const job = setUpCompact({ bothStrands: true, widths: 'auto' });
    await job.build();
    await job.build({ compact: false, output: job.path('built') });
    expect(egsa(['expand', job.path('index'), '-o', job.path('full')]).status).toBe(0);
    const [built, full] = ['built', 'full'].map((name) => ({
      ...manifestOf(job.path(name)),
      seconds: 0,
    }));
    expect(full).toEqual(built);
    for (const name of fs
      .readdirSync(job.path('built'))
      .filter((name) => name !== 'manifest.json')) {
      expect(
        fs.readFileSync(job.path('full', name)).equals(fs.readFileSync(job.path('built', name))),
        name,
      ).toBe(true);
    }
    expect(await job.build({ compact: false, output: job.path('full') })).toMatchObject({
      alreadyComplete: true,
    });
    expect(await job.expand()).toMatchObject({ alreadyComplete: true });
  });

  test('resumes, even from another compact index of the same input', async () => {
    const job = setUpCompact();
    await job.build();
    await stopExpanding(job, 'expand-1');
    await job.build({ phraseLength: 30, force: true });
    expect((await job.expand()).resumedTasks).toBeGreaterThanOrEqual(2);
    job.expectComplete(job.path('full'));
  });

  test('is what `job finish` advises, if it was stopped', async () => {
    const job = setUpCompact();
    await job.build();
    await stopExpanding(job, 'expand-0');
    await expect(finishJob(job.path('full'))).rejects.toThrow('the same egsa expand command again');
  });

  test('and a build take over from each other, with a warning', async () => {
    const job = setUpCompact();
    const full = { compact: false, output: job.path('full') };
    await job.build();
    await job.stopAfter('sort-0', full);
    await stopExpanding(job, 'expand-0');
    await job.build(full);
    expect(job.warnings).toEqual([
      expect.stringContaining('expanding instead'),
      expect.stringContaining('building instead'),
    ]);
    job.expectComplete(job.path('full'));
  });

  test('refuses a full index, its own folder, and the index of other input', async () => {
    const job = setUpCompact();
    await job.build();
    await job.build({ output: job.path('full'), compact: false, maxSequences: 2 });
    await expect(job.expand({ output: job.path('index'), force: true })).rejects.toThrow(
      'in place',
    );
    await expect(job.expand()).rejects.toThrow('--force');
    await expect(expandTuned(job.path('full'), { output: job.path('x') }, {})).rejects.toThrow(
      'a full index already',
    );
    await job.expectCompact();
  });
});
