/**
 * LCP comparison, as offset-value coding (Conner, 1977). Of two rows, the one that shares more with
 * the last row written is the smaller; if they share as much, the next symbols decide. A *sort key*
 * holds both facts, so two rows are compared as two integers:
 *
 *   top bit      set in the key of a run that has no rows left
 *   next bits    the LCP with the last row written, counted downward
 *   the rest     the *tail*: the symbols that are known from there on, packed, and then zeros
 *
 * A tail that ends in a terminator has one more bit set, just after that. So a tail that merely stops
 * sorts before all that continue it, and they follow it without a gap.
 *
 * `Lcp` says what the LCP's bits must hold. A prefix is short, so `u8` stands for six bits and a tail of
 * 57. Whole suffixes take `u32`, which leaves a tail of 30.
 */
import { MAX_DEPTH, MAX_PREFIX_SYMBOLS } from '../../../core/kernels/constants';
import { symbolBits, symbolsIn, terminatorsIn } from '../../../core/kernels/packed';
import { beside, create } from '../../../core/kernels/memory';
import { lowBits } from '../../../core/kernels/slots';

export const EXHAUSTED: u64 = (<u64>1) << 63;

/** The key of a prefix that equals the last one written. */
export const EQUAL: u64 = 0;

export function tailBits<Lcp>(): i32 {
  return sizeof<Lcp>() == 1 ? 57 : 30;
}

export function tailMask<Lcp>(): u64 {
  return lowBits(tailBits<Lcp>());
}

/** More than two different rows can share. */
function endlessLcp<Lcp>(): u64 {
  return sizeof<Lcp>() == 1 ? MAX_DEPTH + MAX_PREFIX_SYMBOLS : lowBits(32) + 1;
}

/** `word` has the tail in its top bits. */
export function keyOf<Lcp>(lcp: u32, word: u64): u64 {
  return ((endlessLcp<Lcp>() - lcp) << tailBits<Lcp>()) | (word >> (64 - tailBits<Lcp>()));
}

export function lcpOf<Lcp>(key: u64): i64 {
  return <i64>(endlessLcp<Lcp>() - (key >> tailBits<Lcp>()));
}

export function tailOf<Lcp>(key: u64): u64 {
  return key << (64 - tailBits<Lcp>());
}

/** Sets the bit after a word's first terminator, if that is among the bits of `mask`. */
export function markEnd(word: u64, mask: u64): u64 {
  const terminator = (<u64>i64.MIN_VALUE) >> clz((terminatorsIn(word) & mask) | 1);
  return word | (terminator >> symbolBits);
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
  /** The bits after those symbols. If the smaller key has none set, its tail stops before it differs. */
  laterBits: u64;
}

export function createLosses<Lcp>(): Loss {
  const losses = create<Loss>(65);
  for (let zeros = 0; zeros < 64; zeros++) {
    // Keys that differ in their LCPs share no bit of the tail, and the loser's stays as it is.
    const sharedTailBits = zeros - (64 - tailBits<Lcp>());
    const sharedSymbols = <u64>symbolsIn(max(0, sharedTailBits));
    const loss = beside(losses, zeros);
    loss.tailFactor = (<u64>1) << (sharedSymbols * symbolBits);
    loss.keptBits = ~tailMask<Lcp>();
    loss.lcpStep = sharedSymbols << tailBits<Lcp>();
    loss.laterBits = sharedTailBits < 0 ? -1 : tailMask<Lcp>() >> (sharedSymbols * symbolBits);
  }
  // Of two equal keys, the loser's becomes `EQUAL`, or stays `EXHAUSTED`.
  beside(losses, 64).keptBits = EXHAUSTED;
  return losses;
}

/** `difference` is the XOR of the two keys. */
export function lossFor(difference: u64, losses: Loss): Loss {
  return beside(losses, <i32>clz(difference));
}

/** The loser's key relative to the winner: the symbols that they share move from its tail to its LCP. */
export function keyAfterLoss<Lcp>(key: u64, loss: Loss): u64 {
  const lcpPart = (key & loss.keptBits) - loss.lcpStep;
  const tail = (key * loss.tailFactor) & tailMask<Lcp>();
  return lcpPart | tail;
}
