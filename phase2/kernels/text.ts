/**
 * The packed text: all in memory and shared by the threads when it fits the budget, or else read
 * through a cache of blocks. Each side of a comparison has its own blocks, so that neither evicts
 * what the other is reading, and one long block for long matches.
 */
import { originOf, symbolBits } from '../../core/kernels/packed';

/** Reads `count` symbols from `position`, both multiples of eight, so that they end below `end`. */
declare function readText(position: f64, count: i32, end: usize): void;

/** A stretch of packed text in memory. */
@unmanaged
export class Span {
  origin: i64;
  from: i64;
  to: i64;

  @inline holds(position: i64): bool {
    return <u64>(position - this.from) < <u64>(this.to - this.from);
  }
}

export const SPAN_BYTES: usize = 24;

export let isResident = false;
/** Counts the blocks that had to be read. It wraps around. */
export let blockReads: u32 = 0;
export let wholeText = changetype<Span>(0);

let blocks: usize = 0;
let blockShift = 0;
let blocksPerSide = 0;
let longBlocks: usize = 0;
let longShift = 0;

export function setUpResidentText(span: Span, end: usize): void {
  isResident = true;
  wholeText = span;
  span.origin = originOf(end, 0);
  span.from = 0;
  span.to = i64.MAX_VALUE;
}

function blockBytes(shift: i32): usize {
  return SPAN_BYTES + ((<usize>symbolBits) << (shift - 3));
}

/** Cuts `byteCount` zeroed bytes into blocks of 2^`shift` symbols, and two of 2^`shiftOfLong`. */
export function setUpBlockCache(area: usize, byteCount: usize, shift: i32, shiftOfLong: i32): void {
  longShift = shiftOfLong;
  longBlocks = area;
  blockShift = shift;
  blocks = area + 2 * blockBytes(longShift);
  blocksPerSide = <i32>((area + byteCount - blocks) / blockBytes(shift) / 2);
}

/** Reads a stretch to just below `end`, and makes `span` describe it. */
export function readSpan(span: Span, from: i64, count: i32, end: usize): void {
  readText(<f64>from, count, end);
  span.origin = originOf(end, from);
  span.from = from;
  span.to = from + count;
}

/** The cached block that holds `position`, read if need be. `side` is 0 or 1. */
export function blockAt(position: i64, side: i32, isLongMatch: bool): Span {
  const shift = isLongMatch ? longShift : blockShift;
  const number = position >> shift;
  const address = isLongMatch
    ? longBlocks + <usize>side * blockBytes(shift)
    : blocks + (2 * <usize>(number % blocksPerSide) + side) * blockBytes(shift);
  const block = changetype<Span>(address);
  if (!block.holds(position)) {
    readSpan(block, number << shift, 1 << shift, address + blockBytes(shift));
    blockReads++;
  }
  return block;
}
