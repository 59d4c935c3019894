/**
 * A *key* says all that is known of a suffix beside the last row written, in one word:
 *
 *   high half   its LCP with that row, counted downward
 *   low half    its *tail*: the next symbols, packed, and UNKNOWN after the last that is known
 *
 * So the smaller of two keys is the smaller suffix: by LCP comparison if the high halves differ,
 * by the assembled prefix if the tails do. Unless it is smaller only for being UNKNOWN: then the
 * match is *open*.
 */
import { firstSymbols, symbolBits, symbolsIn } from '../../core/kernels/packed';
import { Slots } from '../../core/kernels/slots';

/** The key of a run with no rows left. It loses every match. */
export const EXHAUSTED: u64 = 0xffffffff00000000;

const NO_LCP: u32 = 0xfffffffe;

/** The bits of a tail that hold symbols. */
export let tailMask: u32 = 0;

/** By the leading zeros of two keys' difference: the symbols that their tails share. */
let sharedCounts = Slots.at<u8>(0);

/** `table` has room for 65 bytes. */
export function setUpKeys(table: Slots<u8>, withSymbols: bool): void {
  tailMask = withSymbols ? <u32>(firstSymbols(symbolsIn(32)) >> 32) : 0;
  sharedCounts = table;
  for (let zeros = 0; zeros <= 64; zeros++) table[zeros] = <u8>symbolsIn(max(0, zeros - 32));
}

export function keyOf(lcp: u32, tail: u32): u64 {
  return ((<u64>(NO_LCP - lcp)) << 32) | tail;
}

export function lcpOf(key: u64): u32 {
  return NO_LCP - <u32>(key >> 32);
}

export function sharedCount(difference: u64): i32 {
  return sharedCounts[<i32>clz(difference)];
}

export function knownCount(key: u64): i32 {
  return symbolsIn(31 + symbolBits - <i32>ctz(<u32>key));
}

/** True for every open match, and for a few that differ in the smaller key's last known symbol. */
export function mayBeOpen(smaller: u64, difference: u64): bool {
  return difference <= <u64>((<u32>smaller) ^ (<u32>smaller - 1));
}

/** The loser's key beside the winner: the symbols that they share move from its tail to its LCP. */
export function keyAfterLoss(key: u64, difference: u64): u64 {
  const count = sharedCount(difference);
  return (((key >> 32) - count) << 32) | ((<u32>key) << (count * symbolBits));
}
