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
import { beside, create } from '../../../core/kernels/memory';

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

/** What becomes of a key that has lost. The leading zeros of its difference from the winner's tell. */
@unmanaged
export class Loss {
  /** Moves the symbols that the two share out of the tail. */
  tailFactor: u64;
  keptBits: u64;
  /** The number of those symbols, in the place of the LCP. */
  lcpStep: u64;
}

export function createLosses(): Loss {
  const losses = create<Loss>(65);
  for (let zeros = 0; zeros < 64; zeros++) {
    const count = <u64>symbolsIn(max(0, zeros - 64 + TAIL_BITS));
    beside(losses, zeros).tailFactor = (<u64>1) << (count * symbolBits);
    beside(losses, zeros).keptBits = ~TAIL_MASK;
    beside(losses, zeros).lcpStep = count << TAIL_BITS;
  }
  // Of two equal keys, the loser's becomes `EQUAL`, or stays `EXHAUSTED`.
  beside(losses, 64).keptBits = EXHAUSTED;
  return losses;
}

/** The loser's key relative to the winner: the symbols that they share move from its tail to its LCP. */
export function keyAfterLoss(key: u64, difference: u64, losses: Loss): u64 {
  const loss = beside(losses, <i32>clz(difference));
  return ((key & loss.keptBits) - loss.lcpStep) | ((key * loss.tailFactor) & TAIL_MASK);
}
