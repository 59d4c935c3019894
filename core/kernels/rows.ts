/** Writes finished rows in the layout of `index.gesa`, and sums up their LCPs. */
import { KERNEL_ROW_BYTES } from './constants';
import { IdentityLayout } from './record';
import { Slots } from './slots';

/** A row on its way out. All that is written of it is in its first sixteen bytes. */
@unmanaged
export class Row {
  /** Its top byte is the BWT symbol. */
  sequence: u64;
  offset: u32;
  lcp: u32;
  /** The run that has its record. After `identify`, the one that has the suffix before it. */
  run: i32;
  /** That of the BWT symbol. */
  code: i32;

  @inline at(distance: i32): Row {
    if (offsetof<Row>() != <usize>KERNEL_ROW_BYTES) ERROR('KERNEL_ROW_BYTES is out of date');
    return changetype<Row>(changetype<usize>(this) + distance * KERNEL_ROW_BYTES);
  }

  /** Fills in what an identity (record.ts) tells. */
  @inline identify(identity: u64, layout: IdentityLayout, symbols: Slots<u8>): void {
    const code = layout.code(identity);
    const sequence = layout.sequence(identity);
    this.code = code;
    this.sequence = layout.firstSequence + sequence;
    this.offset = layout.offset(identity) + select<u32>(0, layout.firstOffset, <u32>sequence);
    store<u8>(changetype<usize>(this), symbols[code], SYMBOL_AT);
    // An identity that is only a code is of its partition's first position.
    if (identity == <u64>code) this.run--;
  }
}

const SYMBOL_AT = 7;
/** A swizzle gives zero for this index. */
const ZERO_AT = 0xff;

/** For each byte of a written row, where it is in a `Row`. */
let sources = Slots.at<u8>(0);
let rowBytes = 0;
let largestLcp: u32 = 0;
let summedLcp: f64 = 0;

/** A width of 0 leaves its column out. `room` has `MAX_ROW_BYTES`. */
export function startRows(sequence: i32, offset: i32, lcp: i32, room: Slots<u8>): void {
  sources = room;
  rowBytes = 0;
  addColumn(sequence, offsetof<Row>('sequence'), SYMBOL_AT);
  addColumn(offset, offsetof<Row>('offset'), 4);
  addColumn(lcp, offsetof<Row>('lcp'), 4);
  addColumn(1, SYMBOL_AT, 1);
  largestLcp = 0;
  summedLcp = 0;
}

function addColumn(width: i32, fieldAt: usize, fieldBytes: i32): void {
  for (let byte = 0; byte < width; byte++) {
    sources[rowBytes++] = <u8>(byte < fieldBytes ? fieldAt + byte : ZERO_AT);
  }
}

/** Each row is stored as `MAX_ROW_BYTES`, which run over into the next, and past the result. */
export function formatRows(row: Row, count: i32, target: usize): void {
  const firstHalf = v128.load(sources.addressOf(0));
  const secondHalf = v128.load(sources.addressOf(16));
  const stride = rowBytes;
  let largest = largestLcp;
  let sum: u64 = 0;
  for (const end = row.at(count); row != end; row = row.at(1), target += stride) {
    const fields = v128.load(changetype<usize>(row));
    const lcp = row.lcp;
    v128.store(target, i8x16.swizzle(fields, firstHalf));
    if (stride > 16) v128.store(target, i8x16.swizzle(fields, secondHalf), 16);
    largest = max(largest, lcp);
    sum += lcp;
  }
  largestLcp = largest;
  summedLcp += <f64>sum;
}

export function maxLcp(): f64 {
  return largestLcp;
}

export function lcpSum(): f64 {
  return summedLcp;
}
