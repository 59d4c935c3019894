/** How a merging thread spends its share of the budget. */
import { BLOCK_BYTES } from '../core/checksum.js';
import {
  BATCH_ROWS,
  KERNEL_ROW_BYTES,
  LAYOUT_BYTES,
  ROW_BUFFER_BYTES,
} from '../core/row-writer.js';
import { bitsFor } from '../core/rows.js';
import type { MergeSetup } from './setup.js';

/** Sizes of the kernel's structures. */
/** Sixteen heads, or their copies. A line more keeps the runs from colliding in the cache. */
const HEADS_BYTES = 16 * 48 + 64;
const COPIES_BYTES = 16 * 128;
const NODE_BYTES = 16;
const PREFIX_BYTES = 256;
const MATCH_BYTES = 32;
const SPAN_BYTES = 24;
export const GROUP_BYTES = 12;
const LONGEST_WINDOW_BYTES = 512;
const CHUNKS_PER_READ = 4;

/** Room for the longest record, and for a window beside it. */
const MIN_RUN_BUFFER_BYTES = 128;
const MIN_MATCH_SLOT_BITS = 7;
const MAX_ESCAPE_SLOT_BITS = 18;
const MAX_ENTRY_BYTES = 8;

/** Past this many chunks no budget that leaves the text on disk makes a sweep pay. */
const MAX_CHUNKS = 1 << 20;

/** What a thread needs for each run, if its reads are not to be tiny. */
export const COMFORTABLE_RUN_BYTES = 4096;

export function leafCount(runCount: number): number {
  return 2 ** bitsFor(runCount - 1);
}

export function queueBufferBytes({ thresholds }: MergeSetup): number {
  return thresholds.spillBytes + (BATCH_ROWS + 1) * MAX_ENTRY_BYTES;
}

/** The arrays whose size does not depend on the budget. */
// eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- it defines MergeSizes
function fixedSizes(setup: MergeSetup, isResident: boolean) {
  const { alphabet, runCount, thresholds } = setup;
  const spanBytes = (shift: number): number => SPAN_BYTES + alphabet.packedBytes(2 ** shift);
  const chunkCount = Math.ceil(setup.rowCount / 2 ** thresholds.chunkShift) + 1;
  const sweeps = !isResident && chunkCount <= MAX_CHUNKS;
  return {
    symbols: 256,
    packedSymbols: 256,
    escapes: 8 << Math.min(MAX_ESCAPE_SLOT_BITS, bitsFor(2 * alphabet.escapeCount) + 1),
    rowBuffer: ROW_BUFFER_BYTES,
    keyTables: 65,
    radixCounts: 2048,
    comparisons: 6 * 1024,
    runs: runCount * LAYOUT_BYTES,
    heads: runCount * 4,
    stages: runCount * (HEADS_BYTES + (isResident ? COPIES_BYTES : 0)),
    nodes: leafCount(runCount) * NODE_BYTES,
    prefixes: setup.lcpComparison ? 0 : (runCount + 1) * PREFIX_BYTES,
    queueTables: 6 * 1024,
    queueBuffers: alphabet.symbols.length * queueBufferBytes(setup),
    queueFileBuffer: 2 * BLOCK_BYTES,
    entries: 8 * BATCH_ROWS * MAX_ENTRY_BYTES,
    blockCache: isResident
      ? SPAN_BYTES
      : 2 * spanBytes(thresholds.longBlockShift) +
        Math.max(2 * spanBytes(thresholds.blockShift), thresholds.blockCacheBytes),
    heat: sweeps ? chunkCount : 0,
    chunkLists: sweeps ? 4 * (Math.ceil(setup.capacity / 2 ** thresholds.chunkShift) + 2) : 0,
    chunk: sweeps ? CHUNKS_PER_READ * spanBytes(thresholds.chunkShift) + LONGEST_WINDOW_BYTES : 0,
  };
}

type WaitingArray = 'batch' | 'notes' | 'order' | 'spareOrder' | 'clusters' | 'groups';

/** The arrays for so many waiting rows. A cluster or a group has two rows or more. */
function waitingSizes(rowCount: number): Record<WaitingArray, number> {
  const [rows, order] = [rowCount * KERNEL_ROW_BYTES, rowCount * 8];
  const groups = (Math.floor(rowCount / 2) + 2) * GROUP_BYTES;
  return { batch: rows, notes: rows, order, spareOrder: order, clusters: groups, groups };
}

export type MergeSizes = ReturnType<typeof fixedSizes> &
  Record<WaitingArray, number> & {
    matchCache: number;
    runBuffers: number;
    windows: number;
  };

export function totalBytes(sizes: Record<string, number>): number {
  return Object.values(sizes).reduce((sum, size) => sum + size + 64, 0);
}

/**
 * The sizes of a merging thread's arrays, given `byteCount` for them all. They add up to less if
 * more would not help, and to more if the merge cannot do with so little.
 */
export function mergeSizes(setup: MergeSetup, isResident: boolean, byteCount: number): MergeSizes {
  const { runCount, thresholds } = setup;
  const sizes = {
    ...fixedSizes(setup, isResident),
    ...waitingSizes(BATCH_ROWS),
    matchCache: 0,
    runBuffers: 0,
    windows: 0,
  };
  const left = (): number => Math.max(0, byteCount - totalBytes(sizes));

  const affordableBits = bitsFor(left() / (isResident ? 3 : 8) / MATCH_BYTES) - 1;
  const slotBits = Math.min(
    thresholds.matchSlotBits,
    affordableBits,
    bitsFor(setup.rowCount / 128),
  );
  sizes.matchCache = MATCH_BYTES << Math.max(MIN_MATCH_SLOT_BITS, slotBits);

  const sweeps = sizes.heat > 0;
  const most = sweeps ? thresholds.sweepBytes : thresholds.runBufferBytes;
  const bytesPerRun = Math.min(most, left() / runCount / (isResident ? 6 : 1));
  const share = (fraction: number): number =>
    runCount * Math.max(MIN_RUN_BUFFER_BYTES, 64 * Math.floor((fraction * bytesPerRun) / 64));
  sizes.runBuffers = share(sweeps ? 0.25 : 1);
  sizes.windows = sweeps ? share(0.75) : 0;
  if (!isResident) return sizes;

  const rowBytes = totalBytes(waitingSizes(BATCH_ROWS)) / BATCH_ROWS;
  const rowCount = Math.min(
    thresholds.waitingRows,
    setup.rowCount + BATCH_ROWS,
    Math.floor(left() / rowBytes),
  );
  return { ...sizes, ...waitingSizes(Math.max(BATCH_ROWS, rowCount)) };
}

export function matchSlotBits(sizes: MergeSizes): number {
  return Math.log2(sizes.matchCache / MATCH_BYTES);
}
