/** The check that the disks have room for a job. */
import fs from 'node:fs';
import { EgsaError } from '../../core/errors.js';
import { freeBytesBelow } from '../../core/files/free-space.js';
import { formatSize } from '../../core/sizes.js';
import { peakBytes, resultBytes } from '../plan/disk.js';
import type { JobSpec } from '../tasks/spec.js';

/** What a job puts on one disk: bytes of rows, and a share of the temporary files. */
interface Demand {
  path: string;
  rows: number;
  share: number;
}

/** Fails if a disk cannot be sure to hold its part. */
export function checkRoom(job: JobSpec, isStaged: boolean): void {
  const { folder, scratchFolders } = job;
  const disks = new Map<number, Demand>();
  const diskOf = (path: string): Demand => {
    const { dev } = fs.statSync(path);
    const disk = disks.get(dev) ?? { path, rows: 0, share: 0 };
    disks.set(dev, disk);
    return disk;
  };
  diskOf(folder).rows = resultBytes(job);
  for (const path of scratchFolders) diskOf(path).share += 1 / scratchFolders.length;

  for (const { path, rows, share } of disks.values()) {
    const remedy =
      rows > 0 ? 'free some, or try --widths auto or --tmp-dir' : 'free some, or add a --tmp-dir';
    checkFree(path, peakBytes(job, rows, share, isStaged), remedy);
  }
}

export function checkFree(path: string, needed: number, remedy: string): void {
  const free = freeBytesBelow(path, needed);
  if (free === undefined) return;
  throw new EgsaError(
    'limit',
    `the disk of ${path} has ${formatSize(free)} free, and the job needs ${formatSize(needed)} there; ${remedy}`,
  );
}
