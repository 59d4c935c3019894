/**
 * The rows of many patterns, in one pass over the index: a binary search in two parts.
 *
 * 1. `listQueries` finds the patterns that can be spelled in the text's codes.
 * 2. `searchBlock`, on the last rows of all blocks, gives each query its block.
 * 3. `sortByBlock` is a counting sort by that.
 * 4. `searchBlock`, on the rows of each block in turn, gives its queries their rows.
 *
 * Every comparison is a cache miss in the packed text, so a group of queries takes each step together.
 */
import { firstSymbols, originOf, symbolBits } from '../../../core/kernels/packed';
import { wordAt, wordSymbols } from '../../../core/kernels/packed';
import { countsToStarts } from '../../../core/kernels/radix';
import { Slots } from '../../../core/kernels/slots';
import { RowLayout } from '../../store/kernels/row-layout';
import { ENTRY_ALIGNMENT, ENTRY_HEAD_BYTES, GROUP_QUERIES, IS_REVERSE } from './constants';
import { PROBE_BYTES, SEEKS_END, SWEEP_BYTES, UNANSWERED } from './constants';

/** The address of an entry, plus the query's kind. */
type Query = u32;

const KIND_BITS: u32 = SEEKS_END | IS_REVERSE;

@unmanaged
class Sweep {
  origin: i64;
  /** Where each sequence starts in the text, and once more for the end. */
  starts: Slots<u64>;
  sequenceCount: u64;
  layout: RowLayout;
  /** The code of each byte of a pattern, and then that of its complement. 0 if it has none. */
  codes: Slots<u8>;
  queriesPerEntry: u32;
  probes: usize;
  /** Whether a row has pointed outside the text. */
  isDamaged: bool;
}

/** Where the binary search of a query stands. */
@unmanaged
class Probe {
  /** The first word of its pattern, and the bits that this fills. */
  key: u64;
  mask: u64;
  /** The suffix that it is about to be compared with, and its first word. */
  position: i64;
  word: u64;
  query: Query;
  /** The rows that are known to lie below what it seeks. */
  belowCount: u32;
}

function probeAt(address: usize): Probe {
  return changetype<Probe>(address);
}

function lengthOf(query: Query): i32 {
  return load<i32>(query & ~KIND_BITS);
}

function answerOf(query: Query): Slots<f64> {
  return Slots.at<f64>((query & ~KIND_BITS) + ENTRY_HEAD_BYTES).from(query & KIND_BITS);
}

function patternOf(sweep: Sweep, query: Query): Slots<u8> {
  return Slots.at<u8>((query & ~KIND_BITS) + ENTRY_HEAD_BYTES + 8 * sweep.queriesPerEntry);
}

function codesOf(sweep: Sweep, query: Query): Slots<u8> {
  return sweep.codes.from(query & IS_REVERSE ? 256 : 0);
}

/** So many symbols of what a query seeks, from `start` on, as a word of packed text. */
function keyOf(sweep: Sweep, query: Query, start: i32, count: i32): u64 {
  const pattern = patternOf(sweep, query);
  const codes = codesOf(sweep, query);
  const bits = <u64>symbolBits;
  const step = query & IS_REVERSE ? -1 : 1;
  let at = step < 0 ? lengthOf(query) - 1 - start : start;
  let key: u64 = 0;
  for (let left = count; left > 0; left--, at += step) key = (key << bits) | codes[pattern[at]];
  return key << (64 - count * bits);
}

/** For a suffix whose first word is the pattern's. No code of a pattern is a terminator's. */
function isBelowInFull(sweep: Sweep, query: Query, position: i64): bool {
  const length = lengthOf(query);
  for (let start = wordSymbols; start < length; start += wordSymbols) {
    const count = min(wordSymbols, length - start);
    const word = wordAt(sweep.origin, position + start) & firstSymbols(count);
    const key = keyOf(sweep, query, start, count);
    if (word != key) return word < key;
  }
  return (query & SEEKS_END) != 0;
}

/** Gives each probe the suffix of the row `distance` above those that it has passed. */
function findSuffixes(sweep: Sweep, end: usize, rows: usize, distance: u32): void {
  const layout = sweep.layout;
  const rowBytes = <u32>layout.rowBytes;
  const first = rows + distance * rowBytes;
  const starts = sweep.starts;
  for (let at = sweep.probes; at < end; at += PROBE_BYTES) {
    const row = first + probeAt(at).belowCount * rowBytes;
    const sequence = <u64>layout.sequence(row);
    const offset = layout.wideOffset(row);
    let position: u64 = 0;
    if (
      sequence < sweep.sequenceCount &&
      offset < starts[<i32>sequence + 1] - starts[<i32>sequence]
    ) {
      position = starts[<i32>sequence] + offset;
    } else {
      sweep.isDamaged = true;
    }
    probeAt(at).position = position;
  }
}

/** Leaves in each query's probe how many of the rows lie below what it seeks. */
function searchGroup(sweep: Sweep, group: Slots<Query>, count: i32, rows: usize, size: u32): void {
  const probes = sweep.probes;
  const end = probes + count * PROBE_BYTES;
  const origin = sweep.origin;
  for (let index = 0; index < count; index++) {
    const probe = probeAt(probes + index * PROBE_BYTES);
    probe.query = group[index];
    probe.mask = firstSymbols(min(wordSymbols, lengthOf(probe.query)));
    probe.belowCount = 0;
  }
  for (let at = probes; at < end; at += PROBE_BYTES) {
    const query = probeAt(at).query;
    probeAt(at).key = keyOf(sweep, query, 0, min(wordSymbols, lengthOf(query)));
  }
  for (let choices = size + 1; choices > 1; choices -= choices >> 1) {
    const half = choices >> 1;
    findSuffixes(sweep, end, rows, half - 1);
    for (let at = probes; at < end; at += PROBE_BYTES) {
      probeAt(at).word = wordAt(origin, probeAt(at).position);
    }
    for (let at = probes; at < end; at += PROBE_BYTES) {
      const probe = probeAt(at);
      const word = probe.word & probe.mask;
      let isBelow = word < probe.key;
      if (word == probe.key) isBelow = isBelowInFull(sweep, probe.query, probe.position);
      probe.belowCount += half & -(<u32>isBelow);
    }
  }
}

/** Answers each query with `first` plus the number of rows below it. False if the rows are damaged. */
export function searchBlock(
  sweep: Sweep,
  queries: Slots<Query>,
  count: i32,
  rows: usize,
  rowCount: u32,
  first: f64,
): bool {
  for (let done = 0; done < count; done += GROUP_QUERIES) {
    const size = min(GROUP_QUERIES, count - done);
    searchGroup(sweep, queries.from(done), size, rows, rowCount);
    for (let index = 0; index < size; index++) {
      const probe = probeAt(sweep.probes + index * PROBE_BYTES);
      answerOf(probe.query)[0] = first + <f64>probe.belowCount;
    }
  }
  return !sweep.isDamaged;
}

function hasCodes(sweep: Sweep, query: Query): bool {
  const pattern = patternOf(sweep, query);
  const codes = codesOf(sweep, query);
  const length = lengthOf(query);
  let at = 0;
  while (at < length && codes[pattern[at]] != 0) at++;
  return at == length && length > 0;
}

/** Lists the queries of the entries from `entry` up to `end` that can be answered, and counts them. */
export function listQueries(sweep: Sweep, entry: u32, end: u32, queries: Slots<Query>): i32 {
  let count = 0;
  while (entry < end) {
    for (let query = entry; query < entry + sweep.queriesPerEntry; query += IS_REVERSE) {
      answerOf(query)[0] = UNANSWERED;
      if (!hasCodes(sweep, query)) continue;
      queries[count++] = query;
      queries[count++] = query | SEEKS_END;
    }
    const entryEnd = patternOf(sweep, entry).addressOf(lengthOf(entry) + load<i32>(entry, 4));
    entry = (<u32>entryEnd + ENTRY_ALIGNMENT - 1) & -ENTRY_ALIGNMENT;
  }
  return count;
}

/** Sorts queries whose answers are blocks. `ends` gets where each block's end in `sorted`. */
export function sortByBlock(
  queries: Slots<Query>,
  count: i32,
  sorted: Slots<Query>,
  ends: Slots<i32>,
  blockCount: i32,
): void {
  ends.clear(blockCount);
  for (let index = 0; index < count; index++) ends[<i32>answerOf(queries[index])[0]] += 1;
  countsToStarts(ends, blockCount);
  for (let index = 0; index < count; index++) {
    const block = <i32>answerOf(queries[index])[0];
    sorted[ends[block]] = queries[index];
    ends[block] += 1;
  }
}

export function setIndex(
  sweep: Sweep,
  layout: RowLayout,
  end: usize,
  starts: Slots<u64>,
  sequenceCount: f64,
): void {
  if (offsetof<Sweep>() > <usize>SWEEP_BYTES) ERROR('SWEEP_BYTES is out of date');
  if (offsetof<Probe>() != <usize>PROBE_BYTES) ERROR('PROBE_BYTES is out of date');
  sweep.layout = layout;
  sweep.origin = originOf(end, 0);
  sweep.starts = starts;
  sweep.sequenceCount = <u64>sequenceCount;
  sweep.probes = changetype<usize>(sweep) + SWEEP_BYTES;
}

export function setQueries(sweep: Sweep, codes: Slots<u8>, queriesPerEntry: u32): void {
  sweep.codes = codes;
  sweep.queriesPerEntry = queriesPerEntry;
  sweep.isDamaged = false;
}
