/**
 * The limits of this process's control groups on Linux, version 1 or 2. A limit binds all the groups
 * below its own, and Slurm sets it on the job while the process lies in a task of a step. Node
 * reads the memory of the process's own group alone, and Node 20 reads no CPU quota.
 */
import fs from 'node:fs';
import { posix } from 'node:path';

/** A file of `/proc` or `/sys`. Other systems have none, and a sandbox may hide them. */
export function readKernelFile(path: string): string {
  try {
    return fs.readFileSync(path, 'utf8');
  } catch {
    return '';
  }
}

/** `mountinfo` writes spaces and backslashes in octal. */
function unescapePath(path: string): string {
  return path.replace(/\\([0-7]{3})/g, (_, octal) => String.fromCharCode(parseInt(octal, 8)));
}

/** The folders of the group that a controller has this process in, and of those above it. */
function findGroups(controller: string): { version: 1 | 2; folders: string[] } {
  const groups = [...readKernelFile('/proc/self/cgroup').matchAll(/^\d+:([^:\n]*):(.*)$/gm)];
  // A controller that no hierarchy of version 1 has taken is in the one without a name.
  const named = groups.find(([, controllers]) => controllers.split(',').includes(controller));
  const path = (named ?? groups.find(([, controllers]) => controllers === ''))?.[2];
  const version = named ? 1 : 2;
  if (path === undefined) return { version, folders: [] };

  const mounts = readKernelFile('/proc/self/mountinfo').matchAll(
    /^\S+ \S+ \S+ (\S+) (\S+) .* - (cgroup2?) \S* (\S+)$/gm,
  );
  const folders = [...mounts].flatMap(([, root, mountPoint, type, options]) => {
    if (named ? !options.split(',').includes(controller) : type !== 'cgroup2') return [];
    // A container's mount shows only the part of the hierarchy under `root`.
    const names = posix.relative(unescapePath(root), path).split('/').filter(Boolean);
    if (names[0] === '..' || path.startsWith('/../')) return [];
    const top = unescapePath(mountPoint);
    return [top, ...names.map((_, at) => posix.join(top, ...names.slice(0, at + 1)))];
  });
  return { version, folders };
}

/** No limit is written as `max` or -1, or has no file. */
function lowest(limits: number[]): number {
  return Math.min(...limits.filter((limit) => limit > 0));
}

/** `Infinity` if there is no limit. Past `memory.high` a process is not killed, but it crawls. */
export function cgroupMemoryBytes(): number {
  const { version, folders } = findGroups('memory');
  const names = version === 1 ? ['memory.limit_in_bytes'] : ['memory.max', 'memory.high'];
  const paths = folders.flatMap((folder) => names.map((name) => `${folder}/${name}`));
  return lowest(paths.map((path) => Number(readKernelFile(path))));
}

/** The cores that it takes to use up the CPU quota. `Infinity` if there is none. */
export function cgroupCores(): number {
  const { version, folders } = findGroups('cpu');
  const names = version === 1 ? ['cpu.cfs_quota_us', 'cpu.cfs_period_us'] : ['cpu.max'];
  const shares = folders.map((folder) => {
    const [quota, period] = names.flatMap((name) => readKernelFile(`${folder}/${name}`).split(' '));
    return Number(quota) / Number(period);
  });
  return Math.ceil(lowest(shares));
}
