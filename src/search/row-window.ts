import type { Widths } from '../../core/rows.js';
import { PADDING_BYTES, readUnsigned } from '../store/row-codec.js';
import type { Store } from '../store/store.js';

/** Consecutive rows, fetched by one read and decoded only as they are asked for. */
export class RowWindow {
  /** The rows held: `start` up to `end`. */
  start = 0;
  end = 0;
  private readonly bytes: Buffer;
  private readonly view: DataView;
  private readonly widths: Widths;
  private readonly rowBytes: number;
  private readonly lcpOffset: number;
  /** An LCP fits 32 bits, whatever its width. */
  private readonly lcpMask: number;

  constructor(
    private readonly store: Store,
    readonly capacity: number,
  ) {
    this.widths = store.manifest.widths;
    this.rowBytes = store.rowBytes;
    this.lcpOffset = this.widths.sequence + this.widths.offset;
    this.lcpMask = this.widths.lcp >= 4 ? -1 : (1 << (8 * this.widths.lcp)) - 1;
    this.bytes = Buffer.allocUnsafe(capacity * this.rowBytes + PADDING_BYTES);
    this.view = new DataView(this.bytes.buffer, this.bytes.byteOffset, this.bytes.length);
  }

  holds(row: number): boolean {
    return row >= this.start && row < this.end;
  }

  /** Reads from row `start`, up to row `limit` or as many as fit. */
  load(start: number, limit: number): void {
    const end = Math.min(limit, start + this.capacity);
    this.end = this.start = start; // A read that fails leaves the window empty.
    const { rowBytes } = this;
    this.store.file('rows').read(this.bytes, start * rowBytes, 0, (end - start) * rowBytes);
    this.end = end;
  }

  sequence(row: number): number {
    return this.field(row, 0, this.widths.sequence);
  }

  offset(row: number): number {
    return this.field(row, this.widths.sequence, this.widths.offset);
  }

  lcp(row: number): number {
    return this.field(row, this.lcpOffset, this.widths.lcp);
  }

  /** Steps by 1 or -1 from `row` to the first row with an LCP under `least`, or else to `limit`. */
  skipShared(row: number, limit: number, step: number, least: number): number {
    const { view, lcpMask } = this;
    const stride = step * this.rowBytes;
    const most = ((limit - row) * step) | 0;
    let at = ((row - this.start) | 0) * this.rowBytes + this.lcpOffset;
    let count = 0;
    for (; count < most && (view.getInt32(at, true) & lcpMask) >>> 0 >= least; at += stride)
      count++;
    return row + step * count;
  }

  private field(row: number, byteOffset: number, width: number): number {
    return readUnsigned(this.bytes, ((row - this.start) | 0) * this.rowBytes + byteOffset, width);
  }
}
