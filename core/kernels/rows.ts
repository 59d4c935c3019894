/** Writes finished rows in the layout of `index.gesa`, and sums up their LCPs. */
import { Slots } from './slots';

/** A row on its way out. */
@unmanaged
export class Row {
  /** The sequence number, above eight bits of BWT code. */
  sequenceAndBwt: u64;
  offset: u32;
  lcp: u32;
  /** The run that has the suffix one position earlier. */
  runBefore: u32;
  private padding: u32;

  @inline static at(rows: usize, index: i32): Row {
    return changetype<Row>(rows + index * offsetof<Row>());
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
  const offsetField = offsetAt;
  const lcpField = lcpAt;
  const bwtField = bwtAt;
  const symbols = symbolOfCode;
  let largest = largestLcp;
  let sum: u64 = 0;
  for (let index = 0; index < count; index++, target += bwtField + 1) {
    const row = Row.at(rows, index);
    const sequenceAndBwt = row.sequenceAndBwt;
    const lcp = row.lcp;
    store<u64>(target, sequenceAndBwt >> 8);
    store<u64>(target + offsetField, row.offset);
    store<u64>(target + lcpField, lcp);
    store<u8>(target + bwtField, symbols[(<i32>sequenceAndBwt) & 255]);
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
