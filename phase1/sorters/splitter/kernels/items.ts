/**
 * An *item* is a suffix in 64 bits: a *key* of its first symbols, packed, above its position. A key
 * is zero after a terminator, so items whose keys differ or have ended compare as numbers.
 */
import { Slots, bitsFor, lowBits } from '../../../../core/kernels/slots';
import { ByValue, quicksort } from '../../kernels/quicksort';

/** Ties are looked up this many items ahead, so that their cache misses overlap. */
const BLOCK = 128;

let textAddress: usize = 0;
let keySymbols = 0;
let keyMask: u64 = 0;
let lastSymbolMask: u64 = 0;
export let codeBits = 0;

export function setUpItems(text: usize, length: i32, alphabetSize: i32): void {
  textAddress = text;
  codeBits = max(1, bitsFor(alphabetSize - 1));
  keySymbols = min(16, (64 - max(8, bitsFor(length))) / codeBits);
  keyMask = ~lowBits(64 - keySymbols * codeBits);
  lastSymbolMask = lowBits(codeBits) << (64 - keySymbols * codeBits);
}

export function positionOf(item: u64): i32 {
  return <i32>(item & ~keyMask);
}

export function suffixOf<Code>(item: u64): Slots<Code> {
  return Slots.at<Code>(textAddress).from(positionOf(item));
}

/** Whether only the text after the keys can order two items. */
export function areTied(left: u64, right: u64): bool {
  return (((left ^ right) & keyMask) == 0) & ((left & lastSymbolMask) != 0);
}

export function itemAt<Code>(position: i32): u64 {
  const codes = Slots.at<Code>(textAddress).from(position);
  if (sizeof<Code>() == 1) return (packBytes(codes.addressOf(0)) & keyMask) | position;
  let item = <u64>position;
  for (let at = 0; at < keySymbols && codes[at] != 0; at++) {
    item |= (<u64>codes[at]) << (64 - (at + 1) * codeBits);
  }
  return item;
}

/** Packs 16 codes by joining neighbours three times over, and keeps what fits a word. */
function packBytes(address: usize): u64 {
  const bits = codeBits;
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

/** Sorts by key, then each stretch of ties by `Order`, which also has `fetch` to warm the cache. */
export function sortItems<Order>(items: Slots<u64>, count: i32): void {
  quicksort<ByValue>(items, count);
  for (let start = 0; start < count;) {
    const limit = min(start + BLOCK, count);
    start = sortTies<Order>(items, start, limit, count);
  }
}

/** Sorts the stretches that start before `limit`, and returns where the last one ends. */
function sortTies<Order>(items: Slots<u64>, start: i32, limit: i32, count: i32): i32 {
  const order = changetype<Order>(0);
  let tieCount = 0;
  for (let index = start + 1; index < min(limit + 1, count); index++) {
    tieCount += i32(areTied(items[index - 1], items[index]));
  }
  if (tieCount == 0) return limit;
  if (tieCount > BLOCK / 8) order.fetch(items.from(start), limit - start);
  while (start < limit) {
    let end = start + 1;
    while (end < count && areTied(items[start], items[end])) end++;
    if (end - start > 1) quicksort<Order>(items.from(start), end - start);
    start = end;
  }
  return start;
}
