/**
 * The sum and the largest of the rows' LCPs, for a compact index, without making most of the rows.
 *
 * In a class, a row after the first shares the suffix up to its last window with the row above, and then
 * what their following texts share. Call the sum of those last parts the class's *following sum*. It depends
 * on the phrases of the members alone, and the same phrases make a class at every length, up to the one at
 * which they differ in the symbol before. Only that class is merged. It counts for all lengths down to the
 * window's, and so takes off what its subsets, one for each symbol before, have counted for those.
 */
import { create, take } from '../../core/kernels/memory';
import { BATCH_ROWS } from '../../core/kernels/constants';
import { Row } from '../../core/kernels/rows';
import { MEMBER_BYTES } from './constants';
import { Expansion, countRows, findClass } from './expand';
import { Member } from './member';
import { startMerge, writeMerged } from './merge-class';

/** Stands for every symbol. No member has it. */
const ANY_SYMBOL = 256;

@unmanaged
export class Measure {
  lcpSum: f64;
  maxLcp: u32;
  expansion: Expansion;
  /** A merge uses its members up, so it gets copies. */
  copies: Member;
  rows: Row;
}

/** `rows` is room for a batch. */
export function createMeasure(expansion: Expansion, rows: Row): Measure {
  const measure = create<Measure>();
  measure.expansion = expansion;
  measure.copies = changetype<Member>(take(<f64>expansion.mostMembers * MEMBER_BYTES, false));
  measure.rows = rows;
  return measure;
}

/** It takes the place of `writeRows`. */
export function measureClasses(measure: Measure, isLast: bool): void {
  const state = measure.expansion;
  for (; findClass(state, isLast); state.classStart = state.classEnd) {
    const members = state.members.at(state.classStart);
    const count = state.classEnd - state.classStart;
    const laterRows = countRows(members, count) - 1;
    const shared = members.isFinal ? members.length : members.length - state.windowLength;
    measure.lcpSum += <f64>members.lcp + <f64>laterRows * <f64>shared;
    measure.maxLcp = max(measure.maxLcp, max(members.lcp, laterRows > 0 ? shared : 0));
    if (laterRows > 0 && !members.isFinal && differsBefore(members, count)) {
      measure.lcpSum += <f64>shared * <f64>ownFollowingSum(measure, members, count, shared);
    }
  }
}

/** A suffix that is its whole phrase has the symbol 0, and belongs to no longer class. */
function differsBefore(members: Member, count: i32): bool {
  let differs = i32(members.symbol == 0);
  for (let index = 1; index < count; index++) differs |= members.at(index).symbol ^ members.symbol;
  return differs != 0;
}

/** A class's following sum, less those of its subsets. */
function ownFollowingSum(measure: Measure, members: Member, count: i32, shared: u32): i64 {
  let sum = followingSum(measure, members, count, ANY_SYMBOL, shared);
  for (let symbol = symbolAfter(members, count, 0); symbol != ANY_SYMBOL;) {
    sum -= followingSum(measure, members, count, symbol, shared);
    symbol = symbolAfter(members, count, symbol);
  }
  return sum;
}

/** The least of the members' symbols that is above `symbol`, or else `ANY_SYMBOL`. */
function symbolAfter(members: Member, count: i32, symbol: i32): i32 {
  let least = ANY_SYMBOL;
  for (let index = 0; index < count; index++) {
    const own = <i32>members.at(index).symbol;
    if (own > symbol) least = min(least, own);
  }
  return least;
}

/** Of the members that have a symbol before them. */
function followingSum(
  measure: Measure,
  members: Member,
  count: i32,
  symbol: i32,
  shared: u32,
): i64 {
  const copies = measure.copies;
  const merge = measure.expansion.merge;
  let copyCount = 0;
  for (let index = 0; index < count; index++) {
    const member = members.at(index);
    if (symbol == ANY_SYMBOL || <i32>member.symbol == symbol)
      copies.at(copyCount++).copyFrom(member);
  }
  // So the first row adds nothing.
  copies.lcp = shared;
  let sum: i64 = 0;
  for (startMerge(merge, copies, copyCount); merge.dealtCount > 0;) {
    const rowCount = writeMerged(merge, measure.rows, BATCH_ROWS);
    for (let row = 0; row < rowCount; row++) {
      sum += <i64>(measure.rows.at(row).lcp - shared);
      measure.maxLcp = max(measure.maxLcp, measure.rows.at(row).lcp);
    }
  }
  return sum;
}

export function measuredSum(measure: Measure): f64 {
  return measure.lcpSum;
}

export function measuredMax(measure: Measure): f64 {
  return measure.maxLcp;
}

/** It copies whole vectors, and so may run past the end. In a shared memory, `memory.copy` goes byte by byte. */
export function copyBytes(source: usize, byteCount: usize, target: usize): void {
  for (let at: usize = 0; at < byteCount; at += 16) v128.store(target + at, v128.load(source + at));
}
