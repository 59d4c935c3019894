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
 * Gives the partition's last symbol its higher code wherever what follows is larger than the
 * continuation, and at the very end. With a terminator after it, the last suffix is then the least
 * of those with the higher code, which is where the whole sequence puts it. Other pairs that get
 * different codes lie on either side of it, so their order stays.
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
