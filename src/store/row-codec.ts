/** From the bytes of `index.gesa` to numbers. Doubles hold every value exactly, past 2^32 too. */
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

/** `decodeBatch` loads whole words, so this many bytes must follow the last row. */
export const PADDING_BYTES = 8;

/** A little-endian unsigned integer of any width. */
export function readUnsigned(bytes: Uint8Array, start: number, width: number): number {
  let value = 0;
  for (let at = start + width - 1; at >= start; at--) value = value * 256 + bytes[at];
  return value;
}

export function decodeRow(bytes: Uint8Array, widths: Widths): Row {
  return {
    sequence: readUnsigned(bytes, 0, widths.sequence),
    offset: readUnsigned(bytes, widths.sequence, widths.offset),
    lcp: readUnsigned(bytes, widths.sequence + widths.offset, widths.lcp),
    bwt: bytes[rowBytes(widths) - 1],
  };
}

export function decodeBatch(
  bytes: Uint8Array,
  widths: Widths,
  firstRow: number,
  rowCount: number,
): RowBatch {
  const stride = rowBytes(widths);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const column = (start: number, width: number): Float64Array =>
    decodeColumn(view, start, width, stride, rowCount);
  const bwt = new Uint8Array(rowCount);
  for (let row = 0; row < rowCount; row++) bwt[row] = bytes[row * stride + stride - 1];
  return {
    firstRow,
    rowCount,
    sequence: column(0, widths.sequence),
    offset: column(widths.sequence, widths.offset),
    lcp: column(widths.sequence + widths.offset, widths.lcp),
    bwt,
  };
}

function decodeColumn(
  view: DataView,
  start: number,
  width: number,
  stride: number,
  rowCount: number,
): Float64Array {
  const values = new Float64Array(rowCount);
  const lowMask = width >= 4 ? -1 : 256 ** width - 1;
  for (let row = 0; row < rowCount; row++) {
    values[row] = (view.getInt32(start + row * stride, true) & lowMask) >>> 0;
  }
  if (width <= 4) return values;
  const highMask = 256 ** (width - 4) - 1;
  for (let row = 0; row < rowCount; row++) {
    values[row] += ((view.getInt32(start + row * stride + 4, true) & highMask) >>> 0) * 2 ** 32;
  }
  return values;
}
