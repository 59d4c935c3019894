/**
 * The link from each row to the row of the suffix one symbol longer. If a row is (s, o) with BWT
 * symbol c, the next unread row of bucket c must be (s, o - 1), and its LCP must be 1 + the least LCP
 * since the previous row with BWT c. A row has BWT 0 exactly when its offset is 0, and links nowhere.
 */
import { BAND_BYTES, BATCH_ROWS, Checker, Cursor } from './layout';
import { computeLeastLcps } from './least-lcps';

// Rows are given to the host by their number in the block.

/** Refills a symbol's cursor; false if it has no rows left. `leastLcp` is that of `row`. */
declare function refill(row: u32, symbol: u32, leastLcp: f64): bool;

/** The row just read from a symbol's cursor does not fit `row`. With symbol 0: `row` has no link. */
declare function linkBroken(row: u32, symbol: u32): void;

export function checkLinks(checker: Checker, rows: usize, rowCount: u32): void {
  for (let first: u32 = 0; first < rowCount; first += BATCH_ROWS) {
    const batch = rows + <usize>first * checker.rowBytes;
    const batchRows = min(BATCH_ROWS, rowCount - first);
    computeLeastLcps(checker, batch, batchRows);
    let index = followLinks(checker, batch, 0, batchRows);
    while (index < batchRows) {
      if (!settleStop(checker, batch, index, first + index)) index++;
      index = followLinks(checker, batch, index, batchRows);
    }
  }
}

/**
 * Follows the links of a batch from row `first`, for as long as they are right and their cursors have
 * rows. Returns the row where it stopped. It calls nothing, so that its values stay in registers.
 */
function followLinks(checker: Checker, batch: usize, first: u32, rowCount: u32): u32 {
  const rowBytes = checker.rowBytes;
  const offsetByte = checker.offsetByte;
  const cursors = checker.cursors;
  const end = checker.copies + rowCount * BAND_BYTES;
  let copy = checker.copies + first * BAND_BYTES;
  for (let row = batch + <usize>first * rowBytes; copy < end; copy += BAND_BYTES, row += rowBytes) {
    const cursor = Cursor.of(cursors, load<u8>(row + rowBytes - 1));
    const linked = cursor.next;
    if (linked == cursor.end) break;
    const leastLcp = <u64>load<u32>(copy + cursor.laneOffset);
    const offset = load<u64>(row + offsetByte) & checker.offsetMask;
    const sequenceError = (load<u64>(linked) ^ load<u64>(row)) & checker.sequenceMask;
    const offsetError = ((load<u64>(linked + offsetByte) & checker.offsetMask) + 1) ^ offset;
    const lcpError = (load<u64>(linked + checker.lcpByte) & checker.lcpMask) ^ (leastLcp + 1);
    if ((sequenceError | offsetError | lcpError) != 0) break;
    cursor.next = linked + rowBytes;
  }
  return <u32>(copy - checker.copies) / BAND_BYTES;
}

/** Deals with the row of a batch where `followLinks` stopped. True if it is to be tried again. */
function settleStop(checker: Checker, batch: usize, index: u32, rowInBlock: u32): bool {
  const row = batch + <usize>index * checker.rowBytes;
  const symbol = <u32>load<u8>(row + checker.rowBytes - 1);
  const cursor = Cursor.of(checker.cursors, symbol);
  if (symbol == 0) {
    if ((load<u64>(row + checker.offsetByte) & checker.offsetMask) != 0) linkBroken(rowInBlock, 0);
  } else if (cursor.next == cursor.end) {
    const leastLcp = load<u32>(checker.copies + index * BAND_BYTES + cursor.laneOffset);
    if (refill(rowInBlock, symbol, leastLcp)) return true;
    linkBroken(rowInBlock, 0);
  } else {
    cursor.next += checker.rowBytes;
    linkBroken(rowInBlock, symbol);
  }
  return false;
}
