/** Phase 1: sorts partitions, and writes each as a run, or a lone one as the finished rows. */
import type { Alphabet } from '../core/alphabet.js';
import { BLOCK_BYTES, type FileDigest } from '../core/checksum.js';
import { FileWriter } from '../core/file-writer.js';
import { withFile } from '../core/files.js';
import type { Arena } from '../core/kernel.js';
import {
  BATCH_ROWS,
  KERNEL_ROW_BYTES,
  LAYOUT_BYTES,
  ROW_BUFFER_BYTES,
  RowWriter,
  setLayout,
  type Batch,
  type RowTarget,
  type WrittenRows,
} from '../core/row-writer.js';
import {
  MAX_PREFIX_LENGTH,
  RunDirectory,
  type Partition,
  type PrefixChoice,
  type RecordLayout,
} from '../core/run-file.js';
import { KIB } from '../core/sizes.js';
import { slicesOfBand, type Slice } from '../core/slice.js';
import { findCuts, type Cut } from './cuts.js';
import { chooseLayout } from './layout.js';
import { PartitionSorter, type SortedPartition } from './partition-sorter.js';
import type { Sorter } from './sorters/sorter.js';

export const MAX_BANDS = 8;

const BAND_BUFFER_BYTES = 2 * BLOCK_BYTES;
const RECORD_BATCH_BYTES = BATCH_ROWS * (16 + MAX_PREFIX_LENGTH) + 8;
const BATCH_BYTES = BATCH_ROWS * KERNEL_ROW_BYTES;

export interface RunSetup extends PrefixChoice {
  textPath: string;
  alphabet: Alphabet;
  sorter: Sorter;
  /** The longest partition. */
  capacity: number;
  slices: readonly Slice[];

  /** Leaves sequence numbers and offsets out of the records. */
  bwtOnly: boolean;
}

interface Band {
  slices: number[];
  writer: FileWriter;
  directory: RunDirectory;
}

export class RunBuilder {
  private readonly sorter: PartitionSorter;
  private readonly rowWriter: RowWriter;
  private readonly batch: Uint8Array;
  private readonly records: Uint8Array;
  /** A batch's LCPs, where they have to be gathered. */
  private readonly lcps: Uint8Array;
  private readonly bandBuffers: Uint8Array[];

  static bytesNeeded(capacity: number, alphabet: Alphabet, sorter: Sorter): number {
    const buffers =
      BATCH_BYTES + RECORD_BATCH_BYTES + ROW_BUFFER_BYTES + MAX_BANDS * BAND_BUFFER_BYTES;
    return PartitionSorter.bytesNeeded(capacity, alphabet, sorter) + buffers + 5 * KIB;
  }

  constructor(
    arena: Arena,
    private readonly setup: RunSetup,
  ) {
    this.sorter = new PartitionSorter(arena, setup.capacity, setup.alphabet, setup.sorter);
    this.batch = arena.take(BATCH_BYTES);
    this.records = arena.take(RECORD_BATCH_BYTES);
    this.lcps = arena.take(4 * BATCH_ROWS);
    this.sorter.kernel.setUpLayouts(arena.take(LAYOUT_BYTES).byteOffset, setup.alphabet.codeBits);
    this.bandBuffers = Array.from({ length: MAX_BANDS }, () => arena.take(BAND_BUFFER_BYTES));
    const symbols = arena.copy(setup.alphabet.symbols);
    const rowBuffer = arena.take(ROW_BUFFER_BYTES);
    this.rowWriter = new RowWriter(this.sorter.kernel, symbols, rowBuffer);
  }

  /** Sorts a partition that is the whole text. There is nothing to merge. */
  writeWhole(partition: Partition, target: RowTarget): WrittenRows {
    const sorted = this.sort(partition);
    const { length } = partition;
    this.prepareRows(sorted, this.setup.bwtOnly ? [] : [[0, length]]);
    return this.rowWriter.write(target, 0, this.gatherRows(length));
  }

  /** Writes the partitions' runs to one file for each band. */
  writeRuns(partitions: readonly Partition[], bandPaths: readonly string[]): FileDigest[] {
    const bands: Band[] = [];
    try {
      for (const [band, path] of bandPaths.entries()) {
        const slices = slicesOfBand(this.setup.slices, band);
        const directory = new RunDirectory(partitions.length, slices.length);
        bands.push({ slices, directory, writer: new FileWriter(path, this.bandBuffers[band]) });
      }
      partitions.forEach((partition, run) => this.writeRun(partition, run, bands));
      return bands.map(({ writer, directory }) => {
        directory.appendTo(writer);
        return writer.finish();
      });
    } finally {
      for (const { writer } of bands) writer.close();
    }
  }

  private *gatherRows(rowCount: number): Generator<Batch> {
    const address = this.batch.byteOffset;
    for (let done = 0; done < rowCount; done += BATCH_ROWS) {
      const count = Math.min(BATCH_ROWS, rowCount - done);
      this.sorter.kernel.gatherRows(done, count, address, this.lcps.byteOffset);
      yield { address, count };
    }
  }

  private sort(partition: Partition): SortedPartition {
    return withFile(this.setup.textPath, 'r', (file) => this.sorter.sort(file, partition));
  }

  private writeRun(partition: Partition, run: number, bands: readonly Band[]): void {
    const { slices } = this.setup;
    const sorted = this.sort(partition);
    const cuts = findCuts(sorted, slices);
    const compared = cuts.filter((_, index) => !slices[index].sources);
    const layout = this.prepareRows(
      sorted,
      compared.map(({ rowsBefore, rowCount }) => [rowsBefore, rowsBefore + rowCount]),
    );
    for (const { writer, directory, slices: indices } of bands) {
      directory.setHeader(run, { ...partition, ...layout });
      indices.forEach((index, place) => {
        directory.setSegment(run, place, { ...cuts[index], byteOffset: writer.position });
        this.writeSegment(cuts[index], slices[index].sources !== undefined, writer);
      });
    }
  }

  /** Readies the kernel for a partition whose `compared` ranges of rows need LCP and PRE. */
  private prepareRows(sorted: SortedPartition, compared: [number, number][]): RecordLayout {
    const { alphabet, bwtOnly } = this.setup;
    const { kernel } = this.sorter;
    const { length } = sorted.suffixArray;
    const lcp = this.sorter.prepareRows(sorted, compared, !bwtOnly);
    const shape = {
      offset: bwtOnly ? 1 : kernel.largestOffset.value,
      sequence: bwtOnly ? 0 : kernel.largestSequence.value,
      start: bwtOnly ? length - 1 : kernel.largestStart.value,
      lcp,
      comparedShare: compared.reduce((sum, [first, end]) => sum + end - first, 0) / length,
    };
    const layout = chooseLayout(shape, alphabet, this.setup);
    setLayout(kernel, 0, layout);
    return layout;
  }

  private writeSegment(
    { rowsBefore, rowCount }: Cut,
    isInduced: boolean,
    writer: FileWriter,
  ): void {
    const { kernel } = this.sorter;
    const target = this.records.byteOffset;
    for (let done = 0; done < rowCount; done += BATCH_ROWS) {
      const count = Math.min(BATCH_ROWS, rowCount - done);
      const byteCount = isInduced
        ? kernel.encodeIdentities(rowsBefore + done, count, target)
        : kernel.encodeRecords(
            rowsBefore + done,
            count,
            done === 0,
            target,
            this.batch.byteOffset,
            this.lcps.byteOffset,
          );
      writer.append(this.records.subarray(0, byteCount));
    }
  }
}
