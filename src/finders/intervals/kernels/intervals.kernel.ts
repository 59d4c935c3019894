/**
 * The bottom-up traversal of LCP intervals (Abouelhoda, Kurtz and Ohlebusch, "Replacing suffix trees
 * with enhanced suffix arrays", 2004), with Hui's count of the sequences in each (CPM 1992).
 *
 * An LCP below the least length counts as 0. That splits the rows into blocks, and the rows between
 * blocks cost one comparison each. A block that is too short for the filter, or whose rows all follow
 * one symbol, is passed over almost as fast. A row in any other block
 *
 * 1. opens an interval, if it shares more with the row below than the innermost one does;
 * 2. is added to the innermost interval: its left symbol, its place and its group;
 * 3. closes the intervals that the row below is not in.
 *
 * `advance` returns at each closed interval that passes the filter, and carries on from there.
 */
import { lowBits } from '../../../../core/kernels/slots';
import { Column, rowBytes } from './columns';
import { Target, blockEnd, findBlock, target } from './filter';
import { countsGroups, maxCount, minCount, minGroups, minLength } from './filter';
import { Groups } from './groups';
import { Left } from './left';
import { Paged } from './paged';
import { Stack, countDuplicate, height, top } from './stack';
import { Cutter, matchable } from './wildcards';

export { setWidths } from './columns';
export { flatten, setFilter, setMinLength } from './filter';
export { groupByFile, startGroups } from './groups';
export { startLeftSymbols } from './left';
export { startStack } from './stack';
export { distanceToWildcard, listRuns, setMatchable, startMarks, startRuns } from './wildcards';

/** What the scan has stopped at. `../kernel.ts` has the same fields. */
@unmanaged
class Finding {
  lcp: f64;
  firstRow: f64;
  endRow: f64;
  parentLcp: f64;
  groups: f64;
  isLeftMaximal: f64;
  sequence: f64;
  offset: f64;
  mirrorSequence: f64;
  mirrorOffset: f64;
  firstBoundary: f64;
  endBoundary: f64;
  leftRunCount: f64;
  height: f64;
}

let finding = changetype<Finding>(0);

/** A place is a sequence above this many bits of offset. */
let offsetBits: u64 = 0;
/** Turns a place into one of the other strand, on which offsets run backwards. */
let mirrorMask: u64 = 0;

/** The next row to add and its address. The row at `end` is there only for its LCP. */
let row: i64 = 0;
let cursor: usize = 0;
let end: usize = 0;
/** The LCP between the last row added and the next. */
let lcpBelow: u32 = 0;
let blockStart: i64 = 0;
/** The rows up to here are in a block that `skipToBlock` has chosen, though wildcards may split it. */
let chosenEnd: usize = 0;
/** The row after the last closed interval. */
let lastEnd: i64 = 0;

/** For pairs: the rows at which the open intervals' children start, and the block's runs of one left symbol. */
let listsChildren = false;
let boundaries = changetype<Paged>(0);
let boundaryCount: i64 = 0;
let leftRuns = changetype<Paged>(0);
let leftRunCount: i64 = 0;

export function startScan(result: Finding, bitsOfOffset: i32): void {
  finding = result;
  offsetBits = bitsOfOffset;
  mirrorMask = lowBits(bitsOfOffset + 1);
}

export function listChildren(boundaryList: Paged, runList: Paged): void {
  listsChildren = true;
  boundaries = boundaryList;
  leftRuns = runList;
}

export function rewind(): void {
  Stack.clear();
  Cutter.forget();
  Left.clear();
  lcpBelow = 0;
  lastEnd = boundaryCount = 0;
}

/** One more row must follow those given: after the index's last, a row of zeros. */
export function feed(rows: usize, rowCount: usize, firstRow: f64): void {
  cursor = chosenEnd = rows;
  end = rows + rowCount * rowBytes;
  row = <i64>firstRow;
}

/** Goes on to the next finding. Returns false once the rows that were fed are used up. */
export function advance(): bool {
  while (true) {
    while (lcpBelow < top.lcp) if (inline.always(closeInterval())) return true;
    if (top.lcp == 0 && cursor >= chosenEnd) skipToBlock();
    if (cursor == end) return false;
    const address = cursor;
    cursor += rowBytes;
    lcpBelow = inline.always(lcpOf(cursor));
    const isInBlock = (lcpBelow | top.lcp) != 0;
    if (isInBlock) inline.always(addRow(address));
    row++;
    if (target == Target.Sequences && isInBlock && Column.bwt(address) == 0) {
      Stack.saveTop();
      finding.firstRow = <f64>(row - 1);
      finding.height = <f64>height;
      return true;
    }
  }
}

/** Without a traversal: goes on to the next row that follows a sequence's start or a wildcard. */
export function advanceToOpening(): bool {
  const symbols = matchable;
  let address = cursor;
  while (address < end && symbols[Column.bwt(address)] != 0) address += rowBytes;
  if (address == end) return false;
  row += (address - cursor) / rowBytes + 1;
  cursor = address + rowBytes;
  finding.firstRow = <f64>(row - 1);
  return true;
}

function skipToBlock(): void {
  const first = findBlock(cursor, end);
  chosenEnd = blockEnd;
  if (first == cursor) return;
  row += (first - cursor) / rowBytes;
  cursor = first;
  Cutter.forget();
}

function lcpOf(address: usize): u32 {
  const stored = Column.lcp(address);
  if (stored < minLength) {
    Cutter.forget();
    return 0;
  }
  const lcp = Cutter.cut(address, stored);
  return select<u32>(lcp, 0, lcp >= minLength);
}

function addRow(address: usize): void {
  if (top.lcp == 0) {
    blockStart = row;
    Left.startBlock();
    leftRunCount = 0;
  } else if (listsChildren) {
    store<f64>(boundaries.edit(boundaryCount++), <f64>row);
  }
  if (lcpBelow > top.lcp) Stack.push(row, lcpBelow, boundaryCount);

  const symbol = matchable[Column.bwt(address)];
  const startsRun = Left.add(symbol, row);
  if (listsChildren && startsRun) store<f64>(leftRuns.edit(leftRunCount++), <f64>row);
  if (target == Target.Supermaximal) Left.tally(symbol, row);

  const sequence = Column.sequence(address);
  const place = ((<u64>sequence) << offsetBits) | Column.offset(address);
  top.leastPlace = min(top.leastPlace, place);
  top.leastMirror = min(top.leastMirror, place ^ mirrorMask);
  if (countsGroups) {
    const earlier = Groups.visit(sequence, row, blockStart);
    if (earlier >= 0) countDuplicate(earlier);
  }
}

/** Returns whether the interval is a finding. */
function closeInterval(): bool {
  const parent = Stack.parent();
  const isLeftMaximal = Left.varyFrom(top.firstRow);
  const isWanted = (isLeftMaximal || target == Target.Intervals) && inline.always(passesFilter());
  if (isWanted) describe(max(parent.lcp, lcpBelow), isLeftMaximal);
  lastEnd = row;
  boundaryCount = top.firstBoundary;
  // It is the first child of an interval that starts where it does, or a later one of its parent.
  if (lcpBelow > parent.lcp) top.lcp = lcpBelow;
  else Stack.pop(parent);
  return isWanted;
}

function passesFilter(): bool {
  const count = row - top.firstRow;
  if (target == Target.Sequences || top.lcp < minLength) return false;
  if (count < minCount || count > maxCount || groupCount() < minGroups) return false;
  // A supermaximal repeat has no interval within it, and no left symbol twice.
  return (
    target != Target.Supermaximal || (lastEnd <= top.firstRow && Left.areDistinctFrom(top.firstRow))
  );
}

function groupCount(): i64 {
  return countsGroups ? row - top.firstRow - top.duplicates : 1;
}

function describe(parentLcp: u32, isLeftMaximal: bool): void {
  const offsetMask = mirrorMask >> 1;
  const mirror = top.leastMirror ^ mirrorMask;
  finding.lcp = top.lcp;
  finding.firstRow = <f64>top.firstRow;
  finding.endRow = <f64>row;
  finding.parentLcp = parentLcp;
  finding.groups = <f64>groupCount();
  finding.isLeftMaximal = isLeftMaximal ? 1 : 0;
  finding.sequence = <f64>(<i64>(top.leastPlace >> offsetBits));
  finding.offset = <u32>(top.leastPlace & offsetMask);
  finding.mirrorSequence = <f64>(<i64>(mirror >> offsetBits));
  finding.mirrorOffset = <u32>(mirror & offsetMask);
  finding.firstBoundary = <f64>top.firstBoundary;
  finding.endBoundary = <f64>boundaryCount;
  finding.leftRunCount = <f64>leftRunCount;
  finding.height = <f64>height;
}
