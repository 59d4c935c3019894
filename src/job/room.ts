/** The check that the disks have room for a job. */
import fs from 'node:fs';
import { EgsaError } from '../../core/errors.js';
import { availableBytes } from '../../core/folders.js';
import { formatSize } from '../../core/sizes.js';
import { rowsBytes, temporaryBytes } from '../plan/disk.js';
import type { Job } from './job.js';

/** The bytes that a job puts on one disk. */
interface Demand {
  path: string;
  rows: number;
  temporary: number;
}

/**
 * Fails if a disk plainly cannot hold its part. Runs are deleted as the rows are written, so a disk
 * with both needs room for the larger of the two, and for a band or two of the other. Stage by
 * stage, no band is done until near the end.
 */
export function checkRoom(job: Job, isStaged: boolean): void {
  const { folder, scratchFolders } = job.spec;
  const disks = new Map<number, Demand>();
  const diskOf = (path: string): Demand => {
    const { dev } = fs.statSync(path);
    const disk = disks.get(dev) ?? { path, rows: 0, temporary: 0 };
    disks.set(dev, disk);
    return disk;
  };
  diskOf(folder).rows = rowsBytes(job.plan);
  for (const path of scratchFolders)
    diskOf(path).temporary += temporaryBytes(job.plan) / scratchFolders.length;

  for (const { path, rows, temporary } of disks.values()) {
    const needed = Math.ceil(
      Math.max(rows, temporary) + Math.min(rows, temporary) / (isStaged ? 1 : 4),
    );
    const free = availableBytes(path);
    if (needed <= free) continue;
    const remedy =
      rows > 0 ? 'free some, or try --widths auto or --tmp-dir' : 'free some, or add a --tmp-dir';
    throw new EgsaError(
      'limit',
      `the disk of ${path} has ${formatSize(free)} free, and the job needs ${formatSize(needed)} there; ${remedy}`,
    );
  }
}
