/**
 * A *key* says all that is known of a suffix beside the last row written, in one word:
 *
 *   high half   1 + its LCP with that row
 *   low half    its *tail*: the next symbols, complemented; then a 1 that marks their end; then 0s
 *
 * So the larger of two keys is the smaller suffix: by LCP comparison if the high halves differ,
 * by the assembled prefix if the symbols do. Only keys that agree up to a mark leave it open.
 */
import { symbolBits, symbolsIn } from '../../core/kernels/packed';
import { Slots } from '../../core/kernels/slots';

/** The key of a run with no rows left. It loses every match. */
export const EXHAUSTED: u64 = 1;

export const HIGH_HALF: u64 = 0xffffffff00000000;

/** The most symbols that a tail gets. */
export let tailSymbols: i32 = 0;

/** By the leading zeros of two keys' difference: the symbols that they share, and as many bits. */
export let sharedSymbols = Slots.at<u64>(0);
export let sharedBits = Slots.at<u8>(0);

/** `tables` has room for 576 bytes. */
export function setUpKeys(tables: usize, withSymbols: bool): void {
  tailSymbols = withSymbols ? symbolsIn(31) : 0;
  sharedSymbols = Slots.at<u64>(tables);
  sharedBits = Slots.at<u8>(sharedSymbols.addressOf(64));
  for (let zeros = 0; zeros < 64; zeros++) {
    const count = symbolsIn(max(0, zeros - 32));
    sharedSymbols[zeros] = (<u64>count) << 32;
    sharedBits[zeros] = <u8>(count * symbolBits);
  }
}

/** The tail of a word's first `count` symbols. */
export function tailOf(word: u64, count: i32): u32 {
  const mark = (<u32>0x80000000) >> (count * symbolBits);
  return (~(<u32>(word >> 32)) & -mark) | mark;
}

export function keyOf(lcp: u32, tail: u32): u64 {
  return ((<u64>lcp + 1) << 32) | tail;
}

export function lcpOf(key: u64): u32 {
  return <u32>(key >> 32) - 1;
}

/** A tail's mark and the bits below it. */
export function unknownBits(tail: u32): u32 {
  return tail ^ (tail - 1);
}
