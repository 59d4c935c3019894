/** The ways in which a slice's rows come out of the kernel, a batch at a time. */
import { BATCH_ROWS, KERNEL_ROW_BYTES, type Batch } from '../core/row-writer.js';
import { KEY_BITS } from '../core/run-file.js';
import { readQueue } from './queue-file.js';
import type { MergeSetup } from './setup.js';
import type { Workspace } from './workspace.js';

/** Above every LCP. */
const NEVER = 2 ** 32;

/** Clusters beyond this size outgrow the processor's cache, and are slower to sort than to merge. */
const LARGE_CLUSTER_ROWS = 3 * BATCH_ROWS;

/**
 * In a tandem array, pivots meet their rows on ever new diagonals, which the match cache has not
 * seen. So they may compare this many symbols a row, and the whole text twice, and no more.
 */
const SYMBOLS_PER_ROW = 512;

/** A slice's clusters are too large for deferred matches, or too costly. */
export class ClusterOverflow extends Error {}

/**
 * The depth from which the tournament defers its open matches: a little more than a key holds.
 * Shallower ones are rare, and would have most of a slice wait.
 */
export function leastDeferredDepth({ alphabet }: MergeSetup): number {
  return Math.floor((4 * Math.floor(KEY_BITS / alphabet.symbolBits)) / 3);
}

export function* comparedBatches(
  workspace: Workspace,
  setup: MergeSetup,
  rowCount: number,
  deferredDepth: number | undefined,
): Generator<Batch> {
  const { kernel, arrays } = workspace;
  const { lcpComparison } = setup;
  if (lcpComparison && deferredDepth !== undefined) {
    yield* settledBatches(workspace, setup, rowCount, deferredDepth);
    return;
  }
  const address = arrays.batch.byteOffset;
  if (lcpComparison) kernel.startTournament(NEVER);
  else kernel.startPlainTournament(arrays.prefixes.byteOffset);
  for (let left = rowCount; left > 0; left -= BATCH_ROWS) {
    const count = Math.min(left, BATCH_ROWS);
    if (lcpComparison) kernel.playRows(0, count);
    else kernel.playPlainRows(address, count);
    yield { address, count };
  }
}

/** Rows wait until no later row can join their clusters. */
function* settledBatches(
  { kernel, arrays }: Workspace,
  setup: MergeSetup,
  rowCount: number,
  depth: number,
): Generator<Batch> {
  const capacity = arrays.batch.length / KERNEL_ROW_BYTES;
  let waitingCount = 0;
  let largeCount = 0;
  kernel.startTournament(depth);
  for (let left = rowCount; left > 0;) {
    const playedCount = Math.min(left, BATCH_ROWS, capacity - waitingCount);
    if (playedCount === 0) throw new ClusterOverflow();
    kernel.playRows(waitingCount, playedCount);
    left -= playedCount;
    const total = waitingCount + playedCount;
    const wholeCount = left === 0 ? total : kernel.countWhole(waitingCount, total, depth);
    waitingCount = total - wholeCount;
    if (wholeCount === 0) continue;

    if (wholeCount > LARGE_CLUSTER_ROWS) largeCount += wholeCount;
    if (largeCount > Math.max(capacity / 4, (rowCount - left) / 3)) throw new ClusterOverflow();
    kernel.settleRows(wholeCount);
    const allowance = SYMBOLS_PER_ROW * (rowCount - left) + 2 * setup.rowCount;
    if (Number(kernel.symbolsCompared.value) > allowance) throw new ClusterOverflow();
    for (let done = 0; done < wholeCount; done += BATCH_ROWS) {
      const address = arrays.batch.byteOffset + done * KERNEL_ROW_BYTES;
      yield { address, count: Math.min(BATCH_ROWS, wholeCount - done) };
    }
    kernel.dropRows(wholeCount, waitingCount);
  }
}

/** The rows that the queues in `paths` name for a bucket. */
export function* inducedBatches(
  { kernel, arrays, entryBytes }: Workspace,
  { alphabet }: MergeSetup,
  paths: readonly string[],
  bucket: number,
): Generator<Batch> {
  const address = arrays.batch.byteOffset;
  const buffer = arrays.entries.subarray(0, 8 * BATCH_ROWS * entryBytes);
  for (const { byteCount, carriedLcp } of readQueue(
    paths,
    bucket,
    alphabet.symbols.length,
    buffer,
  )) {
    for (let at = 0; at < byteCount; at += BATCH_ROWS * entryBytes) {
      const count = Math.min(BATCH_ROWS, (byteCount - at) / entryBytes);
      kernel.replayQueue(buffer.byteOffset + at, count, at === 0 ? carriedLcp : NEVER - 1, address);
      yield { address, count };
    }
  }
}
