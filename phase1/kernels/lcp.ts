/**
 * The LCPs of a sorted partition. Comparing each suffix with the one above it is quickest while
 * matches are short. When that has cost too much, the Φ method takes over (Kärkkäinen, Manzini and
 * Puglisi, "Permuted longest-common-prefix array", 2009), so the time is linear either way.
 *
 * Both need a zero after the partition's last symbol, to end their matches.
 */
import { Slots } from '../../core/kernels/slots';
import { matchLength, matchSixteen } from './match';
import { Partition, checkRoom } from './partition';

/** Comparing so many symbols costs as much as the Φ method does for a row. */
const BREAK_EVEN_LCP = 64;
/** Comparing starts with the allowance of so many rows, so that a few long matches do not end it. */
const GRACE_ROWS = 4096;

@unmanaged
export class Lcps {
  partition: Partition;
  /** By position: its match with what follows the partition (continuation.ts), if a sequence does. */
  continuationMatches: Slots<u32>;
  /** By row, or by position once `isPermuted` is set. */
  table: Slots<u32>;
  isPermuted: bool;
  /** The symbols that comparing may still spend, and what each row adds to those. */
  allowance: i64;
  allowancePerRow: i64;
}

/** `wantedCount` is how many rows need an LCP. */
export function startLcps(
  lcps: Lcps,
  partition: Partition,
  continuationMatches: Slots<u32>,
  table: Slots<u32>,
  wantedCount: i32,
): void {
  checkRoom<Lcps>();
  lcps.partition = partition;
  lcps.continuationMatches = continuationMatches;
  lcps.table = table;
  lcps.isPermuted = false;
  // The Φ method takes all rows, so the fewer need an LCP, the more each of those may cost.
  lcps.allowancePerRow = (<i64>BREAK_EVEN_LCP * partition.length) / max(1, wantedCount);
  lcps.allowance = lcps.allowancePerRow * min(GRACE_ROWS, wantedCount);
}

/** Finds the LCPs of a range of rows, with 0 for its first. Returns false if that cost too much. */
export function compareNeighbours(lcps: Lcps, firstRow: i32, endRow: i32): bool {
  const text = lcps.partition.text;
  const suffixArray = lcps.partition.suffixArray;
  const table = lcps.table;
  const nearEnd = lcps.partition.length - 16;
  for (let row = firstRow + 1; row < endRow; row++) {
    const position = suffixArray[row];
    const above = suffixArray[row - 1];
    let lcp = <u32>matchSixteen(text.addressOf(position), text.addressOf(above));
    if (i32(lcp == 16) | i32(max(position, above) >= nearEnd)) {
      const rest = matchLength(text.addressOf(position + lcp), text.addressOf(above + lcp));
      const matched = lcp + rest;
      lcps.allowance -= matched;
      if (lcps.allowance + lcps.allowancePerRow * (row - firstRow) < 0) return false;
      lcp = continued(lcps, position, above, matched);
    }
    table[row] = lcp;
  }
  if (endRow > firstRow) table[firstRow] = 0;
  lcps.allowance += lcps.allowancePerRow * (endRow - firstRow);
  return true;
}

/** Φ maps a suffix to the one above it. In text order an LCP is at least the previous one less 1. */
export function permutedLcps(lcps: Lcps): void {
  const text = lcps.partition.text;
  const suffixArray = lcps.partition.suffixArray;
  const length = lcps.partition.length;
  const table = lcps.table;
  for (let row = 1; row < length; row++) table[suffixArray[row]] = suffixArray[row - 1];
  // The first row is compared with the zero after the partition, which matches nothing.
  table[suffixArray[0]] = length;

  for (let position = 0, known = 0; position < length; position++, known--) {
    const above = <i32>table[position];
    let matched = max(0, min(known, length - max(position, above)));
    matched += matchLength(text.addressOf(position + matched), text.addressOf(above + matched));
    known = max(known, matched);
    table[position] = continued(lcps, position, above, matched);
  }
  lcps.isPermuted = true;
}

/** A match that runs into the partition's end goes on as a match with the continuation. */
function continued(lcps: Lcps, position: i32, above: i32, matched: i32): u32 {
  if (max(position, above) + matched < lcps.partition.length || matched == 0) return matched;
  return matched + lcps.continuationMatches[min(position, above) + matched];
}

/** The LCPs of some rows. They may have to be gathered in `spare`. */
export function lcpsOfRows(lcps: Lcps, firstRow: i32, count: i32, spare: Slots<u32>): Slots<u32> {
  const table = lcps.table;
  if (!lcps.isPermuted) return table.from(firstRow);
  const suffixes = lcps.partition.suffixArray.from(firstRow);
  for (let index = 0; index < count; index++) spare[index] = table[suffixes[index]];
  return spare;
}
