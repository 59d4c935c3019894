/** From the bytes of rows to numbers. Doubles hold every value exactly, past 2^32 too. */
import { rowBytes, type Widths } from '../../core/rows.js';

export interface Row {
  sequence: number;
  offset: number;
  /** Symbols shared with the row above. */
  lcp: number;
  /** The byte before the suffix, or 0 at offset 0. */
  bwt: number;
}

/** Consecutive rows, a typed array per column. The arrays are the receiver's to keep. */
export interface RowBatch {
  firstRow: number;
  rowCount: number;
  sequence: Float64Array;
  offset: Float64Array;
  lcp: Float64Array;
  bwt: Uint8Array;
}

/** Decodes the row at a byte of a view. It loads whole words, so `PADDING_BYTES` must follow. */
export class RowCodec {
  private readonly rowBytes: number;
  private readonly offsetAt: number;
  private readonly lcpAt: number;

  constructor(private readonly widths: Widths) {
    this.rowBytes = rowBytes(widths);
    this.offsetAt = widths.sequence;
    this.lcpAt = widths.sequence + widths.offset;
  }

  sequence(view: DataView, at: number): number {
    return readField(view, at, this.widths.sequence);
  }

  offset(view: DataView, at: number): number {
    return readField(view, at + this.offsetAt, this.widths.offset);
  }

  lcp(view: DataView, at: number): number {
    return readField(view, at + this.lcpAt, this.widths.lcp);
  }

  row(view: DataView, at: number): Row {
    return {
      sequence: this.sequence(view, at),
      offset: this.offset(view, at),
      lcp: this.lcp(view, at),
      bwt: view.getUint8(at + this.rowBytes - 1),
    };
  }

  /** The rows at the start of the view. */
  batch(view: DataView, firstRow: number, rowCount: number): RowBatch {
    const { widths, rowBytes } = this;
    const column = (start: number, width: number): Float64Array =>
      decodeColumn(view, start, width, rowBytes, rowCount);
    const bwt = new Uint8Array(rowCount);
    const bytes = new Uint8Array(view.buffer, view.byteOffset + rowBytes - 1);
    for (let row = 0; row < rowCount; row++) bwt[row] = bytes[row * rowBytes];
    return {
      firstRow,
      rowCount,
      sequence: column(0, widths.sequence),
      offset: column(this.offsetAt, widths.offset),
      lcp: column(this.lcpAt, widths.lcp),
      bwt,
    };
  }

  /** How many consecutive rows, up to `most` and by steps of 1 or -1, have an LCP of `least` or more. */
  countShared(view: DataView, at: number, step: number, most: number, least: number): number {
    // An LCP fits 32 bits, whatever its width.
    const mask = maskOf(this.widths.lcp);
    const stride = step * this.rowBytes;
    let count = 0;
    for (let field = at + this.lcpAt; count < most; field += stride, count++) {
      if ((view.getInt32(field, true) & mask) >>> 0 < least) break;
    }
    return count;
  }
}

/** The bits of a 32-bit word that a field of so many bytes fills. */
function maskOf(width: number): number {
  return width >= 4 ? -1 : (1 << (8 * width)) - 1;
}

/** A little-endian unsigned integer of 1 to 8 bytes. */
function readField(view: DataView, at: number, width: number): number {
  const low = (view.getInt32(at, true) & maskOf(width)) >>> 0;
  if (width <= 4) return low;
  return low + ((view.getInt32(at + 4, true) & maskOf(width - 4)) >>> 0) * 2 ** 32;
}

function decodeColumn(
  view: DataView,
  start: number,
  width: number,
  stride: number,
  rowCount: number,
): Float64Array {
  const values = new Float64Array(rowCount);
  const lowMask = maskOf(width);
  for (let row = 0; row < rowCount; row++) {
    values[row] = (view.getInt32(start + row * stride, true) & lowMask) >>> 0;
  }
  if (width <= 4) return values;
  const highMask = maskOf(width - 4);
  for (let row = 0; row < rowCount; row++) {
    values[row] += ((view.getInt32(start + row * stride + 4, true) & highMask) >>> 0) * 2 ** 32;
  }
  return values;
}
