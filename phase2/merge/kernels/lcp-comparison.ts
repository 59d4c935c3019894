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

/**
 * How to make a loser's key relative to the winner. That depends only on how many leading bits the two
 * keys share, so there is a table of 65 of these, and the tournament needs no branch.
 */
@unmanaged
export class Loss {
  /** A power of two. Multiplying by it shifts the symbols that the two share out of the tail. */
  tailFactor: u64;
  /** The bits of the key that stay: all but the tail. */
  keptBits: u64;
  /** The number of shared symbols, shifted to where a key has its LCP. */
  lcpStep: u64;
}

export function createLosses(): Loss {
  const losses = create<Loss>(65);
  for (let zeros = 0; zeros < 64; zeros++) {
    // Keys that differ in their LCPs share no bit of the tail, and the loser's stays as it is.
    const sharedTailBits = max(0, zeros - (64 - TAIL_BITS));
    const sharedSymbols = <u64>symbolsIn(sharedTailBits);
    const loss = beside(losses, zeros);
    loss.tailFactor = (<u64>1) << (sharedSymbols * symbolBits);
    loss.keptBits = ~TAIL_MASK;
    loss.lcpStep = sharedSymbols << TAIL_BITS;
  }
  // Of two equal keys, the loser's becomes `EQUAL`, or stays `EXHAUSTED`.
  beside(losses, 64).keptBits = EXHAUSTED;
  return losses;
}

/**
 * The loser's key relative to the winner: the symbols that they share move from its tail to its LCP.
 * `difference` is the XOR of the two keys.
 */
export function keyAfterLoss(key: u64, difference: u64, losses: Loss): u64 {
  const loss = beside(losses, <i32>clz(difference));
  const lcpPart = (key & loss.keptBits) - loss.lcpStep;
  const tail = (key * loss.tailFactor) & TAIL_MASK;
  return lcpPart | tail;
}
