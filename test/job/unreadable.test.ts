import fs from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { retrySeconds } from '../../core/files/files.js';
import { skipDiskSyncs } from '../support/no-sync.js';
import { intercept, setUp, snapshot, systemError } from './support.js';

skipDiskSyncs();
beforeAll(() => void retrySeconds.fill(0));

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
