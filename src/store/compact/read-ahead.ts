/**
 * Has other threads make a compact index's rows ahead of a scan. It knows a scan by its reads: long ones that
 * follow each other. The helpers only save time, so nothing depends on their starting, or on their keeping up.
 */
import { builtPath } from '../../../core/runtime/kernel.js';
import { startThreads } from '../../../core/runtime/threads.js';
import { AHEAD_BYTES } from '../../../phrases/compact.js';
import type { Records } from '../records/records.js';
import type { ExpandedRows } from './expanded-rows.js';
import { Ring, createRing } from './ring.js';
import type { Helping } from './worker.js';

const SLOTS_PER_THREAD = 4;

/** Tests lower these. */
export const readAheadSizes = {
  /** A shorter read is a lookup, which may come between those of a scan. */
  leastReadRows: 1024,
  /** So many rows take about as long to make as a thread takes to start. */
  leastScanRows: 1 << 21,
  mostChunkRows: Infinity,
};

export class ReadAhead implements Records {
  readonly count: number;
  readonly recordBytes: number;
  /** The threads that there is memory for, beside the calling one. It can be changed until the first scan. */
  helperCount = 0;
  private ring?: Ring;
  private runningCount = 0;
  /** Where the last long read ended, and how many rows those before it have covered without a gap. */
  private scanEnd = 0;
  private scannedCount = 0;

  constructor(readonly rows: ExpandedRows) {
    this.count = rows.count;
    this.recordBytes = rows.recordBytes;
  }

  read(first: number, count: number, target: Uint8Array, at: number): void {
    const isScan = this.noteRead(first, count);
    const { ring, rows, recordBytes } = this;
    if (!ring) return rows.read(first, count, target, at);
    const { chunkRows } = ring.memory;
    for (let row = first, end = first + count; row < end;) {
      const chunk = Math.floor(row / chunkRows);
      const [partCount, partAt] = [
        Math.min(end, (chunk + 1) * chunkRows) - row,
        at + (row - first) * recordBytes,
      ];
      if (isScan) {
        // The next read may begin with the last rows of this one.
        ring.want(Math.floor(Math.max(first, row - 1) / chunkRows));
        ring.helpWith(chunk);
      }
      if (!ring.copy(row, partCount, target, partAt)) rows.read(row, partCount, target, partAt);
      row += partCount;
    }
  }

  close(): void {
    this.ring?.end();
    this.ring = undefined;
    this.rows.close();
  }

  /** Returns whether the read belongs to a scan, and then sees to the helpers. */
  private noteRead(first: number, count: number): boolean {
    const { leastReadRows, leastScanRows } = readAheadSizes;
    if (this.helperCount === 0 || count < leastReadRows) return false;
    this.scannedCount = Math.abs(first - this.scanEnd) <= count ? this.scannedCount + count : 0;
    this.scanEnd = first + count;
    if (this.runningCount === 0 && this.scannedCount >= leastScanRows) this.startHelpers();
    return this.runningCount > 0 && this.scannedCount > 0;
  }

  private startHelpers(): void {
    const { rows, helperCount, recordBytes } = this;
    const tables = rows.sharedTables();
    const fitting = Math.floor(AHEAD_BYTES / SLOTS_PER_THREAD / recordBytes);
    const chunkRows = Math.min(fitting, readAheadSizes.mostChunkRows);
    this.ring ??= new Ring(
      createRing(SLOTS_PER_THREAD * (helperCount + 1), chunkRows, recordBytes),
      rows,
    );
    const common = { index: rows.index, widths: rows.widths, ring: this.ring.memory };
    for (; this.runningCount < helperCount; this.runningCount++) {
      void tables
        .lend((seat) => help({ ...common, seat }))
        .catch(() => this.helperCount--)
        .finally(() => this.runningCount--);
    }
  }
}

async function help(helping: Helping): Promise<void> {
  const thread = await startThreads<Helping, void>({
    script: builtPath('src/store/compact/worker.js'),
    heapLimits: { maxYoungGenerationSizeMb: 2 },
  });
  await thread.run('a thread of the scan', helping).finally(() => thread.close());
}
