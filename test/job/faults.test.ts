import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { openIndex } from '../../src/index.js';
import { skipDiskSyncs } from '../support/no-sync.js';
import { encodeRows, naiveRows } from '../support/oracle.js';
import { seededRandom } from '../support/random.js';
import { DiskModel } from './disk-model.js';
import { INDEX_FILES, intercept, randomSequences, setUp, systemError, toFasta } from './support.js';

skipDiskSyncs();

// Two partitions, and slices both compared and induced. At 25 bytes a row, one has a whole block.
// Their ties take a shared round and a few more, and one is spilled.
const sequences = randomSequences(2, 2, 3950, 'AAAC').map((text) => text + 'A'.repeat(50));
const tuning = { sliceCount: 1, roundCount: 1, thresholds: { tieCapacity: 12 } };
const widths = { sequence: 8, offset: 8, lcp: 8 };
const SMALL = { sequences, widths, partitionSize: 4001, tuning };
// A dictionary of two partitions, with no induction and no shared round, and two tasks that expand it.
const BY_PHRASES = {
  ...SMALL,
  phraseLength: 40,
  partitionSize: 6000,
  induction: false,
  tuning: { sliceCount: 1, roundCount: 0, phrases: { windowLength: 8, rowsPerTask: 5500 } },
};
const JOBS = { plainly: SMALL, 'by phrases': BY_PHRASES };
const EXPECTED = encodeRows(naiveRows(sequences), widths);
const OLD = ['GATTACA'];

function expectIndex({ path }, rows, text, where) {
  const read = (name) => fs.readFileSync(path('index', name));
  expect(read('index.gesa').equals(rows), where).toBe(true);
  expect(read('text.bin').toString(), where).toBe(text.map((one) => `${one}\0`).join(''));
}

/** Resumes, and checks that the right index is all that is left. */
async function expectResumes(job, changes, where) {
  const stats = await job.build(changes).catch((error) => expect.fail(`${where}: ${error.stack}`));
  expectIndex(job, EXPECTED, sequences, where);
  expect(fs.readdirSync(job.path('index')).sort(), where).toEqual(INDEX_FILES);
  expect(JSON.parse(fs.readFileSync(job.path('index', 'manifest.json'))).rowCount).toBe(8002);
  for (const tmpDir of changes.tmpDirs ?? []) expect(fs.readdirSync(tmpDir), where).toEqual([]);
  return stats;
}

async function addOldIndex(job) {
  fs.writeFileSync(job.path('old.fa'), toFasta(OLD));
  await job.build({ input: job.path('old.fa'), widths: undefined });
}

describe('a power cut after each file operation', () => {
  /** Crashes that differ only by reads leave the same disk, so one of them stands for all. */
  function* crashes(disk, survivors) {
    const steps = disk.changes.flatMap(({ step, safeAt }) => [step, safeAt ?? 0]);
    for (const step of [...new Set(steps)].sort((a, b) => a - b)) {
      const random = seededRandom(step + 1);
      const survives = {
        none: () => false,
        some: () => random(2),
      }[survivors];
      disk.crash(step, survives);
      yield `step ${step} of ${disk.steps}`;
    }
  }

  // The tasks: the packing, two sorts, the tournament, a round's two, the rest and five slices. By
  // phrases: one task for the tournament and all rounds, three slices, and then the tables and two that expand.
  test.each([
    ['plainly', 'none', 12],
    ['plainly', 'some', 12],
    ['by phrases', 'none', 10],
    ['by phrases', 'some', 10],
  ])('%s, with unsynced changes kept: %s', async (way, survivors, taskCount) => {
    const job = setUp(JOBS[way]);
    const disk = new DiskModel(job.root);
    await disk.record(job.build);
    let mostResumed = 0;
    let where, stats;
    for (where of crashes(disk, survivors)) {
      const has = (name) => fs.existsSync(job.path('index', name));
      if (has('manifest.json')) expectIndex(job, EXPECTED, sequences, where);
      const doneCount = has('.egsa-job/job.json') ? job.jobFiles(/\.done$/).length : 0;
      const isPublishing = has('.egsa-job/publishing.json');
      job.warnings.length = 0;
      stats = await expectResumes(job, {}, where);
      if (isPublishing) expect(stats.alreadyComplete, where).toBe(true);
      if (doneCount === 0 || isPublishing) continue;
      // A checkpoint that outlived its data would be noticed, and cost work.
      expect(stats.resumedTasks, where).toBeGreaterThanOrEqual(doneCount);
      expect(job.warnings, where).toEqual([]);
      mostResumed = Math.max(mostResumed, stats.resumedTasks);
    }
    expect(mostResumed).toBe(taskCount);
    expect(stats.alreadyComplete).toBe(true);
  });

  test('an old manifest never outlives a file of its index', async () => {
    const job = setUp(SMALL);
    await addOldIndex(job);
    const disk = new DiskModel(job.root);
    await disk.record(() => job.build({ force: true }));
    const isRemoval = ({ from, to }) => from && !to && INDEX_FILES.includes(from.name);
    const removals = disk.changes.filter(isRemoval);
    expect(removals).toHaveLength(INDEX_FILES.length);
    for (const { step } of removals) {
      disk.crash(step, ({ from }) => from?.name !== 'manifest.json');
      if (fs.existsSync(job.path('index', 'manifest.json')))
        (await openIndex(job.path('index'))).close();
    }
  });

  test('with --force and --tmp-dir', async () => {
    const job = setUp(SMALL);
    await addOldIndex(job);
    const changes = { force: true, tmpDirs: [job.path('a'), job.path('b')] };
    const disk = new DiskModel(job.root);
    await disk.record(() => job.build(changes));
    const seen = new Set();
    for (const where of crashes(disk, 'some')) {
      if (fs.existsSync(job.path('index', 'manifest.json'))) {
        const index = await openIndex(job.path('index'));
        index.close();
        seen.add(index.info.rows);
        if (index.info.rows === 8) expectIndex(job, encodeRows(naiveRows(OLD)), OLD, where);
        else expectIndex(job, EXPECTED, sequences, where);
      } else {
        // The old index goes only once the new one needs nothing but renames.
        expect(fs.existsSync(job.jobFile('replacing.json')), where).toBe(true);
      }
      await expectResumes(job, changes, where);
    }
    expect([...seen]).toEqual([8, 8002]);
  });
});

describe('an error from each file operation', () => {
  const WORDS = { ENOSPC: 'the disk is full', EIO: 'the device reported an I/O error' };
  const FILLS = ['open', 'write', 'writeInBackground', 'sync', 'close', 'rename', 'mkdir'];

  // A full disk stays full, and an I/O error comes once.
  const CASES = Object.keys(JOBS).flatMap((way) => Object.keys(WORDS).map((code) => [code, way]));
  test.each(CASES)('%s, %s', { timeout: 400_000 }, async (code, way) => {
    const job = setUp(JOBS[way]);
    let failures = 0;
    for (let target = 1; ; target++) {
      fs.rmSync(job.path('index'), { recursive: true, force: true });
      let count = 0;
      const undo = intercept((name, args, proceed) => {
        if (code === 'ENOSPC' && !FILLS.includes(name)) return proceed(...args);
        const staysFull = code === 'ENOSPC' && count >= target && name.startsWith('write');
        if (++count !== target && !staysFull) return proceed(...args);
        if (name === 'close') proceed(...args);
        throw systemError(code);
      });
      const error = await job.build().then(
        () => undefined,
        (reason) => reason,
      );
      undo();
      const where = `operation ${target}`;
      if (count < target) break;
      if (error) {
        failures++;
        expect(error, where).toMatchObject({ name: 'EgsaError', code: 'io' });
        expect(error.message, where).toContain(WORDS[code]);
      }
      const hasJob = fs.existsSync(job.jobFile('job.json'));
      const doneCount = hasJob ? job.jobFiles(/\.done$/).length : 0;
      if (doneCount > 0) expect(error.message, where).toContain('run the same command again');
      expect((await expectResumes(job, {}, where)).resumedTasks, where).toBe(doneCount);
    }
    expect(failures).toBeGreaterThan(200);
  });
});

test.each(Object.keys(JOBS))('short writes and reads are completed, %s', async (way) => {
  const job = setUp(JOBS[way]);
  intercept((name, args, proceed) => {
    if (name === 'write' || name === 'read') args[3] = Math.ceil(args[3] / 2);
    return proceed(...args);
  });
  await expectResumes(job, {}, 'short');
});

test('a write that takes nothing is an error, and the job resumes', async () => {
  const job = setUp(SMALL);
  const undo = intercept((name, args, proceed) =>
    name === 'write' && fs.existsSync(job.jobFile('sort-1.done')) ? 0 : proceed(...args),
  );
  await expect(job.build()).rejects.toThrow(/accepts no more data\n.*same command again/);
  undo();
  expect((await expectResumes(job, {}, 'resumed')).resumedTasks).toBeGreaterThan(0);
});
