import { BLOCK_BYTES, sumBlocks } from '../../core/files/checksum.js';
import type { Records } from './records/records.js';
import type { Row, RowBatch, RowCodec } from './row-codec.js';

/** Consecutive rows, fetched by one read and decoded only as they are asked for, by their numbers. */
export class RowBlock {
  /** The rows held: `start` up to `end`. */
  start = 0;
  end = 0;
  /** Where row `start` is, if the block is in a kernel's memory. */
  readonly address: number;
  private readonly view: DataView;
  private readonly rowBytes: number;

  constructor(
    private readonly records: Records,
    private readonly codec: RowCodec,
    private readonly bytes: Uint8Array,
    readonly capacity: number,
  ) {
    this.address = bytes.byteOffset;
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.rowBytes = records.recordBytes;
  }

  /**
   * Reads from row `start` up to row `limit`, or as many as fit, and returns how many. The index's
   * last row is followed by one that is all zeros, which is not counted.
   */
  load(start: number, limit = Infinity): number {
    const { records, bytes, rowBytes } = this;
    const end = Math.min(limit, start + this.capacity, records.count);
    const count = end - start;
    this.end = this.start = start; // A read that fails leaves the block empty.
    records.read(start, count, bytes, 0);
    if (end === records.count) bytes.fill(0, count * rowBytes, (count + 1) * rowBytes);
    this.end = end;
    return count;
  }

  holds(row: number): boolean {
    return row >= this.start && row < this.end;
  }

  sequence(row: number): number {
    return this.codec.sequence(this.view, this.byteOf(row));
  }

  offset(row: number): number {
    return this.codec.offset(this.view, this.byteOf(row));
  }

  lcp(row: number): number {
    return this.codec.lcp(this.view, this.byteOf(row));
  }

  get(row: number): Row {
    return this.codec.row(this.view, this.byteOf(row));
  }

  /** A copy of its rows, or of those up to row `end`, column by column. */
  toBatch(end = this.end): RowBatch {
    return this.codec.batch(this.view, this.start, end - this.start);
  }

  /** Steps by 1 or -1 from `row` to the first row with an LCP under `least`, or else to `limit`. */
  skipShared(row: number, limit: number, step: number, least: number): number {
    const most = ((limit - row) * step) | 0;
    return row + step * this.codec.countShared(this.view, this.byteOf(row), step, most, least);
  }

  /**
   * Its part of the checksum of all rows: the sum of the checksum blocks that start in it. A multiple of
   * `BLOCK_BYTES` rows ends with a block, and otherwise it reads on to the last one's end.
   */
  checksum(): bigint {
    const { records, rowBytes } = this;
    const [start, end] = [this.start * rowBytes, this.end * rowBytes];
    const [from, to] = [start, end].map((position) =>
      Math.min(Math.ceil(position / BLOCK_BYTES) * BLOCK_BYTES, records.count * rowBytes),
    );
    let bytes = this.bytes;
    if (to > end) {
      const rowCount = Math.ceil(to / rowBytes) - this.start;
      bytes = new Uint8Array(rowCount * rowBytes);
      records.read(this.start, rowCount, bytes, 0);
    }
    return sumBlocks(bytes.subarray(from - start, to - start), from);
  }

  private byteOf(row: number): number {
    return ((row - this.start) | 0) * this.rowBytes;
  }
}
