/**
 * Symbols as bit *planes*: plane p has bit p of each symbol's code, 64 symbols to a word. Two k-mers then
 * differ where the XOR of any plane has a bit, whatever their alphabet.
 */
import { create } from '../../../../core/kernels/memory';
import { Slots } from '../../../../core/kernels/slots';
import { Stream } from '../../../../core/kernels/streams';

/** The words that so many bits take. */
export function wordsFor(bitCount: i32): i32 {
  return (bitCount + 63) >> 6;
}

/** The 64 bits from bit `shift` of `low` on, which go on in `high`. */
export function joinWords(low: u64, high: u64, shift: u64): u64 {
  return (low >> shift) | ((high << 1) << (63 - shift));
}

/** A stretch of the text. The planes' words of the same symbols lie together, so a k-mer is one cache miss. */
@unmanaged
export class Planes {
  words: usize;
  planeCount: i32;
  /** Of each byte. */
  codes: Slots<u8>;

  /** Copies `wordCount` words of each plane in turn, from a symbol on. It loads one word more. */
  @inline copy(position: i64, wordCount: i32, target: Slots<u64>): void {
    const planeCount = this.planeCount;
    const step = (<usize>planeCount) << 3;
    const first = this.words + <usize>(position >> 6) * step;
    const shift = (<u64>position) & 63;
    for (let plane = 0, at = 0; plane < planeCount; plane++) {
      let address = first + (plane << 3);
      for (let word = 0; word < wordCount; word++, address += step) {
        target[at++] = joinWords(load<u64>(address), load<u64>(address + step), shift);
      }
    }
  }
}

export function createPlanes(words: usize, planeCount: i32, codes: Slots<u8>): Planes {
  const planes = create<Planes>();
  planes.words = words;
  planes.planeCount = planeCount;
  planes.codes = codes;
  return planes;
}

/** Packs symbols from a position on that is a multiple of 64. It overwrites them, and loads up to 15 more. */
export function packPlanes(planes: Planes, position: f64, symbols: Slots<u8>, count: i32): void {
  const codes = planes.codes;
  const planeCount = planes.planeCount;
  for (let at = 0; at < count; at++) symbols[at] = codes[symbols[at]];
  const first = planes.words + ((<usize>((<i64>position) >> 6) * planeCount) << 3);
  for (let at = 0; at < count; at += 16) {
    const sixteen = v128.load(symbols.addressOf(at));
    const address = first + (((at >> 6) * planeCount) << 3) + ((at >> 3) & 6);
    for (let plane = 0; plane < planeCount; plane++) {
      store<u16>(address + (plane << 3), i8x16.bitmask(i8x16.shl(sixteen, 7 - plane)));
    }
  }
}

/** Writes `length` symbols that `Planes.copy` has copied, in whole bytes of each plane. */
export function putPlanes(stream: Stream, words: Slots<u64>, planeCount: i32, length: i32): void {
  for (let plane = 0, at = 0; plane < planeCount; plane++) {
    for (let left = (length + 7) >> 3; left > 0; left -= 8) {
      stream.put(words[at++], min(left, 8));
      stream.service();
    }
  }
}

export function readPlanes(stream: Stream, words: Slots<u64>, planeCount: i32, length: i32): void {
  for (let plane = 0, at = 0; plane < planeCount; plane++) {
    for (let left = (length + 7) >> 3; left > 0; left -= 8) words[at++] = stream.read(min(left, 8));
  }
}
