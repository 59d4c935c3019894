/** Tells which rows cover: those whose k-mer occurs often enough, but for its first occurrence if that is kept. */
import { create, createSlots } from '../../../../core/kernels/memory';
import { Slots } from '../../../../core/kernels/slots';
import { RowLayout } from '../../../store/kernels/row-layout';
import { Pass } from '../../../text-order/kernels/pass';

/** The places of occurrences in the sequences before a pass's, and after them. */
const BEFORE = i64.MIN_VALUE;
const AFTER = i64.MAX_VALUE;

/** Turns each count into 1 if it is `minCount` or more, and else into 0. It may run three past the last. */
export function compareCounts(counts: Slots<u32>, rowCount: i32, minCount: f64): void {
  const least = i32x4.splat(<u32>min<f64>(minCount, u32.MAX_VALUE));
  for (let row = 0; row < rowCount; row += 4) {
    const address = counts.addressOf(row);
    v128.store(address, i32x4.shr_u(i32x4.ge_u(v128.load(address), least), 31));
  }
}

/** Finds the first occurrence of each k-mer among a buffer's rows. */
@unmanaged
class Firsts {
  layout: RowLayout;
  rows: usize;
  values: Slots<u32>;
  /** For each row, its place and the least of its group's down to it. */
  places: Slots<i64>;
  leastPlaces: Slots<i64>;
  k: u32;
  bothStrands: bool;
  /** The longest sequence, with its terminator. */
  longestSpan: i64;
  /** The least place of a group that is longer than the buffer. */
  found: i64;

  /**
   * A number that orders occurrences by where they start on the forward strand. A k-mer and its reverse
   * complement so agree on which is the first. One strand spares the cache miss in the pass's table.
   */
  @inline placeOf(layout: RowLayout, pass: Pass, row: usize): i64 {
    const index = layout.sequence(row) - pass.firstSequence;
    const isInPass = <u64>index < pass.sequenceCount;
    const offset = <i64>layout.offset(row);
    let place = index * this.longestSpan + offset;
    if (this.bothStrands) {
      // A reverse complement starts just after the terminator of its forward strand.
      const distance = select<i64>(-1 - offset - this.k, offset, (index & 1) != 0);
      place = pass.startOf(select<i64>(index, 0, isInPass)) + distance;
    }
    return select<i64>(place, select<i64>(BEFORE, AFTER, index < 0), isInPass);
  }
}

export function createFirsts(
  layout: RowLayout,
  rows: usize,
  values: Slots<u32>,
  bufferRows: i32,
  k: u32,
  bothStrands: bool,
  longestSequence: f64,
): Firsts {
  const firsts = create<Firsts>();
  firsts.layout = layout;
  firsts.rows = rows;
  firsts.values = values;
  firsts.places = createSlots<i64>(bufferRows);
  firsts.leastPlaces = createSlots<i64>(bufferRows);
  firsts.k = k;
  firsts.bothStrands = bothStrands;
  firsts.longestSpan = <i64>longestSequence + 1;
  return firsts;
}

/**
 * Clears the value, which is 1 or 0, of each group's first occurrence. The rows are whole groups. A sweep
 * down gathers each one's least place, and a sweep up hands it on, so no loop branches on where one ends.
 */
export function spareFirsts(firsts: Firsts, pass: Pass, rowCount: i32): void {
  const layout = firsts.layout;
  const step = layout.rowBytes;
  const values = firsts.values;
  const places = firsts.places;
  const leastPlaces = firsts.leastPlaces;
  const k = firsts.k;
  let address = firsts.rows;
  let least = AFTER;
  for (let row = 0; row < rowCount; row++, address += step) {
    const place = firsts.placeOf(layout, pass, address);
    least = min(place, select<i64>(least, AFTER, layout.lcp(address) >= k));
    places[row] = place;
    leastPlaces[row] = least;
  }
  let isLast = true;
  for (let row = rowCount - 1; row >= 0; row--) {
    address -= step;
    least = select<i64>(leastPlaces[row], least, isLast);
    values[row] &= u32(places[row] != least);
    isLast = layout.lcp(address) < k;
  }
}

/** Looks at rows of a long group. Its first rows come with `isFirst`. */
export function seekFirst(firsts: Firsts, pass: Pass, rowCount: i32, isFirst: bool): void {
  const layout = firsts.layout;
  let least = isFirst ? AFTER : firsts.found;
  for (let row = 0, address = firsts.rows; row < rowCount; row++, address += layout.rowBytes) {
    least = min(least, firsts.placeOf(layout, pass, address));
  }
  firsts.found = least;
}

/** Among rows of that group, clears the value of the occurrence that `seekFirst` has found. */
export function spareFound(firsts: Firsts, pass: Pass, rowCount: i32): void {
  const layout = firsts.layout;
  for (let row = 0, address = firsts.rows; row < rowCount; row++, address += layout.rowBytes) {
    if (firsts.placeOf(layout, pass, address) == firsts.found) firsts.values[row] = 0;
  }
}
