/**
 * An *item* is a suffix in 64 bits: a *key* of its first symbols, packed, above its position. A key
 * is zero after a terminator, so items whose keys differ or have ended compare as numbers.
 */
import { Slots, bitsFor, lowBits } from '../../../../core/kernels/slots';
import { quicksort, sortByValue } from '../../kernels/quicksort';

/** Ties are looked up this many items ahead, so that their cache misses overlap. */
const BLOCK = 128;

/** The text, and how its suffixes are packed into items. */
@unmanaged
export class Packing<Code> {
  /** The bits of an item that its key fills, and those of the key's last symbol. */
  keyMask: u64;
  lastSymbolMask: u64;
  text: Slots<Code>;
  codeBits: i32;
  keySymbols: i32;

  setUp(text: Slots<Code>, length: i32, alphabetSize: i32): void {
    this.text = text;
    this.codeBits = max(1, bitsFor(alphabetSize - 1));
    this.keySymbols = min(16, (64 - max(8, bitsFor(length))) / this.codeBits);
    const bitsBelowKey = 64 - this.keySymbols * this.codeBits;
    this.keyMask = ~lowBits(bitsBelowKey);
    this.lastSymbolMask = lowBits(this.codeBits) << bitsBelowKey;
  }

  @inline positionOf(item: u64): i32 {
    return <i32>(item & ~this.keyMask);
  }

  @inline suffixOf(item: u64): Slots<Code> {
    return this.text.from(this.positionOf(item));
  }

  /** Whether only the text after the keys can order two items. */
  @inline areTied(left: u64, right: u64): bool {
    return (((left ^ right) & this.keyMask) == 0) & ((left & this.lastSymbolMask) != 0);
  }

  itemAt(position: i32): u64 {
    const codes = this.text.from(position);
    if (sizeof<Code>() == 1) {
      const word = packBytes(codes.addressOf(0), this.codeBits, this.keySymbols);
      return (word & this.keyMask) | position;
    }
    let item = <u64>position;
    for (let at = 0; at < this.keySymbols && codes[at] != 0; at++) {
      item |= (<u64>codes[at]) << (64 - (at + 1) * this.codeBits);
    }
    return item;
  }
}

/** Packs 16 codes by joining neighbours three times over, and keeps what fits a word. */
function packBytes(address: usize, bits: i32, keySymbols: i32): u64 {
  const codes = v128.load(address);
  const pairs = v128.or(i16x8.shr_u(i16x8.shl(codes, 8), 8 - bits), i16x8.shr_u(codes, 8));
  const fours = v128.or(i32x4.shr_u(i32x4.shl(pairs, 16), 16 - 2 * bits), i32x4.shr_u(pairs, 16));
  const eights = v128.or(i64x2.shr_u(i64x2.shl(fours, 32), 32 - 4 * bits), i64x2.shr_u(fours, 32));
  const first = (<u64>i64x2.extract_lane(eights, 0)) << (64 - 8 * bits);
  const second = (<u64>i64x2.extract_lane(eights, 1)) << (64 - 8 * bits);
  const word = first | ((second >> 1) >> (8 * bits - 1));
  const liveCount = ctz(i8x16.bitmask(i8x16.eq(codes, i8x16.splat(0))));
  return liveCount < keySymbols ? word & ~((<u64>-1) >> (liveCount * bits)) : word;
}

/**
 * Sorts by key, then each stretch of ties by `order`. That is a `Packing` with the methods `isLess`
 * and `fetch`, which warms the cache.
 */
export function sortItems<Order>(order: Order, items: Slots<u64>, count: i32): void {
  sortByValue(items, count);
  for (let start = 0; start < count;) {
    const limit = min(start + BLOCK, count);
    start = sortTies<Order>(order, items, start, limit, count);
  }
}

/** Sorts the stretches that start before `limit`, and returns where the last one ends. */
function sortTies<Order>(order: Order, items: Slots<u64>, start: i32, limit: i32, count: i32): i32 {
  let tieCount = 0;
  for (let index = start + 1; index < min(limit + 1, count); index++) {
    tieCount += i32(order.areTied(items[index - 1], items[index]));
  }
  if (tieCount == 0) return limit;
  if (tieCount > BLOCK / 8) order.fetch(items.from(start), limit - start);
  while (start < limit) {
    let end = start + 1;
    while (end < count && order.areTied(items[start], items[end])) end++;
    if (end - start > 1) quicksort<Order>(order, items.from(start), end - start);
    start = end;
  }
  return start;
}
