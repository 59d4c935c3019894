/**
 * For each row of a batch: the least LCP since the previous row with the same BWT symbol.
 *
 * Every symbol has a SIMD lane with a running minimum, which is reset after a row with that symbol.
 * A vector of eight lanes stays in registers for a whole batch, and is stored at every row, so that
 * no branch and no store's address depends on the data. A row costs one step per eight symbols.
 */
import { Field } from '../../store/kernels/constants';
import { VECTOR_BYTES, VECTOR_LANES, Checker, laneOffset } from './layout';

/** Fills `Checker.snapshots` for up to `BATCH_ROWS` rows. */
export function computeLeastLcps(checker: Checker, rows: usize, rowCount: u32): void {
  for (let lane: u32 = 0; lane < checker.laneCount; lane += VECTOR_LANES) {
    scanVector(checker, lane, rows, rowCount);
  }
}

/** A reset lane holds the largest u32. An LCP past 32 bits is cut here, and then fails in `lf.ts`. */
function scanVector(checker: Checker, firstLane: u32, rows: usize, rowCount: u32): void {
  const layout = checker.layout;
  const rowBytes = layout.rowBytes;
  const lcpMask = i32x4.splat(<u32>layout.fieldMask(Field.Lcp));
  const lowSymbols = v128.load(checker.laneSymbols + 4 * firstLane);
  const highSymbols = v128.load(checker.laneSymbols + 4 * firstLane, 16);
  const state = checker.leastLcps + 4 * firstLane;
  let low = v128.load(state);
  let high = v128.load(state, 16);
  let lcpAt = layout.fieldOf(rows, Field.Lcp);
  let symbolAt = layout.bwtOf(rows);
  let snapshot = checker.snapshots + laneOffset(firstLane);
  for (const end = snapshot + rowCount * VECTOR_BYTES; snapshot < end; snapshot += VECTOR_BYTES) {
    const lcp = v128.and(v128.load32_splat(lcpAt), lcpMask);
    const symbol = v128.load8_splat(symbolAt);
    low = i32x4.min_u(low, lcp);
    high = i32x4.min_u(high, lcp);
    v128.store(snapshot, low);
    v128.store(snapshot, high, 16);
    low = v128.or(low, i32x4.eq(lowSymbols, symbol));
    high = v128.or(high, i32x4.eq(highSymbols, symbol));
    lcpAt += rowBytes;
    symbolAt += rowBytes;
  }
  v128.store(state, low);
  v128.store(state, high, 16);
}
