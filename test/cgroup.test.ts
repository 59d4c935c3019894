// The default memory and threads, on made-up trees of /proc and /sys.
import fs from 'node:fs';
import os from 'node:os';
import { dirname, join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { Budget } from '../core/runtime/budget.js';
import { MIB } from '../core/sizes.js';
import { scratchFolder } from './support/scratch.js';

afterEach(() => vi.restoreAllMocks());

/** The defaults on a machine of 64 GiB and 32 cores that has these files. */
function defaultsWith(files) {
  const root = scratchFolder();
  for (const [path, content] of Object.entries(files)) {
    fs.mkdirSync(dirname(join(root, path)), { recursive: true });
    fs.writeFileSync(join(root, path), `${content}\n`);
  }
  const { readFileSync } = fs;
  vi.spyOn(fs, 'readFileSync').mockImplementation((path, ...rest) =>
    readFileSync(/^\/(proc|sys)\//.test(path) ? join(root, path) : path, ...rest),
  );
  vi.spyOn(os, 'totalmem').mockReturnValue(65536 * MIB);
  vi.spyOn(os, 'availableParallelism').mockReturnValue(32);
  vi.spyOn(process, 'constrainedMemory').mockReturnValue(0);
  const { memoryBytes, threads } = new Budget({});
  return [memoryBytes / MIB, threads];
}

const mount = (root, point, type, options) =>
  `30 22 0:26 ${root} ${point} rw,nosuid shared:4 - ${type} ${type} rw,${options}`;

const JOB = '/system.slice/slurmstepd.scope/job_7';
const VERSION_2 = {
  '/proc/self/cgroup': `0::${JOB}/step_0/user/task_0`,
  '/proc/self/mountinfo': mount('/', '/sys/fs/cgroup', 'cgroup2', 'nsdelegate'),
  [`/sys/fs/cgroup${JOB}/step_0/user/task_0/memory.max`]: 'max',
  [`/sys/fs/cgroup${JOB}/step_0/user/task_0/cpu.max`]: 'max 100000',
  [`/sys/fs/cgroup${JOB}0/memory.max`]: 300 * MIB,
};

const STEP = '/slurm/uid_1/job_7/step_0';
const VERSION_1 = {
  '/proc/self/cgroup': `5:cpuset:/other\n4:memory:${STEP}\n3:cpu,cpuacct:${STEP}\n0::/`,
  '/proc/self/mountinfo': [
    '22 1 8:1 / / rw - ext4 /dev/sda1 rw',
    mount('/', '/sys/fs/cgroup/unified', 'cgroup2', 'nsdelegate'),
    mount('/', '/sys/fs/cgroup/cpuset', 'cgroup', 'cpuset'),
    mount('/', '/sys/fs/cgroup/memory', 'cgroup', 'memory'),
    mount('/', '/sys/fs/cgroup/cpu,cpuacct', 'cgroup', 'cpu,cpuacct'),
  ].join('\n'),
  [`/sys/fs/cgroup/memory${STEP}/memory.limit_in_bytes`]: '9223372036854771712',
  [`/sys/fs/cgroup/cpu,cpuacct${STEP}/cpu.cfs_quota_us`]: -1,
  [`/sys/fs/cgroup/cpu,cpuacct${STEP}/cpu.cfs_period_us`]: 100000,
};

test.each([
  ['no cgroups', {}, [4096, 32]],
  ['version 2 without limits', VERSION_2, [4096, 32]],
  ['version 1 without limits', VERSION_1, [4096, 32]],
  [
    'the lowest limits above a task, in version 2',
    {
      ...VERSION_2,
      [`/sys/fs/cgroup${JOB}/step_0/memory.max`]: 3000 * MIB,
      [`/sys/fs/cgroup${JOB}/memory.max`]: 2000 * MIB,
      [`/sys/fs/cgroup${JOB}/cpu.max`]: '800000 100000',
      '/sys/fs/cgroup/system.slice/cpu.max': '125000 50000',
    },
    [1000, 3],
  ],
  ['memory.high', { ...VERSION_2, [`/sys/fs/cgroup${JOB}/memory.high`]: 4000 * MIB }, [2000, 32]],
  [
    'the limits of a job, in version 1',
    {
      ...VERSION_1,
      '/sys/fs/cgroup/memory/slurm/uid_1/job_7/memory.limit_in_bytes': 2000 * MIB,
      '/sys/fs/cgroup/cpu,cpuacct/slurm/cpu.cfs_quota_us': 400000,
      '/sys/fs/cgroup/cpu,cpuacct/slurm/cpu.cfs_period_us': 100000,
    },
    [1000, 4],
  ],
  [
    'a container with a namespace, and a tenth of a core',
    {
      ...VERSION_2,
      '/proc/self/cgroup': '0::/',
      '/sys/fs/cgroup/memory.max': 1000 * MIB,
      '/sys/fs/cgroup/cpu.max': '10000 100000',
    },
    [500, 1],
  ],
  [
    'a container that mounts a part of the hierarchy',
    {
      '/proc/self/cgroup': '4:memory:/docker/a b:c/inner',
      '/proc/self/mountinfo': [
        mount('/docker/a\\040b:c', '/sys/fs/my\\040cgroup', 'cgroup', 'memory'),
        mount('/docker/other', '/sys/fs/other', 'cgroup', 'memory'),
      ].join('\n'),
      '/sys/fs/my cgroup/inner/memory.limit_in_bytes': 4000 * MIB,
      '/sys/fs/other/memory.limit_in_bytes': 300 * MIB,
    },
    [2000, 32],
  ],
  [
    'a process outside its namespace',
    { ...VERSION_2, '/proc/self/cgroup': '0::/../other', '/sys/fs/cgroup/cpu.max': '1 1' },
    [4096, 32],
  ],
])('the defaults follow %s', (_, files, expected) => {
  expect(defaultsWith(files)).toEqual(expected);
});
