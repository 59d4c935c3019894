/** Packs and unpacks the text. `end` is the address after it, where position 0 lies. */
import { originOf, symbolBits, wordAt, wordSymbols } from '../../../core/kernels/packed';
import { Slots } from '../../../core/kernels/slots';

export { packText, setSymbolBits } from '../../../core/kernels/packed';

export function unpackText(
  end: usize,
  position: f64,
  count: i32,
  symbolOfCode: Slots<u8>,
  target: Slots<u8>,
): void {
  const origin = originOf(end, 0);
  const first = <i64>position;
  const bits = <u64>symbolBits;
  for (let at = 0; at < count;) {
    let word = wordAt(origin, first + at);
    for (const wordEnd = min(count, at + wordSymbols); at < wordEnd; at++, word <<= bits) {
      target[at] = symbolOfCode[<i32>(word >> (64 - bits))];
    }
  }
}
