import fs from 'node:fs';
import { constants } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { getSystemErrorName } from 'node:util';
import { beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { ioError } from '../../core/errors.js';
import { retrySeconds } from '../../core/files/files.js';
import { removeLargeFile } from '../../core/files/folders.js';
import { Spill } from '../../core/spill/spill.js';
import { planTuned } from '../../src/builder/plan-job.js';
import { runTuned } from '../../src/cluster/run-tasks.js';
import { discardJob, finishJob, verify } from '../../src/index.js';
import { skipDiskSyncs } from '../support/no-sync.js';
import { scratchFolder } from '../support/scratch.js';
import { intercept, setUp, snapshot } from './support.js';

skipDiskSyncs();
beforeAll(() => void retrySeconds.fill(0));

/** As Node makes it. For a number that it has no name for, the code is `Unknown system error -116`. */
function systemError(name) {
  const errno = -constants.errno[name];
  const code = getSystemErrorName(errno);
  return Object.assign(new Error(`${code}: ${code}, read`), { errno, code, syscall: 'read' });
}

/** Fails the reads that `isHit` picks. A descriptor that has failed stays bad, as a stale one does. */
function failReads(code, isHit) {
  const paths = new Map();
  const bad = new Set();
  return intercept((name, args, proceed) => {
    if (name === 'close') bad.delete(args[0]);
    const isRead = ['read', 'size', 'list'].includes(name) || (name === 'open' && args[1] === 'r');
    if (isRead && (bad.has(args[0]) || isHit(paths.get(args[0]) ?? args[0], name))) {
      if (paths.has(args[0])) bad.add(args[0]);
      throw systemError(code);
    }
    const result = proceed(...args);
    if (name === 'open') paths.set(result, args[0]);
    return result;
  });
}

describe.each(['EIO', 'ESTALE'])('%s while a resume checks its files', (code) => {
  test('costs nothing if it passes', async () => {
    const job = setUp();
    await job.stopAfter('slice-3');
    const doneCount = job.jobFiles(/\.done$/).length;
    // The first two tries of each operation on each file fail, until the tasks start.
    const tries = new Map();
    const undo = failReads(code, (path, name) => {
      if (fs.statSync(path, { throwIfNoEntry: false })?.isDirectory() && name !== 'list') return;
      const key = `${name} ${path}`;
      return tries.set(key, (tries.get(key) ?? 0) + 1).get(key) <= (name === 'read' ? 2 : 1);
    });
    const stats = await job.build({ onProgress: ({ phase }) => phase !== 'check' && undo() });
    expect([...tries.keys()].join()).toMatch(/(?=.*read \S*rows.partial)(?=.*read \S*runs-)/);
    expect(job.warnings).toEqual([]);
    expect(stats.resumedTasks).toBe(doneCount);
    job.expectComplete();
  });

  test.each([/text\.bin$/, /runs-1-band/, /rows\.partial$/, /sort-0\.done$/, /job\.json$/])(
    'is reported if it lasts, and nothing is deleted: %s',
    async (file) => {
      const job = setUp();
      await job.stopAfter('slice-3');
      const before = snapshot(job.root);
      const undo = failReads(code, (path, name) => name === 'read' && file.test(path));
      const error = await job.build().catch((reason) => reason);
      undo();
      expect(error).toMatchObject({ name: 'EgsaError', code: 'io' });
      expect(/^cannot read (.*?): /.exec(error.message)[1]).toMatch(file);
      expect(job.warnings).toEqual([]);
      expect(snapshot(job.root)).toEqual(before);
    },
  );

  test('does not make a complete index damaged', async () => {
    const job = setUp();
    await job.build();
    const undo = failReads(code, (path) => path.endsWith('index.gesa'));
    await expect(job.build()).rejects.toThrow(/cannot read .*index.gesa: .*\n.*remove it/);
    undo();
    expect((await job.build()).alreadyComplete).toBe(true);
    // As the error advises for a bad sector.
    fs.rmSync(job.path('index', 'index.gesa'));
    await job.build();
    job.expectComplete();
  });
});

test('a quota that is used up is named, in either shape that Node gives it', () => {
  const error = systemError('EDQUOT');
  for (const cause of [error, { errno: error.errno, code: 'UNKNOWN' }]) {
    expect(ioError('write', 'a', cause).message).toBe('cannot write a: the disk quota is used up');
  }
  const spill = new Spill(scratchFolder(), { advice: 'name another' });
  intercept((name, args, proceed) => {
    if (name === 'write') throw error;
    return proceed(...args);
  });
  expect(() => spill.append(0, Buffer.alloc(1))).toThrow(/no room for temporary .*name another/);
  spill.close();
});

describe('what cannot be removed', () => {
  /** As NFS treats a file that somebody has open: it is renamed, and that name cannot be removed. */
  const holdOpen = (isOpen) =>
    intercept((name, args, proceed) => {
      if (name !== 'unlink') return proceed(...args);
      const [path] = args;
      if (basename(path).startsWith('.nfs')) throw systemError('EBUSY');
      if (!isOpen(path)) return proceed(path);
      return fs.renameSync(path, join(dirname(path), '.nfs00000000001a2b3c00000001'));
    });
  const forbid = (isHit) =>
    intercept((name, args, proceed) => {
      if (name === 'unlink' && isHit(args[0])) throw systemError('EACCES');
      return proceed(...args);
    });

  test.each([
    ['an open file on NFS', holdOpen, /cannot remove .*\.nfs\w+: it is in use/],
    ['any other', forbid, /cannot remove .*sort-0\.done: permission denied/],
  ])('after publishing is a warning: %s', async (_, hinder, words) => {
    const job = setUp();
    const output = job.path('index');
    await planTuned(job.options, job.tuning);
    await runTuned(output, { stage: 'sort' }, job.tuning);
    const undo = hinder((path) => path.endsWith('sort-0.done'));
    await job.build();
    await verify(output);
    expect((await job.build()).alreadyComplete).toBe(true);
    expect((await finishJob(output, { onWarning: job.options.onWarning })).state).toBe('complete');
    expect(job.warnings).toEqual(Array(3).fill(expect.stringMatching(words)));
    undo();
    await discardJob(output);
    job.expectComplete();
  });

  test.each([
    ['NFS', 0x6969, 0],
    ['ext4', 0xef53, 1],
  ])('is not made by holding a file open to remove it on %s', async (_, type, openCount) => {
    const path = join(scratchFolder(), 'runs');
    fs.writeFileSync(path, 'rows');
    onTestFinished(() => void vi.restoreAllMocks());
    vi.spyOn(fs.promises, 'statfs').mockResolvedValue({ type });
    const open = vi.spyOn(fs.promises, 'open');
    await removeLargeFile(path);
    expect([fs.existsSync(path), open.mock.calls.length]).toEqual([false, openCount]);
  });
});
