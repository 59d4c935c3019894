// What other systems and file systems answer, played on this one.
import fs from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, onTestFinished, test, vi } from 'vitest';
import { system } from '../core/files/files.js';
import { build, exportIndex } from '../src/index.js';
import { testNeeding } from './support/need.js';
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

// virtiofs counts in blocks of 4 KiB, and gives 1 MiB as the best size of a transfer.
testNeeding(process.platform === 'linux', 'Linux').for([
  ['Node', { frsize: 4096 }, 'exit 1'],
  ['stat', {}, 'echo 1048576 4096'],
])('counts free blocks in the unit that %s gives', async ([, unit, answer]) => {
  const folder = scratchFolder();
  const input = [{ seq: 'GATTACA'.repeat(1000) }];
  await build({ input, output: join(folder, 'index') });
  fs.writeFileSync(join(folder, 'stat'), `#!/bin/sh\n${answer}\n`, { mode: 0o755 });
  vi.stubEnv('PATH', `${folder}:${process.env.PATH}`);
  onTestFinished(() => void vi.unstubAllEnvs());
  const statfs = vi.spyOn(fs, 'statfsSync');
  const output = join(folder, 'new');
  const exporting = () => exportIndex(join(folder, 'index'), { format: 'egsa', output });

  statfs.mockReturnValue({ blocks: 1000, bavail: 10, bsize: 2 ** 20, ...unit });
  await expect(build({ input, output })).rejects.toThrow(/has 40.0 KiB free/);
  await expect(exporting()).rejects.toThrow(/has 40.0 KiB free/);
  statfs.mockReturnValue({ blocks: 1000, bavail: 30, bsize: 2 ** 20, ...unit });
  expect((await build({ input, output })).rows).toBe(7001);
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
