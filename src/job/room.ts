/** The disk that a job takes, and the check that there is room for it. */
import fs from 'node:fs';
import { EgsaError } from '../../core/errors.js';
import { availableBytes } from '../../core/folders.js';
import { rowBytes } from '../../core/rows.js';
import { directoryBytes } from '../../core/run-file.js';
import { formatSize } from '../../core/sizes.js';
import type { Job } from './job.js';

/** What runs, packed text and queues stay within, unless PRE is given a length. */
const TEMPORARY_BYTES_PER_ROW = 10;

/** The bytes that a job puts on one disk. */
interface Demand {
  path: string;
  rows: number;
  temporary: number;
}

/** An upper estimate of the peak. */
export function temporaryBytes({ plan, alphabet, bandCount }: Job): number {
  const { collection, slices, partitionCount, method } = plan;
  if (slices.length === 0) return 0;
  const prefixBytes = ((method.prefixLength ?? 0) * alphabet.symbolBits) / 8;
  const directories = directoryBytes(partitionCount, slices.length + 2 * bandCount);
  return Math.ceil(collection.rowCount * (TEMPORARY_BYTES_PER_ROW + prefixBytes)) + directories;
}

export function rowsBytes({ plan }: Job): number {
  return plan.collection.rowCount * rowBytes(plan.widths);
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
  diskOf(folder).rows = rowsBytes(job);
  for (const path of scratchFolders)
    diskOf(path).temporary += temporaryBytes(job) / scratchFolders.length;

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
