/** Writes finished rows in the layout of `index.gesa`, and sums up their LCPs. */
import { KERNEL_ROW_BYTES } from './constants';
import { IdentityLayout, bwtOf } from './record';
import { Slots } from './slots';

/** A row on its way out. */
@unmanaged
export class Row {
  /** As in its record. */
  identity: u64;
  run: i32;
  lcp: u32;

  @inline static at(rows: usize, index: i32): Row {
    if (offsetof<Row>() != <usize>KERNEL_ROW_BYTES) ERROR('KERNEL_ROW_BYTES is out of date');
    return changetype<Row>(rows + index * KERNEL_ROW_BYTES);
  }
}

let offsetAt: usize = 0;
let lcpAt: usize = 0;
let bwtAt: usize = 0;
let symbolOfCode = Slots.at<u8>(0);
let largestLcp: u32 = 0;
let summedLcp: f64 = 0;

/** A width of 0 leaves its column out. */
export function startRows(sequence: i32, offset: i32, lcp: i32, symbols: Slots<u8>): void {
  offsetAt = sequence;
  lcpAt = offsetAt + offset;
  bwtAt = lcpAt + lcp;
  symbolOfCode = symbols;
  largestLcp = 0;
  summedLcp = 0;
}

/** Each store runs over into the next field, and the last up to seven bytes past the result. */
export function formatRows(rows: usize, count: i32, target: usize): void {
  let largest = largestLcp;
  let sum: u64 = 0;
  for (let index = 0; index < count; index++, target += bwtAt + 1) {
    const row = Row.at(rows, index);
    const layout = IdentityLayout.of(row.run);
    const identity = row.identity;
    const sequence = layout.sequence(identity);
    const lcp = row.lcp;
    store<u64>(target, layout.firstSequence + sequence);
    store<u64>(
      target + offsetAt,
      layout.offset(identity) + select<u32>(0, layout.firstOffset, sequence),
    );
    store<u64>(target + lcpAt, lcp);
    store<u8>(target + bwtAt, symbolOfCode[bwtOf(identity)]);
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
