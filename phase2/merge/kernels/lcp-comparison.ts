/**
 * LCP comparison, as offset-value coding (Conner, 1977). Of two prefixes, the one that shares more
 * with the last row written is the smaller; if they share as much, the next symbols decide. A *sort key*
 * holds both facts, so two prefixes are compared as two integers:
 *
 *   top bit      set in the key of a run that has no rows left
 *   6 bits       the LCP with the last row written, counted downward
 *   57 bits      the *tail*: the prefix's symbols from there on, packed, and then zeros
 *
 * A prefix that ends in a terminator has one more bit set, just after that. So a prefix that merely
 * stops sorts before all that continue it, and they follow it without a gap.
 */
import { MAX_DEPTH, MAX_PREFIX_SYMBOLS } from '../../../core/kernels/constants';
import { symbolBits, symbolsIn } from '../../../core/kernels/packed';
import { Slots } from '../../../core/kernels/slots';
import { createSlots } from '../../../core/kernels/memory';

const TAIL_BITS = 57;
const TAIL_MASK: u64 = ((<u64>1) << TAIL_BITS) - 1;

/** More than two different prefixes can share. */
const ENDLESS_LCP = MAX_DEPTH + MAX_PREFIX_SYMBOLS;

export const EXHAUSTED: u64 = (<u64>1) << 63;

/** The key of a prefix that equals the last one written. */
export const EQUAL: u64 = 0;

/** `word` has the tail in its top bits. */
export function keyOf(lcp: u32, word: u64): u64 {
  return ((<u64>(ENDLESS_LCP - lcp)) << TAIL_BITS) | (word >> (64 - TAIL_BITS));
}

export function lcpOf(key: u64): i32 {
  return ENDLESS_LCP - <i32>(key >> TAIL_BITS);
}

export function tailOf(key: u64): u64 {
  return key << (64 - TAIL_BITS);
}

/** By the leading zeros of two keys' difference: the symbols that their tails share. */
export function createSharedCounts(): Slots<u8> {
  const table = createSlots<u8>(65);
  for (let zeros = 0; zeros <= 64; zeros++)
    table[zeros] = <u8>symbolsIn(max(0, zeros - 64 + TAIL_BITS));
  return table;
}

/** The loser's key relative to the winner: the symbols that they share move from its tail to its LCP. */
export function keyAfterLoss(key: u64, difference: u64, sharedCounts: Slots<u8>): u64 {
  const count = <u64>sharedCounts[<i32>clz(difference)];
  const tail = (key << (count * symbolBits)) & TAIL_MASK;
  const moved = ((key & ~TAIL_MASK) - (count << TAIL_BITS)) | tail;
  return select<u64>(moved, key & EXHAUSTED, difference != 0);
}
