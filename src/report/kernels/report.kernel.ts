/**
 * The report's histograms of the rows, in O(1) a row and with no branch on the data.
 *
 * A row's *repeat length* is the greater of its own LCP and the next row's: the length of the longest
 * prefix of its suffix that occurs elsewhere too. A *BWT run* is a stretch of one BWT symbol.
 */
import { Slots } from '../../../core/kernels/slots';
import { Column, rowBytes } from '../../finders/intervals/kernels/columns';
import { PRECISION_BITS } from './constants';

export { setWidths } from '../../finders/intervals/kernels/columns';

/** What the rows so far leave for the next block. */
let lastLcp: u32 = 0;
let lastSymbol: u32 = 0;
let runStart: i64 = 0;

function binOf(value: u64): i32 {
  const shift = 64 - PRECISION_BITS - clz(value | (1 << (PRECISION_BITS - 1)));
  return <i32>((shift << (PRECISION_BITS - 1)) + (value >> shift));
}

/**
 * Tallies each row's LCP, and the repeat length of the row above it. Row 0 has none above, and so
 * adds a length of 0, which `finish` replaces by the last row's.
 */
export function tallyLcps(rows: usize, count: i32, lcps: Slots<f64>, repeated: Slots<f64>): void {
  let binAbove = inline.always(binOf(lastLcp));
  for (let row = 0; row < count; row++) {
    const bin = inline.always(binOf(Column.lcp(rows + <usize>row * rowBytes)));
    const repeatBin = max(bin, binAbove);
    lcps[bin] += 1;
    repeated[repeatBin] += 1;
    binAbove = bin;
  }
  lastLcp = Column.lcp(rows + <usize>(count - 1) * rowBytes);
}

/** Tallies the BWT runs that end before one of these rows. `starts` has room for `count`. */
export function tallyBwtRuns(
  rows: usize,
  count: i32,
  firstRow: f64,
  starts: Slots<i32>,
  runs: Slots<f64>,
  runRows: Slots<f64>,
): void {
  let symbolAbove = firstRow == 0 ? Column.bwt(rows) : lastSymbol;
  let startCount = 0;
  for (let row = 0; row < count; row++) {
    const symbol = Column.bwt(rows + <usize>row * rowBytes);
    starts[startCount] = row;
    startCount += i32(symbol != symbolAbove);
    symbolAbove = symbol;
  }
  lastSymbol = symbolAbove;
  for (let at = 0; at < startCount; at++) {
    inline.always(endBwtRun(<i64>firstRow + starts[at], runs, runRows));
  }
}

/** Tallies the last row's repeat length and the last BWT run. */
export function finish(
  rowCount: f64,
  repeated: Slots<f64>,
  runs: Slots<f64>,
  runRows: Slots<f64>,
): void {
  const bin = binOf(lastLcp);
  repeated[0] -= 1;
  repeated[bin] += 1;
  endBwtRun(<i64>rowCount, runs, runRows);
}

function endBwtRun(endRow: i64, runs: Slots<f64>, runRows: Slots<f64>): void {
  const length = endRow - runStart;
  const bin = inline.always(binOf(length));
  runs[bin] += 1;
  runRows[bin] += <f64>length;
  runStart = endRow;
}
