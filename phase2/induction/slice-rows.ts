/**
 * Writes a slice's rows, and the queues of the rows that they induce. A file of queues has a bucket
 * for each code.
 */
import { BucketWriter, chunksOf, countBuckets } from '../../core/spill/bucket-file.js';
import type { FileDigest } from '../../core/files/checksum.js';
import { EgsaError } from '../../core/errors.js';
import { BATCH_ROWS, KERNEL_ROW_BYTES, LAYOUT_BYTES } from '../../core/kernels/constants.js';
import { range } from '../../core/range.js';
import { RowWriter, fitRowBuffers } from '../../core/records/row-writer.js';
import type { Batch, RowTarget, WrittenRows } from '../../core/records/row-writer.js';
import { openSections } from '../../core/records/run-file.js';
import { isFalling, slicesOfBand } from '../../core/records/slice.js';
import type { Readers } from '../../core/spill/streams.js';
import { QUEUE_MARGIN, rowWriterShare } from '../memory.js';
import type { MergeSetup } from '../setup.js';
import type { Workspace } from '../workspace.js';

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
  index: number,
  files: SliceFiles,
): Promise<WrittenSlice> {
  return workspace.waitingStep(async () => {
    if (!files.queuePath) return { rows: await writeRows(workspace, index, files) };
    const queueFile = new BucketWriter(files.queuePath, workspace.fileBuffer());
    try {
      const queues = openQueues(workspace, index, queueFile);
      const rows = await writeRows(workspace, index, files, queues.induceFrom);
      queues.finish();
      return { rows, queue: queueFile.finish() };
    } finally {
      queueFile.close();
    }
  });
}

async function writeRows(
  workspace: Workspace,
  index: number,
  files: SliceFiles,
  induceFrom?: (batch: Batch) => void,
): Promise<WrittenRows> {
  const { kernel, arena, setup, counters } = workspace;
  const { slices, alphabet, runCount } = setup;
  const buffers = fitRowBuffers(rowWriterShare(setup, workspace.byteCount));
  const writer = new RowWriter(kernel, arena, buffers);
  const symbols = arena.copy(alphabet.symbols).byteOffset;
  const address = workspace.take(BATCH_ROWS * KERNEL_ROW_BYTES);
  const layouts = workspace.take(runCount * LAYOUT_BYTES);
  const runs = workspace.readers(runCount, workspace.open(files.runPaths), 0.8);
  const { firstRow, rowCount, firstLcp } = openRuns(workspace, runs, layouts, index);
  const isInduced = slices[index].sources !== undefined;
  const batches = isInduced
    ? inducedRows(workspace, index, files, address)
    : placedRows(workspace, index, files, address, rowCount);

  let doneCount = 0;
  function* identified(): Generator<Batch> {
    for (const batch of batches) {
      if (doneCount === 0) kernel.setFirstLcp(address, firstLcp);
      doneCount += batch.count;
      runs.warm(4 * batch.count);
      kernel.fetchIdentities(runs.address, layouts, symbols, address, batch.count);
      induceFrom?.(batch);
      yield batch;
    }
  }
  const rows = await writer.write(files, firstRow, identified());
  if (doneCount !== rowCount) {
    throw new EgsaError('job', `the queues of slice ${index} do not agree with its runs`);
  }
  if (isInduced) counters[isFalling(slices, index) ? 'inducedRows' : 'chainedRows'] = rowCount;
  return rows;
}

/** Finds where a slice lies in the output. The rows on either side of its start give its first LCP. */
function openRuns(
  workspace: Workspace,
  runs: Readers,
  layouts: number,
  index: number,
): { firstRow: number; rowCount: number; firstLcp: number } {
  const { slices, runsPerFile, alphabet } = workspace.setup;
  const band = slicesOfBand(slices, slices[index].band);
  let [firstRow, rowCount, lcpBelow, lcpAbove] = [0, 0, 0, 0];
  for (const [run, header, section] of openSections(runs, runsPerFile, band, index)) {
    const { offsetBits, sequenceBits, firstSequence, firstOffset } = header;
    workspace.kernel.setLayout(
      layouts + run * LAYOUT_BYTES,
      alphabet.codeBits,
      offsetBits,
      sequenceBits,
      firstSequence,
      firstOffset,
    );
    firstRow += section.rowsBefore;
    rowCount += section.rowCount;
    lcpBelow = Math.max(lcpBelow, section.lcpBelow);
    lcpAbove = Math.max(lcpAbove, section.lcpAbove);
  }
  return { firstRow, rowCount, firstLcp: Math.min(lcpBelow, lcpAbove) };
}

/** A compared slice. A file of orders has a bucket for each of its rounds and, within that, each slice. */
function* placedRows(
  workspace: Workspace,
  index: number,
  { sourcePaths }: SliceFiles,
  address: number,
  rowCount: number,
): Generator<Batch> {
  const { kernel, setup } = workspace;
  const files = workspace.open(sourcePaths);
  const rounds = sourcePaths.flatMap((_, at) =>
    files.use(at, (file) =>
      range(0, Math.ceil((countBuckets(file) - index) / setup.slices.length)).map(
        (round) => [at, chunksOf(file, round * setup.slices.length + index)] as const,
      ),
    ),
  );
  const orders = workspace.readers(rounds.length, files);
  rounds.forEach(([file, chunks], round) => orders.open(round, file, chunks));
  const placing = kernel.createPlacing(orders.address, rounds.length, workspace.runBits);
  for (let done = 0; done < rowCount; done += BATCH_ROWS) {
    const count = Math.min(BATCH_ROWS, rowCount - done);
    kernel.placeRows(placing, count, address);
    yield { address, count };
  }
}

/** An induced slice: the rows that its sources' queues name for its first symbol. */
function* inducedRows(
  workspace: Workspace,
  index: number,
  { sourcePaths }: SliceFiles,
  address: number,
): Generator<Batch> {
  const { kernel, setup, runBits } = workspace;
  const code = codeOf(setup, index);
  const files = workspace.open(sourcePaths);
  const entries = workspace.readers(1, files);
  const replay = kernel.createReplay(entries.address, runBits);
  for (const source of sourcePaths.keys()) {
    const chunks = files.use(source, (file) => chunksOf(file, code));
    entries.open(0, source, chunks);
    for (let count = BATCH_ROWS; count === BATCH_ROWS;) {
      count = kernel.replayQueue(replay, address);
      if (count > 0) yield { address, count };
    }
  }
}

/** Opens the queues of the slices that one slice induces. */
function openQueues(
  workspace: Workspace,
  index: number,
  file: BucketWriter,
): { induceFrom(batch: Batch): void; finish(): void } {
  const { kernel, arena, setup, counters, runBits } = workspace;
  const fed = setup.slices.flatMap(({ sources: [first, end] = [0, 0] }, induced) =>
    first <= index && index < end ? [codeOf(setup, induced)] : [],
  );
  const codes = [...new Set(fed)];
  const queueOf = setup.alphabet.symbols.map((_, code) =>
    codes.includes(code) ? codes.indexOf(code) : codes.length,
  );
  let spillCount = 0;
  const sink = (queue: number, bytes: Uint8Array): void => {
    if (queue === codes.length) return;
    file.append(codes[queue], bytes);
    spillCount++;
  };
  const { spillBytes } = setup.thresholds;
  const streams = workspace.writers(codes.length + 1, sink, spillBytes, QUEUE_MARGIN);
  const byCode = arena.copy(queueOf).byteOffset;
  const queues = kernel.createQueues(streams.address, codes.length, byCode, runBits);
  return {
    induceFrom: ({ address, count }) => kernel.induceFrom(queues, address, count, !setup.bwtOnly),
    finish() {
      counters.queueSpills = spillCount;
      kernel.endQueues(queues);
      streams.flush();
    },
  };
}

function codeOf({ alphabet, slices }: MergeSetup, slice: number): number {
  return alphabet.codes[slices[slice].start.charCodeAt(0)];
}
