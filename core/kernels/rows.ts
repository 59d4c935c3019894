/** Writes finished rows in the layout of `index.gesa`, and sums up their LCPs. */
import { KERNEL_ROW_BYTES, ROW_FORMAT_BYTES } from './constants';
import { IdentityLayout } from './record';
import { Slots } from './slots';

/**
 * A row on its way out. All that is written of it is in its first sixteen bytes, which is one
 * vector.
 */
@unmanaged
export class Row {
  /** Seven bytes of it. The top byte is the BWT symbol. */
  sequence: u64;
  offset: u32;
  lcp: u32;
  /** The run that has its record. `identify` makes it that of the suffix before, for induction. */
  run: i32;
  /** The code of the BWT symbol. */
  code: i32;

  @inline at(distance: i32): Row {
    if (offsetof<Row>() != <usize>KERNEL_ROW_BYTES) ERROR('KERNEL_ROW_BYTES is out of date');
    return changetype<Row>(changetype<usize>(this) + distance * KERNEL_ROW_BYTES);
  }

  /** Fills in the sequence, offset and BWT symbol from an identity (record.ts). */
  @inline identify(identity: u64, layout: IdentityLayout, symbols: Slots<u8>): void {
    const code = layout.code(identity);
    const sequence = layout.sequence(identity);
    this.code = code;
    this.sequence = layout.firstSequence + sequence;
    // Only the partition's first sequence may have begun before it.
    this.offset = layout.offset(identity) + select<u32>(0, layout.firstOffset, <u32>sequence);
    store<u8>(changetype<usize>(this), symbols[code], SYMBOL_AT);
    // Sequence 0 and offset 0 are the partition's first position. The run before has the suffix before.
    if (identity == <u64>code) this.run--;
  }
}

const SYMBOL_AT = 7;
/** A swizzle gives zero for this index. */
const ZERO_AT = 0xff;

/** How `Row`s become the bytes of the file, and what has been seen of their LCPs. */
@unmanaged
export class RowFormat {
  /** For each of a written row's `MAX_ROW_BYTES`, where that byte is in a `Row`. */
  firstSources: v128;
  laterSources: v128;
  lcpSum: f64;
  maxLcp: u32;
  rowBytes: i32;
}

/** A width of 0 leaves its column out. `format` is any `ROW_FORMAT_BYTES` of memory. */
export function startRows(format: RowFormat, sequence: i32, offset: i32, lcp: i32): void {
  if (offsetof<RowFormat>() > <usize>ROW_FORMAT_BYTES) ERROR('ROW_FORMAT_BYTES is out of date');
  format.rowBytes = 0;
  format.maxLcp = 0;
  format.lcpSum = 0;
  addColumn(format, sequence, offsetof<Row>('sequence'), SYMBOL_AT);
  addColumn(format, offset, offsetof<Row>('offset'), 4);
  addColumn(format, lcp, offsetof<Row>('lcp'), 4);
  addColumn(format, 1, SYMBOL_AT, 1);
}

/** A column that is wider than its field of `Row` is padded with zeros. */
function addColumn(format: RowFormat, width: i32, fieldAt: usize, fieldBytes: i32): void {
  const sources = changetype<Slots<u8>>(format);
  for (let byte = 0; byte < width; byte++) {
    sources[format.rowBytes + byte] = <u8>(byte < fieldBytes ? fieldAt + byte : ZERO_AT);
  }
  format.rowBytes += width;
}

/** Each row is stored as `MAX_ROW_BYTES`, which run over into the next, and past the result. */
export function formatRows(format: RowFormat, row: Row, count: i32, target: usize): void {
  const firstSources = format.firstSources;
  const laterSources = format.laterSources;
  const stride = format.rowBytes;
  let largest = format.maxLcp;
  let sum: u64 = 0;
  for (const end = row.at(count); row != end; row = row.at(1), target += stride) {
    const fields = v128.load(changetype<usize>(row));
    const lcp = row.lcp;
    v128.store(target, i8x16.swizzle(fields, firstSources));
    if (stride > 16) v128.store(target, i8x16.swizzle(fields, laterSources), 16);
    largest = max(largest, lcp);
    sum += lcp;
  }
  format.maxLcp = largest;
  format.lcpSum += <f64>sum;
}

export function maxLcp(format: RowFormat): f64 {
  return format.maxLcp;
}

export function lcpSum(format: RowFormat): f64 {
  return format.lcpSum;
}
