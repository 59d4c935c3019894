/** Preparing symbols that have just been read, in place. */
import { Slots } from '../../../core/kernels/slots';
import { loadReversed } from './kmer';

export function translate(symbols: Slots<u8>, count: i32, table: Slots<u8>): void {
  for (let at = 0; at < count; at++) symbols[at] = table[symbols[at]];
}

/** `table` changes the low five bits of a byte, which tell letters apart. So case is kept. */
export function reverseComplement(symbols: usize, count: i32, table: Slots<u8>): void {
  const low = v128.load(table.addressOf(0));
  const high = v128.load(table.addressOf(16));
  let front = symbols;
  let back = symbols + count;
  for (; back - front >= 32; front += 16, back -= 16) {
    const first = loadReversed(front);
    const last = loadReversed(back - 16);
    v128.store(front, inline.always(complements(last, low, high)));
    v128.store(back - 16, inline.always(complements(first, low, high)));
  }
  for (; front < back; front++, back--) {
    const first = load<u8>(front);
    const last = load<u8>(back - 1);
    store<u8>(front, (last & 0xe0) | table[last & 31]);
    store<u8>(back - 1, (first & 0xe0) | table[first & 31]);
  }
}

/** A swizzle gives 0 for a lane that does not exist. */
function complements(symbols: v128, low: v128, high: v128): v128 {
  const letters = v128.and(symbols, i8x16.splat(31));
  const fromLow = i8x16.swizzle(low, letters);
  const fromHigh = i8x16.swizzle(high, i8x16.sub(letters, i8x16.splat(16)));
  return v128.or(v128.xor(symbols, letters), v128.or(fromLow, fromHigh));
}
