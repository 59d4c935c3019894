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
  /** Which copy is the smaller, and the other's symbols from `end` on. */
  earlierWins: bool;
  loserTail: u32;

  @inline covers(diagonal: i64, position: i64): bool {
    return this.diagonal == diagonal && this.start <= position && position <= this.end;
  }
}

let table: usize = 0;
let slotBits = 0;
let firstShift = 0;

/** `area` has 2^`bits` zeroed matches, 64 or more. Level 0 has blocks of 2^`shift` symbols. */
export function setUpMatchCache(area: usize, bits: i32, shift: i32): void {
  table = area;
  slotBits = bits;
  firstShift = shift;
}

export function blockLength(level: i32): i64 {
  return level == LEVEL_COUNT - 1 ? (<i64>1) << 40 : (<i64>1) << (firstShift + 4 * level);
}

/** Level 0 has the upper half of the table, level 1 the quarter below, and so on. */
export function slotFor(level: i32, diagonal: i64, position: i64): Match {
  const block = position >> (firstShift + 4 * level);
  const hash = <u64>(diagonal * 0x2545f4914f6cdd1d + block) * 0x9e3779b97f4a7c15;
  const slot = (hash >> 1) | ((<u64>1) << 63);
  return changetype<Match>(table + <usize>(slot >> (64 - slotBits + level)) * offsetof<Match>());
}
