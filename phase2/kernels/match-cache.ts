/**
 * Remembers long matches, so that two near-identical sequences in different partitions do not make
 * the merge quadratic. A match lies on a *diagonal*, the distance between its two copies; any two
 * suffixes inside it on that diagonal differ where it ends.
 *
 * A match is filed under its diagonal and a block of the text. Blocks grow sixteenfold from one
 * *level* to the next, and a comparison asks the next level after going through a block's worth of
 * symbols. Each level has its own table, so short matches never evict long ones.
 */

const LEVEL_COUNT = 6;

/** Positions are those of the earlier copy. */
@unmanaged
export class Match {
  diagonal: i64;
  start: i64;
  end: i64;
  /** What follows: a symbol of each copy, and the larger one's as the tail of a key. */
  earlierSymbol: u8;
  laterSymbol: u8;
  loserTail: u32;

  @inline covers(diagonal: i64, position: i64): bool {
    return bool(
      i32(this.diagonal == diagonal) & i32(this.start <= position) & i32(position <= this.end),
    );
  }

  @inline get partner(): Match {
    return changetype<Match>(changetype<usize>(this) + offsetof<Match>());
  }
}

let table: usize = 0;
let slotBits = 0;
let firstShift = 0;

/** `area` has 2^`bits` zeroed matches, 128 or more. Level 0 has blocks of 2^`shift` symbols. */
export function setUpMatchCache(area: usize, bits: i32, shift: i32): void {
  table = area;
  slotBits = bits;
  firstShift = shift;
}

export function blockLength(level: i32): i64 {
  return level == LEVEL_COUNT - 1 ? (<i64>1) << 40 : (<i64>1) << (firstShift + 4 * level);
}

/** The first of a pair of slots. Level 0 has the table's upper half, level 1 the quarter below. */
export function slotFor(level: i32, diagonal: i64, position: i64): Match {
  const block = position >> (firstShift + 4 * level);
  const hash = <u64>(diagonal * 0x2545f4914f6cdd1d + block) * 0x9e3779b97f4a7c15;
  const slot = ((hash >> 1) | ((<u64>1) << 63)) >> (64 - slotBits + level);
  return changetype<Match>(table + <usize>(slot & ~1) * offsetof<Match>());
}

/** The match in a pair of slots that covers a position, if either does. */
export function findMatch(first: Match, diagonal: i64, position: i64): Match | null {
  const match = select<Match>(first, first.partner, first.covers(diagonal, position));
  return match.covers(diagonal, position) ? match : null;
}

/** Makes room in the first of a pair of slots for the match that ends at `end`. */
export function vacate(first: Match, diagonal: i64, end: i64): void {
  if (first.diagonal == diagonal && first.end == end) return;
  const address = changetype<usize>(first);
  v128.store(address, v128.load(address), 32);
  v128.store(address, v128.load(address, 16), 48);
}
