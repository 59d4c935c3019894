/**
 * The link from each row to the row of the suffix one symbol longer. If a row is (s, o) with BWT
 * symbol c, the next unread row of bucket c must be (s, o - 1), and its LCP must be 1 + the least LCP
 * since the previous row with BWT c. A row has BWT 0 exactly when its offset is 0, and links nowhere.
 *
 * A row costs one vector step per four symbols of the alphabet, and no branch that depends on data.
 */
import { CURSOR_BYTES, Checker, Cursor } from './layout';

// Rows are given to the host by their number in the block.

/**
 * Refills a symbol's cursor; false if it has no rows left. `leastLcp` is for the symbol's first link
 * in a share, where it lacks the rows above the share, so the host has to judge that link's LCP.
 */
declare function refill(row: u32, symbol: u32, leastLcp: f64): bool;

/** The LCP of the row just read from a symbol's cursor is not as expected. */
declare function lcpDiffers(row: u32, symbol: u32): void;

/** The row just read from a symbol's cursor is another suffix. With symbol 0: `row` has no link. */
declare function linkBroken(row: u32, symbol: u32): void;

export function checkLinks(checker: Checker, rows: usize, rowCount: u32): void {
  const rowBytes = checker.rowBytes;
  const offsetByte = checker.offsetByte;
  const lcpByte = checker.lcpByte;
  const leastLcps = checker.leastLcps;
  const lanesEnd = leastLcps + 4 * checker.laneCount;
  let maxLcp: u64 = 0;
  let lcpSum: u64 = 0;

  for (let index: u32 = 0, row = rows; index < rowCount; index++, row += rowBytes) {
    const offset = load<u64>(row + offsetByte) & checker.offsetMask;
    const lcp = load<u64>(row + lcpByte) & checker.lcpMask;
    const symbol = <u32>load<u8>(row + rowBytes - 1);
    const cursor = changetype<Cursor>(checker.cursors + symbol * CURSOR_BYTES);
    maxLcp = max(maxLcp, lcp);
    lcpSum += lcp;
    const lane = cursor.lane;
    const leastLcp = min(load<u32>(leastLcps + 4 * lane), <u32>lcp);
    inline.always(lowerLanes(leastLcps, lanesEnd, <u32>lcp, lane));

    if (symbol == 0 || offset == 0) {
      if (symbol != 0 || offset != 0) linkBroken(index, 0);
      if (symbol == 0) continue;
    }
    if (cursor.next == cursor.end && !refill(index, symbol, leastLcp)) {
      linkBroken(index, 0);
      continue;
    }
    const linked = cursor.next;
    cursor.next = linked + rowBytes;
    const sequenceError = (load<u64>(linked) ^ load<u64>(row)) & checker.sequenceMask;
    const offsetError = (load<u64>(linked + offsetByte) & checker.offsetMask) ^ (offset - 1);
    if ((sequenceError | offsetError) != 0) linkBroken(index, symbol);
    if ((load<u64>(linked + lcpByte) & checker.lcpMask) != <u64>leastLcp + 1) {
      lcpDiffers(index, symbol);
    }
  }
  checker.maxLcp = max(checker.maxLcp, <f64>maxLcp);
  checker.lcpSum += <f64>lcpSum;
}

/** Lowers every lane to `lcp`, and restarts the lane of the row's own symbol at the largest u32. */
function lowerLanes(lanes: usize, end: usize, lcp: u32, ownLane: u32): void {
  const lcps = i32x4.splat(lcp);
  const own = i32x4.splat(ownLane);
  const step = i32x4.splat(4);
  let numbers = i32x4(0, 1, 2, 3);
  for (let at = lanes; at < end; at += 16) {
    v128.store(at, v128.or(i32x4.min_u(v128.load(at), lcps), i32x4.eq(numbers, own)));
    numbers = i32x4.add(numbers, step);
  }
}
