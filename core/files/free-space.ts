/** The room on a disk. */
import fs from 'node:fs';
import { createRequire } from 'node:module';

/** No file system counts in less than a sector. */
const LEAST_UNIT_BYTES = 512;

/**
 * Linux counts blocks in `frsize`. `bsize` is the best size of a transfer, which on virtiofs is 256
 * times that. Only the newest Nodes give `frsize`, so the others ask `stat`.
 */
function askUnit(folder: string, bsize: number): number {
  if (process.platform !== 'linux') return bsize;
  const require = createRequire(import.meta.url);
  const { spawnSync } = require('node:child_process') as typeof import('node:child_process');
  const { stdout } = spawnSync('stat', ['-f', '-c', '%s %S', '--', folder], { timeout: 10_000 });
  const [transferBytes, unitBytes] = String(stdout).split(' ').map(Number);
  return transferBytes === bsize && unitBytes > 0 ? unitBytes : bsize;
}

/**
 * The free bytes of a folder's disk, if they are fewer than `neededBytes`. Some network and
 * user-space file systems refuse the question, or report no blocks at all. They get the benefit of
 * the doubt.
 */
export function freeBytesBelow(folder: string, neededBytes: number): number | undefined {
  try {
    const stats: fs.StatsFs & { frsize?: number } = fs.statfsSync(folder);
    const { blocks, bavail, bsize, frsize } = stats;
    // Enough in any unit: most jobs start no process for this.
    if (blocks === 0 || bavail * Math.min(bsize, LEAST_UNIT_BYTES) >= neededBytes) return undefined;
    const freeBytes = bavail * (frsize || askUnit(folder, bsize));
    return freeBytes < neededBytes ? freeBytes : undefined;
  } catch {
    return undefined;
  }
}
