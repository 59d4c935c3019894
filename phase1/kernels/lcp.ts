/**
 * The LCPs of a sorted partition. Comparing each suffix with the one above it is quickest while
 * matches are short. When that has cost too much, the Φ method takes over (Kärkkäinen, Manzini and
 * Puglisi, "Permuted longest-common-prefix array", 2009), so the time is linear either way.
 */
import { Slots } from '../../core/kernels/slots';
import { matchLength, matchSixteen } from './match';

/** Comparing so many symbols costs as much as Φ does for a row. It is judged on so many rows at least. */
const BREAK_EVEN_LCP = 64;
const GRACE_ROWS = 4096;

/** The partition, with a zero after it while the LCPs are found. */
export let text = Slots.at<u8>(0);
export let length = 0;
export let suffixArray = Slots.at<i32>(0);
/** Only read when the partition ends inside a sequence. */
let continuationMatches = Slots.at<u32>(0);
let lcps = Slots.at<u32>(0);
/** Whether `lcps` goes by position, and not by row. */
let isPermuted = false;
let allowance: i64 = 0;
/** Φ takes all rows, so the fewer need an LCP, the more each of those may cost. */
let allowancePerRow: i64 = 0;

export function startLcps(
  bytes: Slots<u8>,
  count: i32,
  sorted: Slots<i32>,
  matches: Slots<u32>,
  table: Slots<u32>,
  wantedCount: i32,
): void {
  text = bytes;
  length = count;
  suffixArray = sorted;
  continuationMatches = matches;
  lcps = table;
  isPermuted = false;
  allowancePerRow = (<i64>BREAK_EVEN_LCP * count) / max(1, wantedCount);
  allowance = allowancePerRow * min(GRACE_ROWS, wantedCount);
}

/** Finds the LCPs of a range of rows but its first. Returns false if it gave up. */
export function compareNeighbours(firstRow: i32, endRow: i32): bool {
  const bytes = text;
  const sorted = suffixArray;
  const table = lcps;
  const nearEnd = length - 16;
  for (let row = firstRow + 1; row < endRow; row++) {
    const position = sorted[row];
    const above = sorted[row - 1];
    let lcp = <u32>matchSixteen(bytes.addressOf(position), bytes.addressOf(above));
    if (i32(lcp == 16) | i32(max(position, above) >= nearEnd)) {
      const matched =
        lcp + matchLength(bytes.addressOf(position + lcp), bytes.addressOf(above + lcp));
      allowance -= matched;
      if (allowance + allowancePerRow * (row - firstRow) < 0) return false;
      lcp = continued(position, above, matched);
    }
    table[row] = lcp;
  }
  if (endRow > firstRow) table[firstRow] = 0;
  allowance += allowancePerRow * (endRow - firstRow);
  return true;
}

/** Φ maps a suffix to the one above it. In text order an LCP is at least the previous one less 1. */
export function permutedLcps(): void {
  const bytes = text;
  const sorted = suffixArray;
  const table = lcps;
  const count = length;
  for (let row = 1; row < count; row++) table[sorted[row]] = sorted[row - 1];
  table[sorted[0]] = count;

  for (let position = 0, known = 0; position < count; position++, known--) {
    const above = <i32>table[position];
    let matched = max(0, min(known, count - max(position, above)));
    matched += matchLength(bytes.addressOf(position + matched), bytes.addressOf(above + matched));
    known = max(known, matched);
    table[position] = continued(position, above, matched);
  }
  isPermuted = true;
}

/** A match that runs into the partition's end goes on as a match with the continuation. */
function continued(position: i32, above: i32, matched: i32): u32 {
  if (max(position, above) + matched < length || matched == 0) return matched;
  return matched + continuationMatches[min(position, above) + matched];
}

/** The LCPs of some rows. They may have to be gathered in `spare`. */
export function lcpsOfRows(firstRow: i32, count: i32, spare: Slots<u32>): Slots<u32> {
  if (!isPermuted) return lcps.from(firstRow);
  const table = lcps;
  const suffixes = suffixArray.from(firstRow);
  for (let index = 0; index < count; index++) spare[index] = table[suffixes[index]];
  return spare;
}
