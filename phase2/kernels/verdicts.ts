/**
 * Compares rows with their pivots, a block at a time: load all their text, take a short look at
 * each, load the match cache's slots for those that go on, and finish those.
 *
 * A verdict sorts as its row does. From the top: the LCP with the pivot, counted upward below the
 * pivot and downward above it; the row's next symbol; and the row's index among the waiting.
 */
import { UNKNOWN, firstCode, symbolBits, symbolsIn, wordAt } from '../../core/kernels/packed';
import { Row } from '../../core/kernels/rows';
import { Slots } from '../../core/kernels/slots';
import {
  compareInText,
  countLook,
  earlierSymbol,
  earlierWins,
  laterSymbol,
  matched,
  recall,
} from './compare';
import { symbolOfCode } from './escapes';
import { slotFor } from './match-cache';
import { matchPacked } from './scan';
import { wholeText } from './text';
import { INDEX_BITS, INDEX_MASK, Note, order, rowIn, rows } from './waiting';

export const VERDICT_BITS = 64 - INDEX_BITS;
const RANK_SHIFT = INDEX_BITS + 8;
/** The pivot's own LCP, which is larger than any other. */
const PIVOT_DEPTH: u64 = 0x100000000;
export const PIVOT: u64 = PIVOT_DEPTH << RANK_SHIFT;
/** Stands for the verdict of a row whose short look found no end. */
const GOES_ON: u64 = (PIVOT_DEPTH - 1) << RANK_SHIFT;

const BLOCK_SIZE = 128;
const LOOK_BYTES = 48;

@unmanaged
class Comparison {
  pivot: i64;
  own: i64;
  slot: i32;
  depth: u32;
  /** Its LCP with the row in the slot before, if that is of its own run and group; or else 0. */
  runLcp: u32;
  private padding: u32;

  @inline static at(index: i32): Comparison {
    return changetype<Comparison>(block + index * offsetof<Comparison>());
  }

  @inline moveTo(index: i32): void {
    const target = changetype<usize>(Comparison.at(index));
    v128.store(target, v128.load(changetype<usize>(this)));
    v128.store(target, v128.load(changetype<usize>(this), 16), 16);
  }
}

let block: usize = 0;
let queuedCount = 0;
/** Set while most matches are long: the cache then spares them their text altogether. */
let asksCacheFirst = false;
let addresses = Slots.at<usize>(0);
/** Keeps the loads that warm the cache from being optimised away. */
let warmedSum: u32 = 0;

/** `table` has room for 6 KiB. */
export function setUpVerdicts(table: usize): void {
  block = table;
  addresses = Slots.at<usize>(table + BLOCK_SIZE * offsetof<Comparison>());
}

function verdictOf(depth: u64, isSmaller: bool, symbol: u32): u64 {
  const rank = select<u64>(depth, 2 * PIVOT_DEPTH - depth, isSmaller);
  return (rank << RANK_SHIFT) | ((<u64>symbol) << INDEX_BITS);
}

export function depthOf(verdict: u64): u64 {
  const rank = verdict >> RANK_SHIFT;
  return min(rank, 2 * PIVOT_DEPTH - rank);
}

export function symbolOf(verdict: u64): u32 {
  return <u8>(verdict >> INDEX_BITS);
}

function setVerdict(slot: i32, verdict: u64): void {
  order[slot] = (verdict & ~(<u64>INDEX_MASK)) | rowIn(slot);
}

export function queueComparison(slot: i32, hasRowBefore: bool, pivot: i64, depth: u32): void {
  const index = rowIn(slot);
  const note = Note.at(index);
  const isSameRun = Row.at(rows, rowIn(slot - i32(hasRowBefore))).run == Row.at(rows, index).run;
  const comparison = Comparison.at(queuedCount);
  comparison.pivot = pivot;
  comparison.own = note.position;
  comparison.slot = slot;
  comparison.depth = depth;
  comparison.runLcp = select<u32>(note.runLcp, 0, hasRowBefore & isSameRun);
  if (++queuedCount == BLOCK_SIZE) judgeAll();
}

export function judgeAll(): void {
  const count = queuedCount;
  if (asksCacheFirst) {
    warm(listSlots(count, symbolsIn(8 * LOOK_BYTES)));
    queuedCount = recallAll();
  }
  warm(listText());
  const longCount = lookAtAll();
  warm(listSlots(longCount, 0));
  for (let index = 0; index < longCount; index++) finish(Comparison.at(index));
  if (count == BLOCK_SIZE) asksCacheFirst = 2 * (count - queuedCount + longCount) > count;
  queuedCount = 0;
}

/** Moves the comparisons that the cache cannot answer to the front, and returns how many they are. */
function recallAll(): i32 {
  const lookSymbols = symbolsIn(8 * LOOK_BYTES);
  let leftCount = 0;
  for (let index = 0; index < queuedCount; index++) {
    const comparison = Comparison.at(index);
    const earlier = min(comparison.own, comparison.pivot);
    const later = max(comparison.own, comparison.pivot);
    if (recall(earlier, later, comparison.depth, earlier + comparison.depth + lookSymbols))
      takeOutcome(comparison);
    else comparison.moveTo(leftCount++);
  }
  return leftCount;
}

/** A loop so short that the processor has dozens of its loads under way at once. */
function warm(count: i32): void {
  const list = addresses;
  let sum = warmedSum;
  for (let index = 0; index < count; index++) sum += load<u8>(list[index]);
  warmedSum = sum;
}

function textAddress(position: i64): usize {
  return <usize>((wholeText.origin - position * symbolBits) >> 3);
}

/** Leaves out the rows that their LCP in the run is likely to settle. */
function listText(): i32 {
  const lookSymbols = <u32>symbolsIn(8 * LOOK_BYTES);
  let count = 0;
  for (let index = 0; index < queuedCount; index++) {
    const comparison = Comparison.at(index);
    const own = textAddress(comparison.own + comparison.depth);
    const pivot = textAddress(comparison.pivot + comparison.depth);
    addresses[count] = pivot;
    addresses[count + 1] = pivot - LOOK_BYTES;
    addresses[count + 2] = own;
    addresses[count + 3] = own - LOOK_BYTES;
    count += select<i32>(4, 0, comparison.runLcp < comparison.depth + lookSymbols);
  }
  return count;
}

/** Moves the comparisons that go on to the front of the block, and returns how many they are. */
function lookAtAll(): i32 {
  const lookSymbols = symbolsIn(8 * LOOK_BYTES);
  let longCount = 0;
  for (let index = 0; index < queuedCount; index++) {
    const comparison = Comparison.at(index);
    let verdict = GOES_ON;
    if (comparison.runLcp <= comparison.depth) verdict = look(comparison, lookSymbols);
    else if (comparison.runLcp > depthOf(order[comparison.slot - 1]))
      verdict = order[comparison.slot - 1];
    else if (comparison.runLcp < comparison.depth + lookSymbols)
      verdict = look(comparison, lookSymbols);
    setVerdict(comparison.slot, verdict);
    comparison.moveTo(longCount);
    longCount += i32(verdict == GOES_ON);
  }
  return longCount;
}

/** The verdict, if it lies within `limit` symbols and is not at an escape. Moves the depth on. */
function look(comparison: Comparison, limit: i32): u64 {
  const ownBit = wholeText.origin - (comparison.own + comparison.depth) * symbolBits;
  const pivotBit = wholeText.origin - (comparison.pivot + comparison.depth) * symbolBits;
  const length = min(matchPacked(ownBit, pivotBit, limit), limit);
  const ownCode = firstCode(wordAt(ownBit, length));
  const pivotCode = firstCode(wordAt(pivotBit, length));
  comparison.depth += length;
  const isSettled = length < limit && min(ownCode, pivotCode) != UNKNOWN;
  countLook(length, isSettled);
  if (!isSettled) return GOES_ON;
  const isSmaller = ownCode < pivotCode + u32(comparison.own < comparison.pivot);
  return verdictOf(comparison.depth, isSmaller, symbolOfCode[ownCode]);
}

/** The match cache's slots for where the comparisons will be `ahead` symbols on. */
function listSlots(count: i32, ahead: i32): i32 {
  for (let index = 0; index < count; index++) {
    const comparison = Comparison.at(index);
    const earlier = min(comparison.own, comparison.pivot);
    const diagonal = abs(comparison.own - comparison.pivot);
    addresses[index] = changetype<usize>(slotFor(0, diagonal, earlier + comparison.depth + ahead));
  }
  return count;
}

/** LCP comparison: a row that follows the one before it past that one's verdict shares the verdict. */
function finish(comparison: Comparison): void {
  const slot = comparison.slot;
  let depth = comparison.depth;
  if (comparison.runLcp > depth) {
    if (comparison.runLcp > depthOf(order[slot - 1])) return setVerdict(slot, order[slot - 1]);
    depth = comparison.runLcp;
  }
  compareInText(
    min(comparison.own, comparison.pivot),
    max(comparison.own, comparison.pivot),
    depth,
  );
  takeOutcome(comparison);
}

function takeOutcome(comparison: Comparison): void {
  const isEarlier = comparison.own < comparison.pivot;
  const symbol = select<u32>(earlierSymbol, laterSymbol, isEarlier);
  setVerdict(comparison.slot, verdictOf(matched, earlierWins() == isEarlier, symbol));
}
