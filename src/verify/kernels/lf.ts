/**
 * Checks the LF mapping, which leads from a row to that of the suffix one symbol longer, in O(1) a
 * row. If a row is (s, o) with BWT symbol c, the next unread row of bucket c must be (s, o - 1), with
 * an LCP of 1 + the least LCP since the previous row with BWT c. BWT 0 means offset 0, and no step.
 */
import { Field } from '../../store/kernels/constants';
import { BATCH_ROWS } from './constants';
import { Checker, Cursor, VECTOR_BYTES } from './layout';
import { computeLeastLcps } from './least-lcps';

// Rows are given to the host by their number in the block.

/** Refills a symbol's cursor; false if it has no rows left. `leastLcp` is that of `row`. */
declare function refill(row: u32, symbol: u32, leastLcp: f64): bool;

/** The row just read from a symbol's cursor does not fit `row`. With symbol 0: `row` maps to no row. */
declare function wrongStep(row: u32, symbol: u32): void;

export function checkLf(checker: Checker, rows: usize, rowCount: u32): void {
  for (let first: u32 = 0; first < rowCount; first += BATCH_ROWS) {
    const batch = rows + <usize>first * checker.layout.rowBytes;
    const batchRows = min<u32>(BATCH_ROWS, rowCount - first);
    computeLeastLcps(checker, batch, batchRows);
    let index = followLf(checker, batch, 0, batchRows);
    while (index < batchRows) {
      if (!handleStop(checker, batch, index, first + index)) index++;
      index = followLf(checker, batch, index, batchRows);
    }
  }
}

/**
 * Takes the LF steps of a batch from row `first`, for as long as they are right and their cursors have
 * rows. Returns the row where it stopped. It calls nothing, so that its values stay in registers.
 */
function followLf(checker: Checker, batch: usize, first: u32, rowCount: u32): u32 {
  const layout = checker.layout;
  const rowBytes = layout.rowBytes;
  const offsetAt = layout.fieldOf(0, Field.Offset);
  const cursors = checker.cursors;
  const end = checker.snapshots + rowCount * VECTOR_BYTES;
  let snapshot = checker.snapshots + first * VECTOR_BYTES;
  for (
    let row = batch + <usize>first * rowBytes;
    snapshot < end;
    snapshot += VECTOR_BYTES, row += rowBytes
  ) {
    const cursor = Cursor.of(cursors, layout.bwt(row));
    const reached = cursor.next;
    if (reached == cursor.end) break;
    const leastLcp = <u64>load<u32>(snapshot + cursor.laneOffset);
    const sequenceError = <u64>(layout.sequence(reached) ^ layout.sequence(row));
    const offsetMask = layout.fieldMask(Field.Offset);
    const offset = load<u64>(row + offsetAt) & offsetMask;
    const offsetError = ((load<u64>(reached + offsetAt) & offsetMask) + 1) ^ offset;
    const lcpError = layout.wideLcp(reached) ^ (leastLcp + 1);
    if ((sequenceError | offsetError | lcpError) != 0) break;
    cursor.next = reached + rowBytes;
  }
  return <u32>(snapshot - checker.snapshots) / VECTOR_BYTES;
}

/** Deals with the row of a batch where `followLf` stopped. True if it is to be tried again. */
function handleStop(checker: Checker, batch: usize, index: u32, rowInBlock: u32): bool {
  const layout = checker.layout;
  const row = batch + <usize>index * layout.rowBytes;
  const symbol = layout.bwt(row);
  const cursor = Cursor.of(checker.cursors, symbol);
  if (symbol == 0) {
    if (layout.wideOffset(row) != 0) wrongStep(rowInBlock, 0);
  } else if (cursor.next == cursor.end) {
    const leastLcp = load<u32>(checker.snapshots + index * VECTOR_BYTES + cursor.laneOffset);
    if (refill(rowInBlock, symbol, leastLcp)) return true;
    wrongStep(rowInBlock, 0);
  } else {
    cursor.next += layout.rowBytes;
    wrongStep(rowInBlock, symbol);
  }
  return false;
}
