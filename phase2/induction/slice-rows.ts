/**
 * Writes a slice's rows. A batch of them goes through four steps:
 *
 *   1. Each row gets its run and its LCP: in a compared slice from the orders that the tournament and
 *      the rounds left, and in an induced one from its sources' queues.
 *   2. It takes the next identity of that run: its sequence, offset and BWT symbol.
 *   3. It joins the queue of its BWT symbol, if the suffix before it is in an induced slice.
 *   4. It is written.
 */
import { chunksOf, countBuckets, type Chunks } from '../../core/spill/bucket-file.js';
import type { FileDigest } from '../../core/files/checksum.js';
import type { OpenFiles } from '../../core/files/open-files.js';
import { EgsaError } from '../../core/errors.js';
import { BATCH_ROWS, KERNEL_ROW_BYTES, LAYOUT_BYTES } from '../../core/kernels/constants.js';
import { LONG_RANGE_BYTES, RowWriter, fitRowBuffers } from '../../core/records/row-writer.js';
import type { Batch, RowTarget, WrittenRows } from '../../core/records/row-writer.js';
import { openSections } from '../../core/records/run-file.js';
import { isFalling, slicesOfBand } from '../../core/records/slice.js';
import { rowBytes } from '../../core/rows.js';
import type { Readers } from '../../core/spill/streams.js';
import { rowWriterShare } from '../workspace/memory.js';
import { orderBucket } from '../ties/tie-file.js';
import type { Workspace } from '../workspace/workspace.js';
import { QueueWriter, inducedRows } from './queues.js';

/** The most of the free memory that the runs' buffers take. The orders or queues need the rest. */
const RUNS_SHARE = 0.8;
/** The usual size of an identity on disk. It only tells how much to prefetch. */
const TYPICAL_IDENTITY_BYTES = 4;

export interface SliceFiles extends RowTarget {
  /** The run files of the slice's band. */
  runPaths: readonly string[];
  /** What gives the order of its rows: its sources' queues, or else the orders of all rounds. */
  sourcePaths: readonly string[];
  /** Where its own queues go. Absent if no slice needs them. */
  queuePath?: string;
}

export interface WrittenSlice {
  rows: WrittenRows;
  queue?: FileDigest;
}

export function writeSlice(
  workspace: Workspace,
  slice: number,
  files: SliceFiles,
): Promise<WrittenSlice> {
  return workspace.waitingStep(async () => {
    if (!files.queuePath) return { rows: await writeRows(workspace, slice, files) };
    const queues = new QueueWriter(workspace, slice, files.queuePath);
    try {
      const rows = await writeRows(workspace, slice, files, queues);
      return { rows, queue: queues.finish() };
    } finally {
      queues.close();
    }
  });
}

async function writeRows(
  workspace: Workspace,
  slice: number,
  files: SliceFiles,
  queues?: QueueWriter,
): Promise<WrittenRows> {
  const { kernel, arena, setup, counters } = workspace;
  const sliceBytes = (setup.rowCount * rowBytes(files.widths)) / setup.slices.length;
  const isShort = sliceBytes < LONG_RANGE_BYTES;
  const buffers = fitRowBuffers(rowWriterShare(setup, workspace.byteCount), isShort);
  const writer = new RowWriter(kernel, arena, buffers);
  const symbols = arena.copy(setup.alphabet.symbols).byteOffset;
  const address = workspace.take(BATCH_ROWS * KERNEL_ROW_BYTES);
  const runs = openRuns(workspace, slice, files.runPaths);
  const isInduced = setup.slices[slice].sources !== undefined;
  const ordered = isInduced
    ? inducedRows(workspace, slice, files.sourcePaths, address)
    : placedRows(workspace, slice, files.sourcePaths, address, runs.rowCount);

  function* completed(): Generator<Batch> {
    const { identities, layouts } = runs;
    let doneCount = 0;
    for (const batch of ordered) {
      if (doneCount === 0) kernel.setFirstLcp(address, runs.firstLcp);
      workspace.warm(identities, TYPICAL_IDENTITY_BYTES * batch.count);
      kernel.fetchIdentities(identities.address, layouts, symbols, address, batch.count);
      queues?.induceFrom(batch);
      doneCount += batch.count;
      yield batch;
    }
    if (doneCount !== runs.rowCount) {
      throw new EgsaError('job', `the queues of slice ${slice} do not agree with its runs`);
    }
  }

  const rows = await writer.write({ ...files, isShort }, runs.firstRow, completed());
  if (isInduced && isFalling(setup.slices, slice)) counters.inducedRows += runs.rowCount;
  else if (isInduced) counters.chainedRows += runs.rowCount;
  return rows;
}

/** What the runs hold of one slice. */
interface SliceRuns {
  /** A stream for each run. */
  identities: Readers;
  /** The address of the kernel's `IdentityLayout` for each run. */
  layouts: number;
  /** Where the slice lies in the output. */
  firstRow: number;
  rowCount: number;
  /** The LCP of its first row with the last row of the slice before. */
  firstLcp: number;
}

function openRuns(workspace: Workspace, slice: number, runPaths: readonly string[]): SliceRuns {
  const { kernel, setup } = workspace;
  const { slices, runCount, runsPerFile, alphabet } = setup;
  const layouts = workspace.take(runCount * LAYOUT_BYTES);
  const identities = workspace.readers(runCount, workspace.open(runPaths), RUNS_SHARE);
  const band = slicesOfBand(slices, slices[slice].band);

  let firstRow = 0;
  let rowCount = 0;
  // On either side of the slice's start string, the nearest row is one that shares most with it.
  let lcpBelow = 0;
  let lcpAbove = 0;
  for (const { run, header, section } of openSections(identities, runsPerFile, band, slice)) {
    kernel.setLayout(
      layouts + run * LAYOUT_BYTES,
      alphabet.codeBits,
      header.offsetBits,
      header.sequenceBits,
      header.firstSequence,
      header.firstOffset,
    );
    firstRow += section.rowsBefore;
    rowCount += section.rowCount;
    lcpBelow = Math.max(lcpBelow, section.lcpBelow);
    lcpAbove = Math.max(lcpAbove, section.lcpAbove);
  }
  // The LCP of two strings is the lesser of their LCPs with any string that sorts between them.
  const firstLcp = Math.min(lcpBelow, lcpAbove);
  return { identities, layouts, firstRow, rowCount, firstLcp };
}

/** The rows of a compared slice, in order, with their runs and LCPs. Each batch is put at `address`. */
function* placedRows(
  workspace: Workspace,
  slice: number,
  orderPaths: readonly string[],
  address: number,
  rowCount: number,
): Generator<Batch> {
  const { kernel, setup, runBits } = workspace;
  const files = workspace.open(orderPaths);
  const rounds = findOrders(files, setup.slices.length, slice);
  const orders = workspace.readers(rounds.length, files);
  for (const [round, { file, chunks }] of rounds.entries()) orders.open(round, file, chunks);

  const placing = kernel.createPlacing(orders.address, rounds.length, runBits);
  for (let done = 0; done < rowCount; done += BATCH_ROWS) {
    const count = Math.min(BATCH_ROWS, rowCount - done);
    kernel.placeRows(placing, count, address);
    yield { address, count };
  }
}

/**
 * Where a slice's order lies for each round, from the tournament on. A file may hold several
 * rounds.
 */
function findOrders(
  files: OpenFiles,
  sliceCount: number,
  slice: number,
): { file: number; chunks: Chunks }[] {
  const orders: { file: number; chunks: Chunks }[] = [];
  for (const file of files.paths.keys()) {
    files.use(file, (open) => {
      const bucketCount = countBuckets(open);
      for (let round = 0; orderBucket(sliceCount, round, slice) < bucketCount; round++) {
        orders.push({ file, chunks: chunksOf(open, orderBucket(sliceCount, round, slice)) });
      }
    });
  }
  return orders;
}
