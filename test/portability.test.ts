// What other systems and file systems answer, played on this one.
import fs from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { system } from '../core/files.js';
import { build, exportIndex } from '../src/index.js';
import { encodeRows, naiveRows } from './support/oracle.js';
import { scratchFolder } from './support/scratch.js';

afterEach(() => vi.restoreAllMocks());

function refuse(code) {
  throw Object.assign(new Error(code), { code });
}

async function expectBuild() {
  const output = join(scratchFolder(), 'index');
  await build({ input: [{ id: 'one', seq: 'GATAGA' }], output });
  expect(fs.readFileSync(join(output, 'index.gesa'))).toEqual(encodeRows(naiveRows(['GATAGA'])));
  return output;
}

test('builds and exports on a disk that does not tell its free space', async () => {
  const statfs = vi.spyOn(fs, 'statfsSync').mockImplementation(() => refuse('ENOSYS'));
  const index = await expectBuild();
  expect(await exportIndex(index, { format: 'egsa', output: `${index}-copy` })).not.toEqual([]);
  expect(statfs).toHaveBeenCalledTimes(2);
});

test.each(['EPERM', 'EINVAL', 'EBADF', 'ENOSYS'])(
  'builds where syncing a folder gives %s',
  async (code) => {
    vi.spyOn(system, 'sync').mockImplementation(async (fd) => {
      if (fs.fstatSync(fd).isDirectory()) refuse(code);
    });
    await expectBuild();
  },
);

test('builds without /proc', async () => {
  const refused = [];
  for (const name of ['readFileSync', 'readlinkSync']) {
    const real = fs[name];
    vi.spyOn(fs, name).mockImplementation((path, ...rest) => {
      if (!String(path).startsWith('/proc/')) return real(path, ...rest);
      refused.push(path);
      return refuse('ENOENT');
    });
  }
  await expectBuild();
  expect(refused).not.toEqual([]);
});
