/**
 * Symbol counts. Incrementing a counter per byte stalls on DNA, whose few counters wait for their
 * own last store. So a block is first counted by comparing vectors with the six bytes that DNA
 * has; only if those do not add up to the block is it counted byte by byte, in four tables.
 */

const BLOCK_BYTES: usize = 1024;
const TABLE_BYTES: usize = 256 * 8;

function add(table: usize, symbol: usize, count: u32): void {
  store<u64>(table + symbol * 8, load<u64>(table + symbol * 8) + count);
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

function countAnyBlock(tables: usize, block: usize): void {
  for (let at = block; at < block + BLOCK_BYTES; at += 4) {
    inline.always(add(tables, load<u8>(at), 1));
    inline.always(add(tables + TABLE_BYTES, load<u8>(at, 1), 1));
    inline.always(add(tables + 2 * TABLE_BYTES, load<u8>(at, 2), 1));
    inline.always(add(tables + 3 * TABLE_BYTES, load<u8>(at, 3), 1));
  }
}

/** Adds to four tables of 256 `u64`. A symbol's count is the sum of its four entries. */
export function countSymbols(tables: usize, at: usize, byteCount: usize): void {
  const end = at + byteCount;
  for (; at + BLOCK_BYTES <= end; at += BLOCK_BYTES) {
    if (!countDnaBlock(tables, at)) countAnyBlock(tables, at);
  }
  for (; at < end; at++) add(tables, load<u8>(at), 1);
}
