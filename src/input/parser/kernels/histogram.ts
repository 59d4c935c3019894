/**
 * Symbol counts. Incrementing a counter per byte costs more than parsing it. So a block is first
 * counted by comparing vectors with the six bytes that DNA has; only if those do not add up to the
 * block is it counted in a table, two neighbouring bytes to an increment.
 */
import { PAIR_ROW_ENTRIES } from './constants';

const BLOCK_BYTES: usize = 1024;

/** The table is `u64`: a row per first byte of a pair, and in it an entry per second byte. */
function entry(table: usize, first: usize, second: usize): usize {
  return table + (first * PAIR_ROW_ENTRIES + second) * 8;
}

function increase(counter: usize, count: u64): void {
  store<u64>(counter, load<u64>(counter) + count);
}

/** Bytes that were counted singly are in the entry after their row's pairs. */
function add(table: usize, symbol: usize, count: u32): void {
  increase(entry(table, symbol, 256), count);
}

function sumLanes(counts: v128): u32 {
  const quads = i32x4.extadd_pairwise_i16x8_u(i16x8.extadd_pairwise_i8x16_u(counts));
  const pairs = i64x2.extract_lane(quads, 0) + i64x2.extract_lane(quads, 1);
  return <u32>pairs + <u32>(pairs >> 32);
}

/** Counts a block if it holds only A, C, G, T, N and terminators. */
function countDnaBlock(table: usize, block: usize): bool {
  let adenines = i8x16.splat(0);
  let cytosines = adenines;
  let guanines = adenines;
  let thymines = adenines;
  let unknowns = adenines;
  let terminators = adenines;
  for (let at = block; at < block + BLOCK_BYTES; at += 16) {
    const bytes = v128.load(at);
    adenines = i8x16.sub(adenines, i8x16.eq(bytes, i8x16.splat(65)));
    cytosines = i8x16.sub(cytosines, i8x16.eq(bytes, i8x16.splat(67)));
    guanines = i8x16.sub(guanines, i8x16.eq(bytes, i8x16.splat(71)));
    thymines = i8x16.sub(thymines, i8x16.eq(bytes, i8x16.splat(84)));
    unknowns = i8x16.sub(unknowns, i8x16.eq(bytes, i8x16.splat(78)));
    terminators = i8x16.sub(terminators, i8x16.eq(bytes, i8x16.splat(0)));
  }
  const bases = i8x16.add(i8x16.add(adenines, cytosines), i8x16.add(guanines, thymines));
  if (sumLanes(i8x16.add(bases, i8x16.add(unknowns, terminators))) != <u32>BLOCK_BYTES)
    return false;
  add(table, 65, sumLanes(adenines));
  add(table, 67, sumLanes(cytosines));
  add(table, 71, sumLanes(guanines));
  add(table, 84, sumLanes(thymines));
  add(table, 78, sumLanes(unknowns));
  add(table, 0, sumLanes(terminators));
  return true;
}

function countPair(table: usize, at: usize): void {
  increase(entry(table, load<u8>(at), load<u8>(at, 1)), 1);
}

function countAnyBlock(table: usize, block: usize): void {
  for (let at = block; at < block + BLOCK_BYTES; at += 8) {
    inline.always(countPair(table, at));
    inline.always(countPair(table, at + 2));
    inline.always(countPair(table, at + 4));
    inline.always(countPair(table, at + 6));
  }
}

export function countSymbols(table: usize, at: usize, byteCount: usize): void {
  const end = at + byteCount;
  // Each miss in a row makes the next try wait longer, so proteins pay for few.
  let misses = 0;
  let blocksToWait = 0;
  for (; at + BLOCK_BYTES <= end; at += BLOCK_BYTES) {
    if (blocksToWait-- == 0) {
      misses = countDnaBlock(table, at) ? 0 : misses + 1;
      blocksToWait = misses >> 1;
      if (misses == 0) continue;
    }
    countAnyBlock(table, at);
  }
  for (; at < end; at++) add(table, load<u8>(at), 1);
}

/** Writes each byte's count to 256 `f64` that start at zero. */
export function sumCounts(table: usize, totals: usize): void {
  for (let first: usize = 0; first < 256; first++) {
    let rowTotal = load<u64>(entry(table, first, 256));
    for (let second: usize = 0; second < 256; second++) {
      const count = load<u64>(entry(table, first, second));
      if (count == 0) continue;
      rowTotal += count;
      store<f64>(totals + second * 8, load<f64>(totals + second * 8) + <f64>count);
    }
    store<f64>(totals + first * 8, load<f64>(totals + first * 8) + <f64>rowTotal);
  }
}
