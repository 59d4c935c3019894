/**
 * Writes a range of rows into its place in the output. Several hosts may be doing so at once, so a
 * writer only touches the checksum blocks that lie wholly inside its range. Its *edges*, the bytes
 * before and after those, go to a small file of their own, and are put in place at the end.
 */
import { BLOCK_BYTES, formatChecksum, sumBlocks, type FileDigest } from '../files/checksum.js';
import { FileWriter } from '../files/file-writer.js';
import { withFile, type File } from '../files/files.js';
import type { Arena, Kernel } from '../runtime/kernel.js';
import { BATCH_ROWS, MAX_ROW_BYTES } from '../kernels/constants.js';
import { rowBytes, type Widths } from '../rows.js';

const FLUSH_BYTES = 4 * BLOCK_BYTES;

/** Rows gather until they pass `FLUSH_BYTES`, by a batch at most. */
const GATHER_BYTES = FLUSH_BYTES + BATCH_ROWS * MAX_ROW_BYTES;

/** What a `RowWriter` takes. */
export const ROW_WRITER_BYTES = GATHER_BYTES + BLOCK_BYTES + 2 * MAX_ROW_BYTES;

/** What a kernel exports of `kernels/rows.ts`. */
type RowKernel = Pick<Kernel<'merge'>, 'startRows' | 'formatRows' | 'maxLcp' | 'lcpSum'>;

/** Up to `BATCH_ROWS` rows in a kernel's memory. */
export interface Batch {
  address: number;
  count: number;
}

export interface RowTarget {
  /** The file of all rows. It must exist. */
  rowsPath: string;
  edgesPath: string;
  widths: Widths;
}

export interface WrittenRows {
  byteStart: number;
  byteEnd: number;
  /** The checksum of the blocks between the edges. */
  checksum: string;
  edges: FileDigest;
  maxLcp: number;
  lcpSum: number;
}

/** The bytes of a range that are whole blocks. */
export function betweenEdges(byteStart: number, byteEnd: number): [number, number] {
  const start = Math.min(byteEnd, Math.ceil(byteStart / BLOCK_BYTES) * BLOCK_BYTES);
  return [start, Math.max(start, byteEnd - (byteEnd % BLOCK_BYTES))];
}

/** A kernel that formats rows, with its buffers. */
export class RowWriter {
  private readonly buffer: Uint8Array;
  private readonly edgeBuffer: Uint8Array;
  private readonly room: number;

  constructor(
    private readonly kernel: RowKernel,
    arena: Arena,
  ) {
    this.buffer = arena.take(GATHER_BYTES);
    this.edgeBuffer = arena.take(BLOCK_BYTES);
    this.room = arena.take(MAX_ROW_BYTES).byteOffset;
  }

  /** `prepare` sees each batch before it is written. */
  write(
    target: RowTarget,
    firstRow: number,
    batches: Iterable<Batch>,
    prepare?: (batch: Batch) => void,
  ): WrittenRows {
    const edges = new FileWriter(target.edgesPath, this.edgeBuffer);
    try {
      return withFile(target.rowsPath, 'r+', (file) =>
        this.writeRange(file, edges, target.widths, firstRow, batches, prepare),
      );
    } finally {
      edges.close();
    }
  }

  private writeRange(
    file: File,
    edges: FileWriter,
    widths: Widths,
    firstRow: number,
    batches: Iterable<Batch>,
    prepare?: (batch: Batch) => void,
  ): WrittenRows {
    const { kernel, buffer } = this;
    const byteStart = firstRow * rowBytes(widths);
    // The buffer always starts at a block of the file; `skipped` bytes of it are another range's.
    let skipped = byteStart % BLOCK_BYTES;
    let bufferPosition = byteStart - skipped;
    let filled = skipped;
    let sum = 0n;

    const flush = (): void => {
      const end = filled - (filled % BLOCK_BYTES);
      if (end === 0) return;
      const start = skipped > 0 ? BLOCK_BYTES : 0;
      edges.append(buffer.subarray(skipped, start));
      sum += sumBlocks(buffer.subarray(start, end), bufferPosition + start);
      file.write(buffer.subarray(start, end), bufferPosition + start);
      buffer.copyWithin(0, end, filled);
      bufferPosition += end;
      filled -= end;
      skipped = 0;
    };

    kernel.startRows(widths.sequence, widths.offset, widths.lcp, this.room);
    for (const batch of batches) {
      prepare?.(batch);
      kernel.formatRows(batch.address, batch.count, buffer.byteOffset + filled);
      filled += batch.count * rowBytes(widths);
      if (filled >= FLUSH_BYTES) flush();
    }
    flush();
    edges.append(buffer.subarray(skipped, filled));
    return {
      byteStart,
      byteEnd: bufferPosition + filled,
      checksum: formatChecksum(sum),
      edges: edges.finish(),
      maxLcp: kernel.maxLcp(),
      lcpSum: kernel.lcpSum(),
    };
  }
}
