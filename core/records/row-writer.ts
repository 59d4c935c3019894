/**
 * Writes a range of rows into its place in the output. Several hosts may be doing so at once, so a
 * writer only touches the checksum blocks that lie wholly inside its range. Its *edges*, the bytes
 * before and after those, go to a small file of their own, and are put in place at the end.
 *
 * A kernel formats the rows into a ring of buffers. A full one goes to the disk from where it lies,
 * past the file cache, while the next is filled. Where the cache has proved quicker, it gets them instead.
 */
import { BLOCK_BYTES, formatChecksum, sumBlocks, type FileDigest } from '../files/checksum.js';
import { DIRECT_ALIGNMENT, DirectFile } from '../files/direct-file.js';
import { FileWriter } from '../files/file-writer.js';
import { File } from '../files/files.js';
import { WriteCosts } from '../files/write-costs.js';
import type { Arena, Kernel } from '../runtime/kernel.js';
import { BATCH_ROWS, MAX_ROW_BYTES, ROW_FORMAT_BYTES } from '../kernels/constants.js';
import { rowBytes, type Widths } from '../rows.js';
import { MIB } from '../sizes.js';

/** What a kernel exports of `kernels/rows.ts`. */
type RowKernel = Pick<Kernel<'merge'>, 'startRows' | 'formatRows' | 'maxLcp' | 'lcpSum'>;

/** Up to `BATCH_ROWS` rows in a kernel's memory. */
export interface Batch {
  address: number;
  count: number;
}

export interface RowTarget {
  /** The file of all rows. It must exist. Without it, the whole range is edge, and so a file of its own. */
  rowsPath?: string;
  edgesPath: string;
  widths: Widths;
  /** The rows that the file has when it is complete. */
  rowCount: number;
  /** Writes through the file cache, for rows that are few. */
  keepCached?: boolean;
  /** The job's ranges are mostly shorter than `LONG_RANGE_BYTES`. */
  isShort?: boolean;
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

/** A writer's ring. While one buffer is filled, all the others may be on their way to the disk. */
export interface RowBuffers {
  count: number;
  /** Of each, and so of each write. A multiple of `BLOCK_BYTES`. */
  byteCount: number;
}

/** The usual ring. A write costs about as much CPU whatever its size, and two are in flight. */
export const ROW_BUFFERS: RowBuffers = { count: 3, byteCount: MIB };

/** A write through the file cache is a copy, which is fastest while it fits the processor's cache. */
const CACHED_WRITE_BYTES = 4 * BLOCK_BYTES;

/** The batch that fills a buffer runs over its end by less than this. It keeps the next aligned. */
const OVERRUN_BYTES = BATCH_ROWS * MAX_ROW_BYTES;

/** What a writer takes beside its ring. */
const FIXED_BYTES = ROW_FORMAT_BYTES + BLOCK_BYTES + DIRECT_ALIGNMENT;

/** What a `RowWriter` takes from its arena. */
export function rowWriterBytes({ count, byteCount }: RowBuffers = ROW_BUFFERS): number {
  return FIXED_BYTES + count * (byteCount + OVERRUN_BYTES);
}

/** The least that `fitRowBuffers` gives. */
export const LEAST_ROW_WRITER_BYTES = rowWriterBytes({ count: 2, byteCount: 2 * BLOCK_BYTES });

/**
 * On busy cores each write waits for its turn to run, so larger ones get more from the disk. Expanding
 * 4.4 GB took 15.4 s with `ROW_BUFFERS`, and 12.2 s with three buffers of this size.
 */
export const LARGEST_ROW_BUFFERS: RowBuffers = { count: 6, byteCount: 4 * MIB };

/** Nothing is left to do while a range's last buffer is written, so that must be a small part of it. */
export const LONG_RANGE_BYTES = 16 * LARGEST_ROW_BUFFERS.byteCount;

/**
 * The ring that makes the best use of a writer of `byteCount`: at least three buffers, unless they would
 * be tiny. `isShort` is as in a `RowTarget`.
 */
export function fitRowBuffers(byteCount: number, isShort = false): RowBuffers {
  const ringBytes = Math.max(byteCount, LEAST_ROW_WRITER_BYTES) - FIXED_BYTES;
  for (const ring of isShort ? [ROW_BUFFERS] : [LARGEST_ROW_BUFFERS, ROW_BUFFERS]) {
    const fitting = Math.floor(ringBytes / (ring.byteCount + OVERRUN_BYTES));
    if (fitting >= 3) return { ...ring, count: Math.min(fitting, LARGEST_ROW_BUFFERS.count) };
  }
  const blockCount = Math.floor((ringBytes / 2 - OVERRUN_BYTES) / BLOCK_BYTES);
  return { count: 2, byteCount: blockCount * BLOCK_BYTES };
}

/** The bytes of a range that are whole blocks. */
export function betweenEdges(byteStart: number, byteEnd: number): [number, number] {
  const start = Math.min(byteEnd, Math.ceil(byteStart / BLOCK_BYTES) * BLOCK_BYTES);
  return [start, Math.max(start, byteEnd - (byteEnd % BLOCK_BYTES))];
}

/** A kernel that formats rows, with its buffers. The kernel's memory may be a shared one. */
export class RowWriter {
  /** The kernel's `RowFormat`. */
  private readonly format: number;
  private readonly edgeBuffer: Uint8Array;
  private readonly buffers: Uint8Array[];

  constructor(
    private readonly kernel: RowKernel,
    arena: Arena,
    { count, byteCount }: RowBuffers = ROW_BUFFERS,
  ) {
    this.format = arena.take(ROW_FORMAT_BYTES).byteOffset;
    this.edgeBuffer = arena.take(BLOCK_BYTES);
    const stride = byteCount + OVERRUN_BYTES;
    const room = arena.take(DIRECT_ALIGNMENT + count * stride);
    // A WebAssembly memory starts on a page, so what is aligned in it is aligned for the system.
    const first = DIRECT_ALIGNMENT - (room.byteOffset % DIRECT_ALIGNMENT);
    this.buffers = Array.from({ length: count }, (_, index) =>
      room.subarray(first + index * stride, first + (index + 1) * stride),
    );
  }

  /** No write is under way once this has settled, even if it fails. Syncing is left to the caller. */
  async write(target: RowTarget, firstRow: number, batches: Iterable<Batch>): Promise<WrittenRows> {
    const edges = new FileWriter(target.edgesPath, this.edgeBuffer);
    try {
      const { rowsPath, widths } = target;
      const range = rowsPath
        ? new RangeWriter({ ...target, rowsPath }, firstRow, this.buffers, edges)
        : new OwnFileWriter(this.buffers[0], edges);
      try {
        return await this.fill(range, widths, batches);
      } finally {
        await range.close();
      }
    } finally {
      edges.close();
    }
  }

  private async fill(
    range: RangeWriter | OwnFileWriter,
    widths: Widths,
    batches: Iterable<Batch>,
  ): Promise<WrittenRows> {
    const { kernel, format } = this;
    kernel.startRows(format, widths.sequence, widths.offset, widths.lcp);
    for (const { address, count } of batches) {
      kernel.formatRows(format, address, count, range.claim(count * rowBytes(widths)));
      if (range.isFull) await range.turn();
    }
    const written = await range.finish();
    return { maxLcp: kernel.maxLcp(format), lcpSum: kernel.lcpSum(format), ...written };
  }
}

/** Takes rows that share no file to the writer's own, a batch at a time. They are all edge. */
class OwnFileWriter {
  readonly isFull = true;
  private filledBytes = 0;

  constructor(
    private readonly buffer: Uint8Array,
    private readonly file: FileWriter,
  ) {}

  claim(byteCount: number): number {
    this.filledBytes = byteCount;
    return this.buffer.byteOffset;
  }

  async turn(): Promise<void> {
    this.file.append(this.buffer.subarray(0, this.filledBytes));
  }

  async finish(): Promise<Omit<WrittenRows, 'maxLcp' | 'lcpSum'>> {
    const edges = this.file.finish();
    return { byteStart: 0, byteEnd: edges.bytes, checksum: formatChecksum(0n), edges };
  }

  async close(): Promise<void> {}
}

/** What this thread has seen of the disk. */
const costs = new WriteCosts();

/** Takes the bytes of one range from the ring to the file of rows and the file of edges. */
class RangeWriter {
  private readonly file: File;
  /** Absent if the rows are to stay in the cache. */
  private readonly direct?: DirectFile;
  private readonly byteStart: number;
  /** A buffer is full at this many bytes. */
  private readonly limit: number;
  /** The last write from each buffer. */
  private readonly writes: Promise<void>[] = [];
  /** The buffer that is being filled. It stands for the file from `position`, a block's start. */
  private current = 0;
  private position: number;
  private filledBytes: number;
  private sum = 0n;
  /** How long the writes have held the thread up. */
  private heldMilliseconds = 0;

  constructor(
    target: RowTarget & { rowsPath: string },
    firstRow: number,
    private readonly buffers: readonly Uint8Array[],
    private readonly edges: FileWriter,
  ) {
    this.byteStart = firstRow * rowBytes(target.widths);
    this.filledBytes = this.byteStart % BLOCK_BYTES;
    this.position = this.byteStart - this.filledBytes;
    this.limit = buffers[0].length - OVERRUN_BYTES;
    this.file = File.open(target.rowsPath, 'r+');
    const isDirect = target.isShort ? costs.isDirectQuick : costs.cheaperWay === 'direct';
    if (target.keepCached || !isDirect) {
      this.buffers = [buffers[0]];
      this.limit = Math.min(this.limit, CACHED_WRITE_BYTES);
      return;
    }
    try {
      // ext4 and XFS let no other write run beside a direct one that makes the file longer.
      const fileBytes = target.rowCount * rowBytes(target.widths);
      if (this.file.size < fileBytes) this.file.truncate(fileBytes);
      this.direct = new DirectFile(this.file);
    } catch (error) {
      this.file.close();
      throw error;
    }
  }

  get isFull(): boolean {
    return this.filledBytes >= this.limit;
  }

  /** The address for the range's next bytes, a batch at most. */
  claim(byteCount: number): number {
    const address = this.buffers[this.current].byteOffset + this.filledBytes;
    this.filledBytes += byteCount;
    return address;
  }

  /** Sends the buffer's whole blocks off, and moves the rest to the next buffer once that is free. */
  async turn(): Promise<void> {
    const { buffers, filledBytes } = this;
    const buffer = buffers[this.current];
    const end = filledBytes - (filledBytes % BLOCK_BYTES);
    if (end === 0) return;
    // A block that starts before the range is shared with another writer.
    const start = this.position < this.byteStart ? BLOCK_BYTES : 0;
    if (start > 0) this.edges.append(buffer.subarray(this.byteStart - this.position, start));
    if (end > start) await this.send(buffer.subarray(start, end), this.position + start);

    this.current = (this.current + 1) % buffers.length;
    await this.timed(() => this.writes[this.current]);
    buffers[this.current].set(buffer.subarray(end, filledBytes));
    this.position += end;
    this.filledBytes -= end;
  }

  async finish(): Promise<Omit<WrittenRows, 'maxLcp' | 'lcpSum'>> {
    await this.turn();
    const { byteStart, position, filledBytes, edges } = this;
    const start = Math.max(0, byteStart - position);
    edges.append(this.buffers[this.current].subarray(start, filledBytes));
    await this.timed(() => Promise.all(this.writes));
    costs.add(this.direct ? 'direct' : 'cached', position - byteStart, this.heldMilliseconds);
    return {
      byteStart,
      byteEnd: position + filledBytes,
      checksum: formatChecksum(this.sum),
      edges: edges.finish(),
    };
  }

  /** Lets the writes under way end first: they still use the buffers and the descriptors. */
  async close(): Promise<void> {
    await Promise.allSettled(this.writes);
    try {
      this.direct?.close();
    } finally {
      this.file.close();
    }
  }

  private async timed(work: () => unknown): Promise<void> {
    const startedAt = performance.now();
    await work();
    this.heldMilliseconds += performance.now() - startedAt;
  }

  private async send(blocks: Uint8Array, position: number): Promise<void> {
    if (this.direct) {
      const write = this.direct.write(blocks, position);
      // Its failure is reported when its buffer is next needed, and is not unhandled till then.
      write.catch(() => {});
      this.writes[this.current] = write;
    } else {
      await this.timed(() => this.file.write(blocks, position));
    }
    this.sum += sumBlocks(blocks, position);
  }
}
