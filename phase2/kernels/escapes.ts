/** The symbols that packed text has no code for. They are read from the text, and remembered. */
import { UNKNOWN } from '../../core/kernels/packed';
import { Slots } from '../../core/kernels/slots';

declare function readSymbol(position: f64): u32;

export let symbolOfCode = Slots.at<u8>(0);
/** Positions above their symbols, two slots to a set. A symbol is never 0, so 0 is an empty slot. */
let cache = Slots.at<u64>(0);
let setMask = 0;

/** `table` has a power of two of zeroed slots, two or more. */
export function setUpEscapes(packedSymbols: Slots<u8>, table: Slots<u64>, slotCount: i32): void {
  symbolOfCode = packedSymbols;
  cache = table;
  setMask = slotCount - 2;
}

/** The byte at a position, given its packed code. */
export function symbolAt(position: i64, code: u32): u32 {
  if (code != UNKNOWN) return symbolOfCode[code];
  const set = cache.from((<i32>((<u64>position * 0x9e3779b97f4a7c15) >> 40)) & setMask);
  for (let slot = 0; slot < 2; slot++) {
    if (set[slot] != 0 && set[slot] >> 8 == position) return <u8>set[slot];
  }
  set[1] = set[0];
  set[0] = (position << 8) | readSymbol(<f64>position);
  return <u8>set[0];
}
