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
import { Slots, lowBits } from '../../../../core/kernels/slots';
import { Column, findLongLcp, findShortLcp, rowBytes } from './columns';
import { Groups } from './groups';
import { Paged } from './paged';
import { Stack, countDuplicate, height, top } from './stack';
import { Cutter, matchable } from './wildcards';

export { setWidths } from './columns';
export { groupByFile, startGroups } from './groups';
export { startStack } from './stack';
export { distanceToWildcard, listRuns, setMatchable, startMarks, startRuns } from './wildcards';

/** What the scan stops at. `../kernel.ts` has the same list. */
enum Target {
  Intervals,
  Maximal,
  Supermaximal,
  /** No interval, but each row of a block that is a whole sequence. */
  Sequences,
}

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
let target = Target.Intervals;
let minLength: u32 = 1;
let minCount: i64 = 0;
let maxCount: i64 = 0;
let minGroups: i64 = 0;
let countsGroups = false;
let leastBlockBytes: i64 = 0;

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

let leftSymbol: u32 = 0;
/** The last row whose left symbol differs from that of the row above. */
let lastChange: i64 = 0;
/** Per left symbol, its last row; and the last row whose left symbol has come again since. */
let lastRowOf = Slots.at<i64>(0);
let lastRepeated: i64 = 0;

/** For pairs: the rows at which the open intervals' children start, and the block's runs of one left symbol. */
let listsChildren = false;
let boundaries = changetype<Paged>(0);
let boundaryCount: i64 = 0;
let leftRuns = changetype<Paged>(0);
let leftRunCount: i64 = 0;

export function startScan(result: Finding, symbolRows: Slots<i64>, bitsOfOffset: i32): void {
  finding = result;
  lastRowOf = symbolRows;
  offsetBits = bitsOfOffset;
  mirrorMask = lowBits(bitsOfOffset + 1);
}

export function setFilter(kind: Target, least: f64, most: f64, groups: f64, counts: bool): void {
  target = kind;
  minCount = <i64>least;
  maxCount = <i64>most;
  minGroups = <i64>groups;
  countsGroups = counts;
  leastBlockBytes = max(minCount, minGroups) * <i64>rowBytes;
}

/** It may rise during a pass. The open intervals below it then close early, unreported. */
export function setMinLength(length: f64): void {
  minLength = <u32>min<f64>(length, u32.MAX_VALUE);
}

export function listChildren(boundaryList: Paged, runList: Paged): void {
  listsChildren = true;
  boundaries = boundaryList;
  leftRuns = runList;
}

export function rewind(): void {
  Stack.clear();
  Cutter.forget();
  lastRowOf.clear(256);
  lcpBelow = 0;
  lastEnd = lastChange = lastRepeated = boundaryCount = 0;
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

/** Goes on to the first row of a block that may hold a finding, or to the last rows that were fed. */
function skipToBlock(): void {
  const step = rowBytes;
  const stop = end + step;
  const least = minLength;
  let first = cursor;
  while (true) {
    first = inline.always(findLongLcp(first + step, stop, least)) - step;
    if (first == end) break;
    const after = inline.always(findShortLcp(first + 2 * step, stop, least));
    chosenEnd = after;
    if (after == stop) break;
    if (<i64>(after - first) >= leastBlockBytes && inline.always(mayBeWanted(first, after))) break;
    first = after;
  }
  if (first == cursor) return;
  row += (first - cursor) / step;
  cursor = first;
  Cutter.forget();
}

function mayBeWanted(first: usize, after: usize): bool {
  if (target == Target.Intervals) return true;
  const symbol = Column.bwt(first);
  if (matchable[symbol] == 0) return true;
  for (let address = first + rowBytes; address < after; address += rowBytes) {
    if (Column.bwt(address) != symbol) return true;
  }
  return false;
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
    leftSymbol = 0;
    leftRunCount = 0;
  } else if (listsChildren) {
    store<f64>(boundaries.edit(boundaryCount++), <f64>row);
  }
  if (lcpBelow > top.lcp) Stack.push(row, lcpBelow, boundaryCount);
  inline.always(addLeftSymbol(matchable[Column.bwt(address)]));

  const sequence = Column.sequence(address);
  const place = ((<u64>sequence) << offsetBits) | Column.offset(address);
  top.leastPlace = min(top.leastPlace, place);
  top.leastMirror = min(top.leastMirror, place ^ mirrorMask);
  if (countsGroups) {
    const earlier = Groups.visit(sequence, row, blockStart);
    if (earlier >= 0) countDuplicate(earlier);
  }
}

/** Symbol 0, a sequence's start or a wildcard, differs from every other and from itself. */
function addLeftSymbol(symbol: u32): void {
  const differs = i32(symbol != leftSymbol) | i32(symbol == 0);
  leftSymbol = symbol;
  lastChange = select<i64>(row, lastChange, differs);
  if (listsChildren && differs) store<f64>(leftRuns.edit(leftRunCount++), <f64>row);
  if (target == Target.Supermaximal && symbol != 0) {
    lastRepeated = max(lastRepeated, lastRowOf[symbol]);
    lastRowOf[symbol] = row;
  }
}

/** Returns whether the interval is a finding. */
function closeInterval(): bool {
  const parent = Stack.parent();
  const isLeftMaximal = lastChange > top.firstRow;
  const isWanted = (isLeftMaximal || target == Target.Intervals) && passesFilter();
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
  return target != Target.Supermaximal || (lastEnd <= top.firstRow && lastRepeated < top.firstRow);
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
