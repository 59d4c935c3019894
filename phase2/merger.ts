/** Phase 2: merges the runs into one slice of rows at a time. */
import type { FileDigest } from '../core/checksum.js';
import { FileWriter } from '../core/file-writer.js';
import type { Arena } from '../core/kernel.js';
import { readPackedText } from '../core/packed-text.js';
import { RowWriter, setLayout, type RowTarget, type WrittenRows } from '../core/row-writer.js';
import { readSegments } from '../core/run-file.js';
import { isFalling, slicesOfBand } from '../core/slice.js';
import { ClusterOverflow, comparedBatches, inducedBatches, leastDeferredDepth } from './batches.js';
import { OpenFiles } from './open-files.js';
import { QueueWriter } from './queue-file.js';
import type { MergeSetup } from './setup.js';
import { createWorkspace, type Workspace } from './workspace.js';

export interface SliceFiles extends RowTarget {
  /** The run files of the slice's band. */
  runPaths: readonly string[];
  /** The queue files of its sources, if it is induced. */
  sourcePaths: readonly string[];
  /** Where its own queues go. Absent if no slice needs them. */
  queuePath?: string;
}

export interface MergeCounters {
  inducedRows: number;
  chainedRows: number;
  queueSpills: number;
  comparisons: number;
  textComparisons: number;
  symbolsCompared: number;
  matchCacheHits: number;
  textReads: number;
}

export interface MergedSlice {
  rows: WrittenRows;
  queue?: FileDigest;
  counters: MergeCounters;
}

const KERNEL_COUNTERS = [
  'comparisons',
  'textComparisons',
  'symbolsCompared',
  'matchCacheHits',
] as const;

/** Where a slice lies in the output. */
interface Extent {
  firstRow: number;
  rowCount: number;
  firstLcp: number;
}

function disagreement(slice: number): Error {
  return new Error(`the queues of slice ${slice} do not agree with its runs`);
}

export class Merger {
  private readonly workspace: Workspace;
  private readonly rowWriter: RowWriter;
  private readonly memory: Uint8Array;
  /** What the kernel reads and writes during the current slice. */
  private runFiles = new OpenFiles([], 0);
  private readonly textFiles: OpenFiles;
  private queues?: QueueWriter;
  private textReads = 0;
  private readonly symbol = new Uint8Array(1);

  /** `arena` has room for the sizes that `mergeSizes` makes of `offerBytes`. */
  constructor(
    arena: Arena,
    private readonly setup: MergeSetup,
    offerBytes: number,
    private readonly residentText: Uint8Array | undefined,
  ) {
    this.memory = new Uint8Array(arena.region.memory.buffer);
    this.textFiles = new OpenFiles([setup.packedTextPath, setup.textPath], 2);
    this.workspace = createWorkspace(arena, setup, offerBytes, residentText, {
      runs: { readRecords: this.readRecords.bind(this) },
      text: { readText: this.readText.bind(this) },
      escapes: { readSymbol: this.readSymbol.bind(this) },
      induction: { spillQueue: this.spillQueue.bind(this) },
    });
    const { kernel, arrays } = this.workspace;
    this.rowWriter = new RowWriter(kernel, arrays.symbols, arrays.rowBuffer);
  }

  merge(index: number, files: SliceFiles): MergedSlice {
    for (const name of KERNEL_COUNTERS) this.workspace.kernel[name].value = 0n;
    this.textReads = 0;
    try {
      return this.attempt(
        index,
        files,
        this.residentText ? leastDeferredDepth(this.setup) : undefined,
      );
    } catch (error) {
      if (!(error instanceof ClusterOverflow)) throw error;
      return this.attempt(index, files, undefined);
    }
  }

  private attempt(
    index: number,
    files: SliceFiles,
    deferredDepth: number | undefined,
  ): MergedSlice {
    const { queueFileBuffer } = this.workspace.arrays;
    const writer = files.queuePath ? new FileWriter(files.queuePath, queueFileBuffer) : undefined;
    this.queues = writer && new QueueWriter(writer);
    this.runFiles = new OpenFiles(files.runPaths, this.setup.thresholds.openFiles);
    try {
      return this.mergeOpenFiles(index, files, deferredDepth);
    } finally {
      writer?.close();
      this.runFiles.close();
      this.textFiles.close();
    }
  }

  private mergeOpenFiles(index: number, files: SliceFiles, deferredDepth?: number): MergedSlice {
    const { kernel, arrays } = this.workspace;
    const { slices, alphabet, thresholds, bwtOnly } = this.setup;
    const { start, sources } = slices[index];
    const bucketOf = (suffix: string): number => alphabet.codes[suffix.charCodeAt(0)];
    const { firstRow, rowCount, firstLcp } = this.openRuns(index);
    const batches = sources
      ? inducedBatches(this.workspace, this.setup, files.sourcePaths, bucketOf(start))
      : comparedBatches(this.workspace, this.setup, rowCount, deferredDepth);
    kernel.startQueues();
    for (const { start, sources: [first, end] = [0, 0] } of slices) {
      if (first <= index && index < end) kernel.openQueue(bucketOf(start));
    }

    let doneCount = 0;
    const rows = this.rowWriter.write(files, firstRow, batches, ({ address, count }) => {
      if (doneCount === 0) kernel.setFirstLcp(address, firstLcp);
      doneCount += count;
      if (doneCount > rowCount) throw disagreement(index);
      if (this.queues) kernel.induceFrom(address, count, !bwtOnly);
      kernel.spillQueues(thresholds.spillBytes);
    });
    if (doneCount < rowCount) throw disagreement(index);

    const counters = {
      inducedRows: sources && isFalling(slices, index) ? rowCount : 0,
      chainedRows: sources && !isFalling(slices, index) ? rowCount : 0,
      queueSpills: this.queues?.chunkCount ?? 0,
      textReads: this.textReads,
      ...Object.fromEntries(KERNEL_COUNTERS.map((name) => [name, Number(kernel[name].value)])),
    } as MergeCounters;
    kernel.spillQueues(0);
    const { buffer, byteOffset } = arrays.queueTables;
    const queue = this.queues?.finish(new Uint32Array(buffer, byteOffset, alphabet.symbols.length));
    return { rows, queue, counters };
  }

  /** Points each run at its segment. The rows on either side of the slice's start give its first LCP. */
  private openRuns(index: number): Extent {
    const { kernel } = this.workspace;
    const { slices, runCount, runsPerFile } = this.setup;
    const band = slicesOfBand(slices, slices[index].band);
    let [firstRow, rowCount, lcpBelow, lcpAbove] = [0, 0, 0, 0];
    for (let run = 0; run < runCount;) {
      this.runFiles.use(run / runsPerFile, (file) => {
        const runsInFile = Math.min(runsPerFile, runCount - run);
        const segments = readSegments(file, runsInFile, band.length, band.indexOf(index));
        for (const [header, segment] of segments) {
          const { start, length, firstSequence, firstOffset } = header;
          setLayout(kernel, run, header);
          kernel.openRun(
            run++,
            start,
            length,
            firstSequence,
            firstOffset,
            segment.byteOffset,
            segment.rowCount,
          );
          firstRow += segment.rowsBefore;
          rowCount += segment.rowCount;
          lcpBelow = Math.max(lcpBelow, segment.lcpBelow);
          lcpAbove = Math.max(lcpAbove, segment.lcpAbove);
        }
      });
    }
    return { firstRow, rowCount, firstLcp: Math.min(lcpBelow, lcpAbove) };
  }

  private readRecords(run: number, byteOffset: number, byteCount: number, target: number): void {
    const fileIndex = Math.floor(run / this.setup.runsPerFile);
    this.runFiles.use(fileIndex, (file) =>
      file.read(this.memory, byteOffset, target >>> 0, byteCount),
    );
  }

  private readText(position: number, count: number, end: number): void {
    const { alphabet, rowCount } = this.setup;
    const fileBytes = alphabet.packedBytes(rowCount);
    this.textFiles.use(0, (file) =>
      readPackedText(file, fileBytes, alphabet.symbolBits, position, count, this.memory, end >>> 0),
    );
    this.textReads++;
  }

  private readSymbol(position: number): number {
    this.textFiles.use(1, (file) => file.read(this.symbol, position));
    this.textReads++;
    return this.symbol[0];
  }

  private spillQueue(code: number, start: number, byteCount: number): void {
    this.queues?.append(code, this.memory.subarray(start >>> 0, (start >>> 0) + byteCount));
  }
}
