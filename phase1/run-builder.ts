/** Phase 1: sorts partitions, and writes each as a run, or a lone one as the finished rows. */
import { BLOCK_BYTES, type FileDigest } from '../core/files/checksum.js';
import { FileWriter } from '../core/files/file-writer.js';
import { withFile } from '../core/files/files.js';
import { Arena, type Region } from '../core/runtime/kernel.js';
import { BATCH_ROWS, KERNEL_ROW_BYTES } from '../core/kernels/constants.js';
import {
  LEAST_ROW_WRITER_BYTES,
  RowWriter,
  fitRowBuffers,
  type Batch,
  type RowTarget,
  type WrittenRows,
} from '../core/records/row-writer.js';
import { RunDirectory, type KeyLayout, type Partition } from '../core/records/run-file.js';
import { KIB } from '../core/sizes.js';
import { comparedSlices, slicesOfBand, type Slice } from '../core/records/slice.js';
import { findCuts, type Cut } from './cuts.js';
import { PartitionSorter, type SortSetup } from './partition-sorter.js';

export const MAX_BANDS = 8;

const FILE_BUFFER_BYTES = 2 * BLOCK_BYTES;
/** A builder writes either runs or rows, so the buffers of both kinds of file share this room. */
const OUTPUT_BYTES = (MAX_BANDS + 1) * FILE_BUFFER_BYTES + LEAST_ROW_WRITER_BYTES;
/** Holds a batch of rows, of identities or of keys, and the last store's overrun. */
const BATCH_BYTES = BATCH_ROWS * KERNEL_ROW_BYTES + 8;

export interface RunSetup extends KeyLayout, SortSetup {
  textPath: string;
  /** None if the only partition is the whole text. */
  slices: readonly Slice[];
  /** Leaves sequence numbers and offsets out of the records. */
  bwtOnly: boolean;
}

/** A run file that is being written. */
interface Output {
  slices: number[];
  writer: FileWriter;
  directory: RunDirectory;
  /** Puts the records of some rows in the batch, and returns their size. */
  encode(firstRow: number, count: number, startsSection: boolean): number;
}

export class RunBuilder {
  private readonly sorter: PartitionSorter;
  private readonly batch: Uint8Array;
  /** For the buffers of the files that are written. */
  private readonly outputRoom: Region;
  /** By file. They are used again, since V8 lets tens of megabytes of dead arrays gather. */
  private readonly directories: RunDirectory[] = [];

  static bytesNeeded(setup: SortSetup): number {
    return PartitionSorter.bytesNeeded(setup) + BATCH_BYTES + OUTPUT_BYTES + KIB;
  }

  constructor(
    arena: Arena,
    private readonly setup: RunSetup,
  ) {
    this.sorter = new PartitionSorter(arena, setup);
    this.batch = arena.take(BATCH_BYTES);
    const start = arena.take(OUTPUT_BYTES).byteOffset;
    this.outputRoom = { memory: arena.region.memory, start, byteCount: OUTPUT_BYTES };
  }

  /** Sorts a partition that is the whole text. There is nothing to merge. */
  async writeWhole(partition: Partition, target: RowTarget): Promise<WrittenRows> {
    const { length } = partition;
    const sorted = withFile(this.setup.textPath, 'r', (file) => this.sorter.sort(file, partition));
    this.sorter.findLcps(sorted, this.setup.bwtOnly ? [] : [[0, length]]);
    this.sorter.findSequences(!this.setup.bwtOnly);
    const room = new Arena(this.outputRoom);
    const writer = new RowWriter(this.sorter.kernel, room, fitRowBuffers(room.freeBytes));
    return writer.write(target, 0, this.gatherRows(length));
  }

  /** Writes the partitions' runs. `paths` has the file of keys, and then one for each band. */
  writeRuns(partitions: readonly Partition[], paths: readonly string[]): FileDigest[] {
    const outputs: Output[] = [];
    const room = new Arena(this.outputRoom);
    try {
      for (const [at, path] of paths.entries()) {
        outputs.push(this.open(path, at, partitions.length, room.take(FILE_BUFFER_BYTES)));
      }
      partitions.forEach((partition, run) => this.writeRun(partition, run, outputs));
      return outputs.map(({ writer, directory }) => {
        directory.appendTo(writer);
        return writer.finish();
      });
    } finally {
      for (const { writer } of outputs) writer.close();
    }
  }

  /** `at` is 0 for the file of keys, and else one more than the band. */
  private open(path: string, at: number, runCount: number, buffer: Uint8Array): Output {
    const { sorter, setup, directories } = this;
    const target = this.batch.byteOffset;
    const slices = at === 0 ? comparedSlices(setup.slices) : slicesOfBand(setup.slices, at - 1);
    if (directories[at]?.runCount !== runCount) {
      directories[at] = new RunDirectory(runCount, slices.length);
    }
    return {
      slices,
      directory: directories[at],
      writer: new FileWriter(path, buffer),
      encode: (firstRow, count, startsSection) =>
        at === 0
          ? sorter.encodeKeys(firstRow, count, startsSection, target)
          : sorter.encodeIdentities(firstRow, count, target),
    };
  }

  private *gatherRows(rowCount: number): Generator<Batch> {
    const address = this.batch.byteOffset;
    for (let done = 0; done < rowCount; done += BATCH_ROWS) {
      const count = Math.min(BATCH_ROWS, rowCount - done);
      this.sorter.gatherRows(done, count, address);
      yield { address, count };
    }
  }

  private writeRun(partition: Partition, run: number, outputs: readonly Output[]): void {
    const [sorted, cuts] = withFile(this.setup.textPath, 'r', (file) => {
      const sorted = this.sorter.sort(file, partition);
      return [sorted, findCuts(sorted, this.setup.slices)] as const;
    });
    const [keys, ...bands] = outputs;
    // Only compared rows need an LCP from their run. Induction gives the others theirs.
    const comparedRows = keys.slices.map((index): [number, number] => {
      const { rowsBefore, rowCount } = cuts[index];
      return [rowsBefore, rowsBefore + rowCount];
    });
    this.sorter.findLcps(sorted, comparedRows);
    this.sorter.packText(sorted);
    this.writeSections(cuts, run, keys);

    const { offsetBits, sequenceBits } = this.sorter.findSequences(!this.setup.bwtOnly);
    const header = { offsetBits, sequenceBits, ...partition };
    for (const band of bands) this.writeSections(cuts, run, band);
    for (const { directory } of outputs) directory.setHeader(run, header);
  }

  private writeSections(cuts: readonly Cut[], run: number, output: Output): void {
    const { slices, writer, directory, encode } = output;
    slices.forEach((index, place) => {
      const { rowsBefore, rowCount } = cuts[index];
      const byteOffset = writer.position;
      for (let done = 0; done < rowCount; done += BATCH_ROWS) {
        const count = Math.min(BATCH_ROWS, rowCount - done);
        writer.append(this.batch.subarray(0, encode(rowsBefore + done, count, done === 0)));
      }
      const byteCount = writer.position - byteOffset;
      // The spread comes last. Otherwise V8 makes a hidden class for each of these objects, and only
      // a full collection frees those.
      directory.setSection(run, place, { byteOffset, byteCount, ...cuts[index] });
    });
  }
}
