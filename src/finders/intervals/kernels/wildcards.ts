/**
 * Wildcards match nothing, so an LCP counts only up to the first one. Clipped so, the LCP column
 * is that of a text in which every wildcard is a symbol of its own: the rows that share a string
 * without wildcards are still neighbours, and each row that goes on with one is a leaf.
 *
 * One pass over the text lists the *gaps*, the stretches of wildcards. A directory leads from a
 * sequence to a few of them, and a binary search to the one after an offset. Most rows are spared that
 * search by a Bloom filter of one hash, which says whether a window of the text is near a wildcard.
 */
import { Slots } from '../../../../core/kernels/slots';
import { Column } from './columns';
import { MARK_BITS } from './constants';
import { Paged } from './paged';

const NO_WILDCARD: u32 = u32.MAX_VALUE;

@unmanaged
class Gap {
  sequence: i64;
  start: u32;
  end: u32;
}

export const GAP_BYTES = offsetof<Gap>();

/** Each byte as itself, or 0 if it matches nothing. */
export let matchable = Slots.at<u8>(0);
/** Per low nibble of an ASCII byte, a bit per high nibble: whether that byte is matchable. */
let matchableBits = i8x16.splat(0);

let gaps = changetype<Paged>(0);
let gapCount: i64 = 0;
/** Entry i is the number of gaps in the sequences below `i << directoryShift`. */
let directory = Slots.at<i64>(0);
let directoryShift: i64 = 0;
let lastEntry: i32 = 0;

/** A window is marked if it, or the next one, has a wildcard. */
let marks = Slots.at<u8>(0);
let windowShift: u32 = 0;

/** Where the pass over the text stands. */
let textSequence: i64 = 0;
let textOffset: u32 = 0;

/** The last row clipped has no wildcard in this many symbols; if `isExact`, the next is one. */
let knownLength: u32 = 0;
let isExact = false;

export function setMatchable(table: Slots<u8>, bits: usize): void {
  matchable = table;
  matchableBits = v128.load(bits);
}

export function startGaps(list: Paged, entries: Slots<i64>, entryCount: i32, shift: i32): void {
  gaps = list;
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

/** Lists the gaps in the next piece of the text. PADDING_BYTES of zeros must follow it. */
export function listGaps(text: usize, byteCount: u32): void {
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
  if (gapCount > 0) {
    const last = changetype<Gap>(gaps.edit(gapCount - 1));
    if (last.sequence == textSequence && last.end == textOffset) {
      last.end++;
      return;
    }
  }
  const gap = changetype<Gap>(gaps.edit(gapCount++));
  gap.sequence = textSequence;
  gap.start = textOffset;
  gap.end = textOffset + 1;
}

function endSequence(): void {
  directory[entryOf(textSequence) + 1] = gapCount;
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
    const gap = changetype<Gap>(gaps.at(first + half));
    const isBefore =
      i32(gap.sequence < sequence) | (i32(gap.sequence == sequence) & i32(gap.end <= offset));
    first = select<i64>(first + half + 1, first, isBefore);
    count = select<i64>(count - half - 1, half, isBefore);
  }
  if (first >= end) return NO_WILDCARD;
  const gap = changetype<Gap>(gaps.at(first));
  return gap.sequence == sequence ? max(gap.start, offset) - offset : NO_WILDCARD;
}

export function distanceToWildcard(sequence: f64, offset: f64): f64 {
  return gapCount > 0 ? distance(<i64>sequence, <u32>offset) : NO_WILDCARD;
}

export class Clipper {
  /** A row's LCP, up to the first wildcard. What it shares with the row above is not looked up again. */
  @inline static clip(row: usize, lcp: u32): u32 {
    if (gapCount == 0) return lcp;
    if (Clipper.isFarFromWildcards(row, lcp) || lcp <= knownLength) {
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

  /** To be called when a row goes by without being clipped. */
  @inline static forget(): void {
    knownLength = 0;
    isExact = false;
  }
}
