/** The text that the sorter sees: dense codes for the symbols that this partition has. */
import { Slots } from '../../core/kernels/slots';

/**
 * Fills the table from bytes to codes, and returns the number of codes. `splitSymbol`, unless it
 * is 0, gets two: its own and the next.
 */
export function chooseCodes(
  text: Slots<u8>,
  length: i32,
  splitSymbol: i32,
  codes: Slots<u16>,
): i32 {
  codes.clear(256);
  for (let position = 0; position < length; position++) codes[text[position]] = 1;
  codes[0] = 0;
  let count = 1;
  for (let symbol = 1; symbol < 256; symbol++) {
    if (codes[symbol] == 0) continue;
    codes[symbol] = <u16>count;
    count += 1 + i32(symbol == splitSymbol);
  }
  return count;
}

export function translate(
  text: Slots<u8>,
  length: i32,
  codes: Slots<u16>,
  target: usize,
  codeBytes: i32,
): void {
  // With one-byte codes, each store's zero high byte is overwritten by the next.
  for (let position = 0; position < length; position++, target += codeBytes) {
    store<u16>(target, codes[text[position]]);
  }
}

/**
 * Makes a partition that ends inside a sequence sort as it would with its continuation, as SAscan
 * does. Let c be its last symbol, so that its last suffix is really c and then the continuation.
 *
 * c has two codes. Each c gets the higher one if what follows it is larger than the continuation, and
 * so does the last c. The sorter sees a terminator after that one, so the last suffix sorts after all
 * with the lower code and before all others with the higher, which is its true place. Two c's that get
 * different codes lie on either side of it, so their order does not change.
 */
export function splitLastSymbol(
  text: Slots<u8>,
  length: i32,
  isLarger: Slots<u8>,
  target: usize,
  codeBytes: i32,
): void {
  const last = text[length - 1];
  let position = 0;
  isLarger[length] = 1;
  for (; codeBytes == 1 && position + 16 <= length; position += 16) {
    const isLast = i8x16.eq(v128.load(text.addressOf(position)), i8x16.splat(last));
    const raise = v128.and(isLast, v128.load(isLarger.addressOf(position + 1)));
    v128.store(target + position, i8x16.add(v128.load(target + position), raise));
  }
  for (; position < length; position++) {
    const address = target + position * codeBytes;
    store<u16>(
      address,
      load<u16>(address) + (u16(text[position] == last) & isLarger[position + 1]),
    );
  }
}
