/**
 * Turns the values of consecutive positions into *runs* of one value other than 0. A k-mer that holds
 * a wildcard or a terminator has the value 0, so no run leaves its sequence.
 */
import { create } from '../../../core/kernels/memory';
import { Slots } from '../../../core/kernels/slots';
import { RUN_FIELDS, Run } from '../../print/kernels/constants';

@unmanaged
class Runs {
  /** Each byte as itself, or 0 if it matches nothing. */
  matchable: Slots<u8>;
  k: i64;
  /** How far a run goes past its last position. Runs of one value that then touch are joined. */
  reach: i64;
  /** The first position whose k-mer starts after the last wildcard. */
  cleanFrom: i64;
  /** The latest run, which may still grow. Its value is 0 before the first. */
  start: i64;
  end: i64;
  value: u32;
}

export function createRuns(matchable: Slots<u8>, k: u32, reach: u32): Runs {
  const runs = create<Runs>();
  runs.matchable = matchable;
  runs.k = k;
  runs.reach = reach;
  return runs;
}

/** Clears the values of k-mers that match nothing. `lastSymbols` has the last symbol of each. */
export function clearUnmatchable(
  runs: Runs,
  values: Slots<u32>,
  lastSymbols: Slots<u8>,
  count: i32,
  position: f64,
): void {
  const matchable = runs.matchable;
  let cleanFrom = runs.cleanFrom - <i64>position;
  for (let at = 0; at < count; at++) {
    if (at >= cleanFrom) at = skipMatchable(matchable, lastSymbols, at, count);
    if (at == count) break;
    if (matchable[lastSymbols[at]] == 0) cleanFrom = runs.k + at;
    values[at] = 0;
  }
  runs.cleanFrom = cleanFrom + <i64>position;
}

function skipMatchable(matchable: Slots<u8>, symbols: Slots<u8>, at: i32, end: i32): i32 {
  while (at < end && matchable[symbols[at]] != 0) at++;
  return at;
}

/** Lists the runs that these values end, and returns how many: `count` at most. */
export function listRuns(
  runs: Runs,
  values: Slots<u32>,
  count: i32,
  position: f64,
  list: Slots<f64>,
): i32 {
  let listed = 0;
  for (let at = 0; at < count;) {
    const value = values[at];
    const start = <i64>position + at;
    at = skipEqual(values, at, count);
    if (value == 0) continue;
    if (value != runs.value || start > runs.end) {
      listed += endRun(runs, list.from(RUN_FIELDS * listed));
      runs.start = start;
      runs.value = value;
    }
    runs.end = <i64>position + at + runs.reach;
  }
  return listed;
}

/** Lists the latest run, if there is one. Returns how many it has listed. */
export function endRun(runs: Runs, list: Slots<f64>): i32 {
  list[Run.Start] = <f64>runs.start;
  list[Run.End] = <f64>runs.end;
  list[Run.Value] = runs.value;
  return i32(runs.value != 0);
}

/** The first place after `at` with another value, or `end`. It loads up to seven values past that. */
function skipEqual(values: Slots<u32>, at: i32, end: i32): i32 {
  const wanted = i32x4.splat(values[at]);
  for (; at < end; at += 8) {
    const low = i32x4.ne(v128.load(values.addressOf(at)), wanted);
    const high = i32x4.ne(v128.load(values.addressOf(at), 16), wanted);
    const others = i16x8.bitmask(i16x8.narrow_i32x4_s(low, high));
    if (others != 0) return min(end, at + ctz(others));
  }
  return end;
}
