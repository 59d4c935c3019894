/**
 * The report's histograms of the rows, in O(1) a row and with no branch on the data.
 *
 * A row's *repeat length* is the greater of its own LCP and the next row's: the length of the longest
 * prefix of its suffix that occurs elsewhere too. A *BWT run* is a stretch of one BWT symbol.
 */
import { create, createSlots } from '../../../core/kernels/memory';
import { Slots } from '../../../core/kernels/slots';
import { RowLayout } from '../../store/kernels/row-layout';
import { PRECISION_BITS } from './constants';

@unmanaged
class Tally {
  /** The histograms of `RowFigures`. */
  lcps: Slots<f64>;
  repeated: Slots<f64>;
  runs: Slots<f64>;
  runRows: Slots<f64>;
  /** Room for the rows of a block at which a BWT run starts. */
  starts: Slots<i32>;
  /** What the rows so far leave for the next block. */
  lastLcp: u32;
  lastSymbol: u32;
  runStart: i64;

  @inline addBwtRun(length: i64): void {
    const bin = inline.always(binOf(length));
    this.runs[bin] += 1;
    this.runRows[bin] += <f64>length;
  }
}

export function createTally(
  lcps: Slots<f64>,
  repeated: Slots<f64>,
  runs: Slots<f64>,
  runRows: Slots<f64>,
  blockRows: i32,
): Tally {
  const tally = create<Tally>();
  tally.lcps = lcps;
  tally.repeated = repeated;
  tally.runs = runs;
  tally.runRows = runRows;
  tally.starts = createSlots<i32>(blockRows);
  return tally;
}

function binOf(value: u64): i32 {
  const shift = 64 - PRECISION_BITS - clz(value | (1 << (PRECISION_BITS - 1)));
  return <i32>((shift << (PRECISION_BITS - 1)) + (value >> shift));
}

/**
 * Tallies each row's LCP, and the repeat length of the row above it. Row 0 has none above, and so
 * adds a length of 0, which `finish` replaces by the last row's.
 */
export function tallyLcps(tally: Tally, layout: RowLayout, rows: usize, count: i32): void {
  const lcps = tally.lcps;
  const repeated = tally.repeated;
  const step = layout.rowBytes;
  let binAbove = binOf(tally.lastLcp);
  for (let row = 0; row < count; row++) {
    const lcp = layout.lcp(rows + <usize>row * step);
    const bin = inline.always(binOf(lcp));
    const repeatBin = max(bin, binAbove);
    lcps[bin] += 1;
    repeated[repeatBin] += 1;
    binAbove = bin;
  }
  tally.lastLcp = layout.lcp(rows + <usize>(count - 1) * step);
}

/** Tallies the BWT runs that end before one of these rows. */
export function tallyBwtRuns(
  tally: Tally,
  layout: RowLayout,
  rows: usize,
  count: i32,
  firstRow: f64,
): void {
  const starts = tally.starts;
  const step = layout.rowBytes;
  let symbolAbove = firstRow == 0 ? layout.bwt(rows) : tally.lastSymbol;
  let startCount = 0;
  for (let row = 0; row < count; row++) {
    const symbol = layout.bwt(rows + <usize>row * step);
    starts[startCount] = row;
    startCount += i32(symbol != symbolAbove);
    symbolAbove = symbol;
  }
  tally.lastSymbol = symbolAbove;
  let runStart = tally.runStart;
  for (let at = 0; at < startCount; at++) {
    const runEnd = <i64>firstRow + starts[at];
    tally.addBwtRun(runEnd - runStart);
    runStart = runEnd;
  }
  tally.runStart = runStart;
}

/** Tallies the last row's repeat length and the last BWT run. */
export function finish(tally: Tally, rowCount: f64): void {
  const bin = binOf(tally.lastLcp);
  tally.repeated[0] -= 1;
  tally.repeated[bin] += 1;
  tally.addBwtRun(<i64>rowCount - tally.runStart);
}
