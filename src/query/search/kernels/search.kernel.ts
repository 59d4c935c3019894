/** Packed text for searches. `end` is the address after it, where position 0 lies. */
import { originOf, symbolBits, wordAt } from '../../../../core/kernels/packed';
import { Slots } from '../../../../core/kernels/slots';

export { packText, setSymbolBits } from '../../../../core/kernels/packed';

export function unpackText(
  end: usize,
  position: f64,
  count: i32,
  symbolOfCode: Slots<u8>,
  target: Slots<u8>,
): void {
  const origin = originOf(end, 0);
  const first = <i64>position;
  for (let at = 0; at < count; at++) {
    const word = inline.always(wordAt(origin, first + at));
    target[at] = symbolOfCode[<i32>(word >> (64 - symbolBits))];
  }
}
