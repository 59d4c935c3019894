import fs from 'node:fs';
import { describe, expect, test, vi } from 'vitest';
import { planTuned } from '../../src/builder/plan-job.js';
import { finishJob, runJobTasks, verify } from '../../src/index.js';
import { skipDiskSyncs } from '../support/no-sync.js';
import { encodeRows, naiveRows } from '../support/oracle.js';
import { seededRandom } from '../support/random.js';
import { DiskModel } from './disk-model.js';
import { INDEX_FILES, randomSequences, setUp } from './support.js';

skipDiskSyncs();

const widthsOf = (sequence, offset, lcp) => ({ sequence, offset, lcp });
const NARROW = widthsOf(8, 8, 1);
const WIDE = widthsOf(8, 8, 2);

// Only suffixes of the run of C have an LCP past 255, and their slice is not the first.
const withRun = (length) => [...randomSequences(3, 4, length), `${'C'.repeat(300)}A`];
const LARGE = withRun(12_000);
const ROWS = naiveRows(LARGE);

/** A job that has failed after it wrote rows, and deleted the runs that they came from. */
async function setUpFailed(changes = {}) {
  const job = setUp({ sequences: LARGE, widths: NARROW, tuning: { sliceCount: 2 }, ...changes });
  await expect(job.build()).rejects.toMatchObject({
    code: 'limit',
    message: expect.stringMatching(/^the lcp \d+ needs a width of 2.*\n.*finished tasks are kept/),
  });
  expect(job.jobFiles(/^slice.*done$/)).not.toEqual([]);
  return { ...job, doneCount: job.jobFiles(/\.done$/).length };
}

function expectRows({ path }, rows, widths, where) {
  expect(fs.readdirSync(path('index')).sort(), where).toEqual(INDEX_FILES);
  const bytes = fs.readFileSync(path('index', 'index.gesa'));
  expect(bytes.equals(encodeRows(rows, widths)), where).toBe(true);
}

describe('a job whose LCP width is too narrow', () => {
  test.each([
    [WIDE, WIDE],
    [widthsOf(7, 8, 2), widthsOf(7, 8, 2)],
    [widthsOf(8, 8, 8), widthsOf(8, 8, 8)],
    ['auto', widthsOf(1, 2, 2)],
    [undefined, widthsOf(4, 4, 4)],
  ])('resumes with %o, and does no task again', async (widths, chosen) => {
    const job = await setUpFailed();
    expect((await job.build({ widths })).resumedTasks).toBe(job.doneCount);
    expectRows(job, ROWS, chosen);
    expect(job.warnings).toEqual([]);
    expect((await verify(job.path('index'))).widths).toEqual(chosen);
    expect((await job.build({ widths })).alreadyComplete).toBe(true);
  });

  test('resumes if it was forced, and while its temporary files move', async () => {
    const job = await setUpFailed({ force: true });
    const stats = await job.build({ widths: WIDE, tmpDirs: [job.path('elsewhere')] });
    expect(stats.resumedTasks).toBe(job.doneCount);
    expectRows(job, ROWS, WIDE);
  });

  test('resumes as one task too', async () => {
    const job = setUp({ sequences: LARGE, widths: NARROW, partitionSize: undefined });
    await expect(job.build()).rejects.toThrow(/needs a width of 2/);
    await job.build({ widths: 'auto' });
    expectRows(job, ROWS, widthsOf(1, 2, 2));
  });

  test('resumes under another scheduler', async () => {
    const job = await setUpFailed();
    const { stages } = await planTuned({ ...job.options, widths: WIDE }, job.tuning);
    const ran = [];
    for (const { name } of stages)
      ran.push(...(await runJobTasks(job.path('index'), { stage: name })));
    expect(ran.filter((id) => !id.startsWith('slice'))).toEqual([]);
    await finishJob(job.path('index'));
    expectRows(job, ROWS, WIDE);
  });

  test('stays as it is after other changes, a full disk and an abort', async () => {
    const job = await setUpFailed();
    await expect(job.build()).rejects.toThrow(/needs a width of 2/);
    await expect(job.build({ widths: widthsOf(4, 4, 1) })).rejects.toThrow(/--widths was 8,8,1/);
    await expect(job.build({ widths: widthsOf(1, 1, 2) })).rejects.toThrow(/the offset 12000/);
    await expect(job.build({ widths: WIDE, keepCase: true })).rejects.toThrow(/--keep-case/);
    const full = { blocks: 9, bavail: 1, bsize: 512, frsize: 512 };
    vi.spyOn(fs, 'statfsSync').mockReturnValueOnce(full);
    await expect(job.build({ widths: WIDE })).rejects.toThrow(/has 512 B free/);
    const signal = new AbortController().signal;
    signal.throwIfAborted = () => {
      if (fs.existsSync(job.jobFile('widened'))) throw 'stopped';
    };
    await expect(job.build({ widths: WIDE, signal })).rejects.toBe('stopped');
    expect(job.jobFiles(/widened/)).toEqual([]);
    expect((await job.build({ widths: WIDE })).resumedTasks).toBe(job.doneCount);
  });

  test.each(['none', 'some'])('survives a power cut while it is widened: %s', async (kept) => {
    const sequences = withRun(1000);
    const rows = naiveRows(sequences);
    const job = await setUpFailed({ sequences, partitionSize: 2500 });
    // Rows of the same size, which only the checkpoints tell from the old ones.
    const widths = widthsOf(7, 8, 2);
    const disk = new DiskModel(job.root);
    await disk.record(() => job.build({ widths }));
    const isWidened = ({ from, to }) => (from ?? to)?.name === 'widened';
    const [first, last] = disk.changes.filter(isWidened).map(({ step }) => step);
    const steps = new Set(disk.changes.flatMap(({ step, safeAt }) => [step, safeAt]));
    const during = [...steps].filter((step) => step >= first && step <= last);
    expect(during.length).toBeGreaterThan(20);
    for (const step of during) {
      const random = seededRandom(step);
      disk.crash(step, () => kept === 'some' && random(2));
      expect((await job.build({ widths })).resumedTasks, `step ${step}`).toBe(job.doneCount);
      expectRows(job, rows, widths, `step ${step}`);
    }
  });
});
