import fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { discardJob, jobStatus, verify } from '../../src/index.js';
import { skipDiskSyncs } from '../support/no-sync.js';
import {
  RELATED,
  ROUNDS,
  INDEX_FILES,
  flipByte,
  intercept,
  randomSequences,
  setUp,
  snapshot,
  systemError,
  toFasta,
} from './support.js';

skipDiskSyncs();

const doneTasks = (job) => job.jobFiles(/\.done$/).map((name) => name.slice(0, -5));
const OTHER = toFasta(['GATTACA']);

describe('a resume', () => {
  test.each(['sort-1', 'slice-4'])('goes on after %s, without reading the input', async (task) => {
    const job = setUp();
    await job.stopAfter(task);
    const done = doneTasks(job);
    expect(done).toContain(task);
    expect(await jobStatus(job.path('index'))).toMatchObject({
      state: 'planned',
      tasksDone: done.length,
      rows: 40_008,
      processes: [],
    });
    const phases = new Set();
    const stats = await job.build({
      threads: 1,
      memory: '128M',
      onProgress: ({ phase }) => phases.add(phase),
    });
    expect(stats).toMatchObject({ resumedTasks: done.length, alreadyComplete: false });
    expect([...phases]).not.toContain('ingest');
    expect(job.warnings).toEqual([]);
    job.expectComplete();
    await verify(job.path('index'));
  });

  const lastRun = (job) =>
    job.jobFile(
      job
        .jobFiles(/^runs-2-/)
        .sort()
        .at(-1),
    );
  const firstRows = (job) => flipByte(job.jobFile('rows.partial'), 70_000);
  test.each([
    ['a damaged run', (job) => flipByte(lastRun(job)), 1],
    ['a missing run', (job) => fs.rmSync(lastRun(job)), 1],
    ['a truncated run', (job) => fs.truncateSync(lastRun(job), 10), 1],
    ['a damaged checkpoint', (job) => flipByte(job.jobFile('sort-0.done')), 1],
    ['a damaged text', (job) => flipByte(job.jobFile('text.bin')), 0],
    ['missing names', (job) => fs.rmSync(job.jobFile('names.txt')), 0],
    ['rows that are too long', (job) => fs.truncateSync(job.jobFile('rows.partial'), 1 << 20), 0],
    ['damaged edges', (job) => flipByte(job.jobFile('edges-0')), 1],
    ['a damaged queue', (job) => flipByte(job.jobFile('queues-0')), 1],
    ['damaged rows', firstRows, undefined],
    ['missing rows', (job) => fs.rmSync(job.jobFile('rows.partial')), undefined],
  ])('redoes only what %s needs', async (_, harm, redoneCount) => {
    // One band, so that no run is gone yet.
    const job = setUp({ tuning: { sliceCount: 2 } });
    await job.stopAfter('slice-4');
    const doneCount = doneTasks(job).length;
    harm(job);
    const { resumedTasks } = await job.build();
    if (redoneCount === undefined) expect(resumedTasks).toBeLessThan(doneCount);
    else expect(resumedTasks).toBe(doneCount - redoneCount);
    job.expectComplete();
    await verify(job.path('index'));
  });

  test.each(['compare-1', 'answer-1-0', 'split-1-1', 'answer-2-1', 'settle-0'])(
    'goes on within the rounds, after %s',
    async (task) => {
      const job = setUp({ sequences: RELATED, tuning: ROUNDS });
      await job.stopAfter(task);
      const doneCount = doneTasks(job).length;
      expect((await job.build({ threads: 1, memory: '128M' })).resumedTasks).toBe(doneCount);
      job.expectComplete();
    },
  );

  // The packed text has no inputs. Those of a round's files are gone, back to the runs' keys.
  test.each([
    ['packed-text', (doneCount) => doneCount - 1],
    ['requests-1-0', () => 1],
    ['order-0-1', () => 1],
  ])('within the rounds, makes a damaged %s again', async (name, keptOf) => {
    const job = setUp({ sequences: RELATED, tuning: ROUNDS });
    await job.stopAfter('split-1-1');
    const doneCount = doneTasks(job).length;
    flipByte(job.jobFile(name));
    const { resumedTasks } = await job.build();
    expect(resumedTasks).toBeLessThan(doneCount);
    expect(resumedTasks).toBeGreaterThanOrEqual(keptOf(doneCount));
    expect(job.warnings).toEqual([expect.stringMatching(`${name} .*missing or damaged`)]);
    job.expectComplete();
  });

  test('sorts again for a slice whose runs are gone', async () => {
    const job = setUp();
    await job.stopAfter('slice-8');
    const doneCount = doneTasks(job).length;
    flipByte(job.jobFile('edges-0'));
    expect((await job.build()).resumedTasks).toBe(doneCount - 1 - 4);
    job.expectComplete();
  });

  test('removes drafts and what a redone task makes in vain, and counts the rest', async () => {
    const job = setUp();
    await job.stopAfter('slice-8');
    expect(job.jobFiles(/band-0$/)).toEqual([]);
    const run = lastRun(job);
    flipByte(run);
    fs.writeFileSync(job.jobFile('queues-9.x.draft'), 'stale');
    fs.writeFileSync(job.jobFile('runs-0-band-0'), 'came back');
    let [peakBytes, atEnd] = [0, undefined];
    intercept((name, args, proceed) => {
      if (name === 'open' && args[0].endsWith('manifest.json'))
        atEnd = job.jobFiles(/^(runs|queues|packed|order|ties|requests|answers)/);
      if (name === 'sync') {
        const names = job.jobFiles(/^(runs|queues|packed|order|ties|requests|answers)[^.]*$/);
        const bytes = names.reduce((sum, one) => sum + fs.statSync(job.jobFile(one)).size, 0);
        peakBytes = Math.max(peakBytes, bytes);
      }
      return proceed(...args);
    });
    const stats = await job.build();
    expect(job.warnings).toEqual([
      `${run} is missing or damaged: 1 of the finished tasks must be done again`,
    ]);
    expect(atEnd).toEqual([]);
    expect(stats.peakTemporaryBytes).toBe(peakBytes);
    job.expectComplete();
  });

  test('plans again, from the stored text, if the plan needs more memory than there is', async () => {
    const job = setUp({ partitionSize: undefined, tuning: { sliceCount: undefined } });
    fs.writeFileSync(job.path('in.fa'), toFasta(['A'.repeat(6_000_000)]));
    const undo = intercept((name, args, proceed) => {
      if (name === 'open' && args[0].includes('edges')) throw systemError('ENOSPC');
      return proceed(...args);
    });
    await expect(job.build({ partitionSize: '6M' })).rejects.toThrow('disk is full');
    undo();
    const before = snapshot(job.jobFile('locks'));
    await expect(job.build({ partitionSize: '6M', memory: '128M' })).rejects.toThrow(
      /needs --memory/,
    );
    expect(snapshot(job.jobFile('locks'))).toEqual(before);
    const phases = new Set();
    const smaller = { memory: '128M', partitionSize: '400K' };
    await job.stopAfter('pack-0', { ...smaller, onProgress: ({ phase }) => phases.add(phase) });
    expect(job.warnings).toEqual([expect.stringContaining('planned for more memory')]);
    expect([...phases]).not.toContain('ingest');
    expect((await job.build(smaller)).resumedTasks).toBeGreaterThan(0);
    await verify(job.path('index'));
  });

  test('has no checkpoints to go on from if the job is a short one, in the usual partitions', async () => {
    const job = setUp({ partitionSize: undefined });
    fs.writeFileSync(job.path('in.fa'), toFasta(randomSequences(3, 2, 1_700_000)));
    const undo = intercept((name, args, proceed) => {
      if (name === 'open' && args[0].includes('edges')) throw systemError('ENOSPC');
      return proceed(...args);
    });
    await expect(job.build()).rejects.toThrow('disk is full');
    undo();
    expect(job.jobFiles(/\.done$/)).toEqual([]);
    const stats = await job.build();
    expect(stats.partitions).toBeGreaterThan(1);
    expect(stats.resumedTasks).toBe(0);
    await verify(job.path('index'));
  });

  test('keeps its method, and says so', async () => {
    const job = setUp();
    await job.stopAfter('sort-1');
    expect(await job.build({ partitionSize: 500, induction: false })).toMatchObject({
      partitions: 4,
    });
    expect(job.warnings).toEqual([expect.stringContaining('keeps the partitions')]);
    job.expectComplete();
  });

  test.each([
    ['another version', (text) => text.replace(/"jobVersion":\d+/, '"jobVersion":0')],
    [
      'a damaged plan',
      (text) =>
        text.replace(
          '"partitionSize":10002,"partitionCount"',
          '"partitionSize":10003,"partitionCount"',
        ),
    ],
  ])('starts over on %s', async (words, change) => {
    const job = setUp();
    await job.stopAfter('sort-1', { tmpDirs: [job.path('tmp')] });
    fs.writeFileSync(
      job.jobFile('job.json'),
      change(fs.readFileSync(job.jobFile('job.json'), 'utf8')),
    );
    expect((await job.build()).resumedTasks).toBe(0);
    expect(job.warnings).toEqual([expect.stringContaining(words)]);
    expect(fs.readdirSync(job.path('tmp'))).toEqual([]);
    job.expectComplete();
  });

  test('follows the input and the output to another folder, by relative paths', async () => {
    const job = setUp();
    const cwd = process.cwd();
    onTestFinished(() => process.chdir(cwd));
    fs.mkdirSync(job.path('before'));
    fs.renameSync(job.path('in.fa'), job.path('before', 'in.fa'));
    process.chdir(job.path('before'));
    const relative = { input: 'in.fa', output: 'index', tmpDirs: ['tmp'] };
    await job.stopAfter('sort-1', relative);
    fs.renameSync(job.path('before'), job.path('after'));
    process.chdir(job.path('after'));
    const building = job.build(relative);
    process.chdir(cwd);
    expect((await building).resumedTasks).toBeGreaterThan(1);
    job.expectComplete(job.path('after', 'index'));
    expect(fs.readdirSync(job.path('after', 'tmp'))).toEqual([]);
  });

  test('moves its temporary files to another --tmp-dir', async () => {
    const job = setUp();
    await job.stopAfter('sort-1');
    await job.stopAfter('slice-0', { tmpDirs: [job.path('a'), job.path('b')] });
    expect(job.jobFiles(/^runs/)).toEqual([]);
    const doneCount = doneTasks(job).length;
    fs.writeFileSync(job.path('a', 'mine'), '');
    expect((await job.build({ tmpDirs: [job.path('c')] })).resumedTasks).toBe(doneCount);
    expect(['a', 'b', 'c'].map((name) => fs.readdirSync(job.path(name)))).toEqual([
      ['mine'],
      [],
      [],
    ]);
    expect(job.warnings).toEqual([]);
    job.expectComplete();
  });

  test('survives the loss of its --tmp-dir', async () => {
    const job = setUp();
    await job.stopAfter('slice-2', { tmpDirs: [job.path('a')] });
    fs.rmSync(job.path('a'), { recursive: true });
    await job.build();
    job.expectComplete();
  });

  test('compares records by their checksum', async () => {
    const job = setUp();
    const records = (sequences) => sequences.map((seq, at) => ({ id: `s${at}`, seq }));
    await job.stopAfter('sort-1', { input: records(job.sequences) });
    await expect(job.build({ input: records(['ACGT']) })).rejects.toThrow(
      'the content of (records) has changed',
    );
    expect((await job.build({ input: records(job.sequences) })).resumedTasks).toBeGreaterThan(1);
    expect((await job.build({ input: records(job.sequences) })).alreadyComplete).toBe(true);
    job.expectComplete();
  });

  test('goes on after a worker has died', async () => {
    const job = setUp({ tuning: { inProcess: false } });
    const workers = [];
    const note = (worker) => workers.push(worker);
    process.on('worker', note);
    onTestFinished(() => process.off('worker', note));
    const onProgress = ({ phase }) => {
      if (phase === 'phase2') for (const worker of workers.splice(0)) void worker.terminate();
    };
    await expect(job.build({ onProgress })).rejects.toThrow(
      /^task \w+-\d+ failed: .*\n.*same command again/,
    );
    expect((await job.build()).resumedTasks).toBeGreaterThan(0);
    job.expectComplete();
  }, 20_000);
});

describe.each([
  ['an unfinished job', (job) => job.stopAfter('sort-1')],
  ['a complete index', (job) => job.build()],
])('over %s', (_, start) => {
  const rewrite = (job) => {
    const { atime, mtime } = fs.statSync(job.path('in.fa'));
    fs.writeFileSync(job.path('in.fa'), toFasta(job.sequences.toReversed()));
    fs.utimesSync(job.path('in.fa'), atime, mtime);
  };
  test.each([
    [() => ({ bothStrands: true }), /--both-strands was not given and is now given/],
    [
      () => ({ keepCase: true, maxSequences: 3 }),
      /--keep-case .*, --max-sequences was not given and is now 3/,
    ],
    [() => ({ widths: 'auto' }), /--widths was not given and is now auto/],
    [() => ({ format: 'text' }), /--format/],
    [(job) => ({ input: job.path('other.fa') }), /the input was .*in.fa and is now .*other.fa/],
    [(job) => ({ input: [job.path('in.fa'), job.path('other.fa')] }), /other.fa is new/],
    [rewrite, /the content of .*in.fa has changed/],
    [(job) => ({ input: job.path('bad.fa'), force: true }), /bad.fa/],
    [() => ({ widths: { sequence: 1, offset: 1, lcp: 1 }, force: true }), /needs a width of 2/],
  ])('a refusal changes nothing: %#', async (change, words) => {
    const job = setUp();
    fs.writeFileSync(job.path('other.fa'), OTHER);
    fs.writeFileSync(job.path('bad.fa'), '>a\nAC\0GT\n');
    fs.utimesSync(job.path('in.fa'), 1e9, 1e9);
    await start(job);
    const changes = change(job);
    const before = snapshot(job.root);
    await expect(job.build({ ...changes, tmpDirs: [job.path('new', 'tmp')] })).rejects.toThrow(
      words,
    );
    expect(snapshot(job.root)).toEqual(before);
  });

  test('an input that was only touched is the same', async () => {
    const job = setUp();
    await start(job);
    fs.utimesSync(job.path('in.fa'), 1, 1);
    const { alreadyComplete, resumedTasks } = await job.build();
    expect(alreadyComplete || resumedTasks > 0).toBe(true);
    job.expectComplete();
  });

  test('--force starts over, and is itself resumed', async () => {
    const job = setUp();
    await start(job);
    await job.stopAfter('pack-0', { force: true });
    await job.stopAfter('slice-0', { force: true });
    const doneCount = doneTasks(job).length;
    expect((await job.build({ force: true })).resumedTasks).toBe(doneCount);
    job.expectComplete();
  });
});

describe('a complete index', () => {
  test('is reported without a write', async () => {
    const job = setUp();
    await job.build();
    const changes = [];
    intercept((name, args, proceed) => {
      if (['write', 'mkdir', 'rename', 'unlink'].includes(name)) changes.push(name);
      return proceed(...args);
    });
    expect(await job.build()).toMatchObject({ alreadyComplete: true, rows: 40_008, sequences: 8 });
    expect(changes).toEqual([]);
  });

  test.each([flipByte, fs.rmSync])('is built again if it is damaged: %#', async (harm) => {
    const job = setUp();
    await job.build();
    harm(job.path('index', 'index.gesa'));
    await job.stopAfter('sort-0');
    expect(job.warnings).toEqual([expect.stringMatching(/index.gesa is missing or damaged/)]);
    expect((await job.build()).alreadyComplete).toBe(false);
    job.expectComplete();
  });

  test('with a broken manifest needs --force', async () => {
    const job = setUp();
    await job.build();
    fs.writeFileSync(job.path('index', 'manifest.json'), '');
    await expect(job.build()).rejects.toThrow('use --force');
    await job.build({ force: true });
    job.expectComplete();
  });

  test('stays while its replacement is built, and when that is discarded', async () => {
    const job = setUp();
    await job.build();
    const before = snapshot(job.path('index'));
    await job.stopAfter('slice-1', { force: true, bothStrands: true, tmpDirs: [job.path('tmp')] });
    await verify(job.path('index'));
    expect(await discardJob(job.path('index'))).toBe(true);
    expect(snapshot(job.path('index'))).toEqual(before);
    expect(fs.readdirSync(job.path('tmp'))).toEqual([]);
    expect(await discardJob(job.path('index'))).toBe(false);
  });
});

describe("the user's files", () => {
  test.each([...INDEX_FILES, '.egsa-job', '.egsa-job/notes'])(
    '%s is not ours, even with --force',
    async (name) => {
      const job = setUp();
      fs.mkdirSync(join(job.path('index', name), '..'), { recursive: true });
      fs.writeFileSync(job.path('index', name), '{"mine": true}');
      const before = snapshot(job.root);
      await expect(job.build({ force: true })).rejects.toThrow(/is in the way/);
      expect(snapshot(job.root)).toEqual(before);
    },
  );

  test('one that appears during the build is kept, and so is the job', async () => {
    const job = setUp();
    const onProgress = ({ phase }) =>
      phase === 'phase2' && fs.writeFileSync(job.path('index', 'names.txt'), 'mine');
    await expect(job.build({ onProgress })).rejects.toThrow(/names.txt is in the way/);
    fs.renameSync(job.path('index', 'names.txt'), job.path('kept'));
    expect(fs.readFileSync(job.path('kept'), 'utf8')).toBe('mine');
    const { tasks } = await jobStatus(job.path('index'));
    expect((await job.build()).resumedTasks).toBe(tasks);
  });

  test('a failure removes the folders that we made, and no others', async () => {
    const job = setUp({ sequences: randomSequences(1, 2, 300, 'A'), partitionSize: 200 });
    fs.mkdirSync(job.path('empty'));
    const before = snapshot(job.root);
    const widths = { sequence: 1, offset: 1, lcp: 2 };
    for (const output of [job.path('empty'), job.path('empty', 'a', 'b')]) {
      const tmpDirs = [job.path('empty'), job.path('c', 'd')];
      await expect(job.build({ output, tmpDirs, widths })).rejects.toThrow(/^the offset .*auto$/);
      expect(snapshot(job.root)).toEqual(before);
    }
  });
});
