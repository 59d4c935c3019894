/**
 * Wildcards match nothing, so an LCP counts only up to the first one. Cut that way, the LCP column
 * is that of a text in which every wildcard is a symbol of its own: the rows that share a string
 * without wildcards are still neighbours, and each row that goes on with one is a leaf.
 *
 * One pass over the text lists the runs of wildcards, in order. A directory leads from a sequence to
 * a few of them, and a binary search to the one after an offset. Most rows are spared that search by
 * a hashed bit per window of the text, which says whether a wildcard may be near.
 */
import { Slots } from '../../../../core/kernels/slots';
import { Column } from './columns';
import { Paged } from './paged';

const NO_WILDCARD: u32 = u32.MAX_VALUE;
const MARK_BITS: u32 = 20;

@unmanaged
class Run {
  sequence: i64;
  start: u32;
  end: u32;
}

/** Each byte as itself, or 0 if it matches nothing. */
export let matchable = Slots.at<u8>(0);
/** Per low half of an ASCII byte, a bit per high half: whether that byte is matchable. */
let matchableBits = i8x16.splat(0);

let runs = changetype<Paged>(0);
let runCount: i64 = 0;
/** Entry i is the number of runs in the sequences below `i << directoryShift`. */
let directory = Slots.at<i64>(0);
let directoryShift: i64 = 0;
let lastEntry: i32 = 0;

/** A window is marked if it, or the next one, has a wildcard. */
let marks = Slots.at<u8>(0);
let windowShift: u32 = 0;

/** Where the pass over the text stands. */
let textSequence: i64 = 0;
let textOffset: u32 = 0;

/** The last row that was cut has no wildcard before this length; if `isExact`, one just there. */
let knownLength: u32 = 0;
let isExact = false;

export function setMatchable(table: Slots<u8>, bits: usize): void {
  matchable = table;
  matchableBits = v128.load(bits);
}

export function startRuns(list: Paged, entries: Slots<i64>, entryCount: i32, shift: i32): void {
  runs = list;
  directory = entries;
  lastEntry = entryCount - 1;
  directoryShift = shift;
}

export function startMarks(bits: Slots<u8>, shift: u32): void {
  marks = bits;
  windowShift = shift;
}

function markOf(sequence: i64, window: u32): u32 {
  return (<u32>sequence * 0x9e3779b1 + window) & ((1 << MARK_BITS) - 1);
}

function markWindow(window: u32): void {
  const mark = markOf(textSequence, window);
  marks[mark >> 3] |= <u8>((<u32>1) << (mark & 7));
}

/** Lists the runs in the next piece of the text. Sixteen zero bytes must follow it. */
export function listRuns(text: usize, byteCount: u32): void {
  const end = text + byteCount;
  while (true) {
    const stop = skipMatchable(text);
    textOffset += <u32>(stop - text);
    if (stop == end) return;
    const symbol = load<u8>(stop);
    if (symbol != 0 && matchable[symbol] == 0) addWildcard();
    textOffset++;
    if (symbol == 0) endSequence();
    text = stop + 1;
  }
}

function skipMatchable(text: usize): usize {
  const bitOfHalf = i8x16(1, 2, 4, 8, 16, 32, 64, -128, 0, 0, 0, 0, 0, 0, 0, 0);
  while (true) {
    const bytes = v128.load(text);
    const allowed = i8x16.swizzle(matchableBits, v128.and(bytes, i8x16.splat(15)));
    const present = i8x16.swizzle(bitOfHalf, i8x16.shr_u(bytes, 4));
    const stops = i8x16.bitmask(i8x16.eq(v128.and(allowed, present), i8x16.splat(0)));
    if (stops != 0) return text + ctz(stops);
    text += 16;
  }
}

function addWildcard(): void {
  markWindow(textOffset >> windowShift);
  markWindow((textOffset >> windowShift) - 1);
  if (runCount > 0) {
    const last = changetype<Run>(runs.edit(runCount - 1));
    if (last.sequence == textSequence && last.end == textOffset) {
      last.end++;
      return;
    }
  }
  const run = changetype<Run>(runs.edit(runCount++));
  run.sequence = textSequence;
  run.start = textOffset;
  run.end = textOffset + 1;
}

function endSequence(): void {
  directory[entryOf(textSequence) + 1] = runCount;
  textSequence++;
  textOffset = 0;
}

/** Stays within the directory even if the index is damaged. */
function entryOf(sequence: i64): i32 {
  return <i32>min<u64>(sequence >> directoryShift, lastEntry - 1);
}

/** The symbols from an offset to the next wildcard of its sequence. */
function distance(sequence: i64, offset: u32): u32 {
  const entry = inline.always(entryOf(sequence));
  let first = directory[entry];
  const end = directory[entry + 1];
  for (let count = end - first; count > 0;) {
    const half = count >> 1;
    const run = changetype<Run>(runs.at(first + half));
    const isBefore =
      i32(run.sequence < sequence) | (i32(run.sequence == sequence) & i32(run.end <= offset));
    first = select<i64>(first + half + 1, first, isBefore);
    count = select<i64>(count - half - 1, half, isBefore);
  }
  if (first >= end) return NO_WILDCARD;
  const run = changetype<Run>(runs.at(first));
  return run.sequence == sequence ? max(run.start, offset) - offset : NO_WILDCARD;
}

export function distanceToWildcard(sequence: f64, offset: f64): f64 {
  return runCount > 0 ? distance(<i64>sequence, <u32>offset) : NO_WILDCARD;
}

export class Cutter {
  /** A row's LCP, up to the first wildcard. What it shares with the row above is not looked up again. */
  @inline static cut(row: usize, lcp: u32): u32 {
    if (runCount == 0) return lcp;
    if (Cutter.isFarFromWildcards(row, lcp) || lcp <= knownLength) {
      knownLength = lcp;
      isExact = false;
      return lcp;
    }
    if (!isExact) knownLength = distance(Column.sequence(row), Column.offset(row));
    isExact = true;
    return min(lcp, knownLength);
  }

  @inline static isFarFromWildcards(row: usize, lcp: u32): bool {
    const mark = inline.always(markOf(Column.sequence(row), Column.offset(row) >> windowShift));
    return ((lcp >> windowShift) | (((<u32>marks[mark >> 3]) >> (mark & 7)) & 1)) == 0;
  }

  /** To be called when a row goes by without being cut. */
  @inline static forget(): void {
    knownLength = 0;
    isExact = false;
  }
}
