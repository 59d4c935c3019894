/**
 * Wildcards match nothing, so an LCP counts only up to the first one. Clipped so, the LCP column
 * is that of a text in which every wildcard is a symbol of its own: the rows that share a string
 * without wildcards are still neighbours, and each row that goes on with one is a leaf.
 *
 * One pass over the text lists the *gaps*, the stretches of wildcards. A directory leads from a
 * sequence to a few of them, and a binary search to the one after an offset. Most rows are spared that
 * search by a Bloom filter of one hash, which says whether a window of the text is near a wildcard.
 */
import { create } from '../../../core/kernels/memory';
import { Slots } from '../../../core/kernels/slots';
import { Paged } from '../../../core/spill/kernels/paged';
import { RowLayout } from '../../store/kernels/row-layout';
import { MARK_BITS } from './constants';

const NO_WILDCARD: u32 = u32.MAX_VALUE;

@unmanaged
class Gap {
  sequence: i64;
  start: u32;
  end: u32;
}

export const GAP_BYTES = offsetof<Gap>();

@unmanaged
export class Gaps {
  list: Paged;
  count: i64;
  /** Entry i is the number of gaps in the sequences below `i << directoryShift`. */
  directory: Slots<i64>;
  directoryShift: i64;
  lastEntry: i32;
  /** A window is marked if it, or the next one, has a wildcard. */
  marks: Slots<u8>;
  windowShift: u32;
  /** Where the pass over the text stands. */
  textSequence: i64;
  textOffset: u32;

  /** The symbols from an offset to the next wildcard of its sequence. */
  distance(sequence: i64, offset: u32): u32 {
    const list = this.list;
    const entry = this.entryOf(sequence);
    let first = this.directory[entry];
    const end = this.directory[entry + 1];
    for (let count = end - first; count > 0;) {
      const half = count >> 1;
      const gap = changetype<Gap>(list.at(first + half));
      const isBefore =
        i32(gap.sequence < sequence) | (i32(gap.sequence == sequence) & i32(gap.end <= offset));
      first = select<i64>(first + half + 1, first, isBefore);
      count = select<i64>(count - half - 1, half, isBefore);
    }
    if (first >= end) return NO_WILDCARD;
    const gap = changetype<Gap>(list.at(first));
    return gap.sequence == sequence ? max(gap.start, offset) - offset : NO_WILDCARD;
  }

  /** If true, there is no wildcard in `length` symbols from an offset. */
  @inline areFarFrom(sequence: i64, offset: u32, length: u32): bool {
    const shift = this.windowShift;
    const mark = inline.always(markOf(sequence, offset >> shift));
    return ((length >> shift) | (((<u32>this.marks[mark >> 3]) >> (mark & 7)) & 1)) == 0;
  }

  /** Adds the symbol at which the pass stands. */
  addWildcard(): void {
    const sequence = this.textSequence;
    const offset = this.textOffset;
    this.markWindow(offset >> this.windowShift);
    this.markWindow((offset >> this.windowShift) - 1);
    if (this.count > 0) {
      const last = changetype<Gap>(this.list.edit(this.count - 1));
      if (last.sequence == sequence && last.end == offset) {
        last.end++;
        return;
      }
    }
    const gap = changetype<Gap>(this.list.edit(this.count++));
    gap.sequence = sequence;
    gap.start = offset;
    gap.end = offset + 1;
  }

  endSequence(): void {
    this.directory[this.entryOf(this.textSequence) + 1] = this.count;
    this.textSequence++;
    this.textOffset = 0;
  }

  @inline private markWindow(window: u32): void {
    const mark = markOf(this.textSequence, window);
    this.marks[mark >> 3] |= <u8>((<u32>1) << (mark & 7));
  }

  /** Stays within the directory even if the index is damaged. */
  @inline private entryOf(sequence: i64): i32 {
    return <i32>min<u64>(sequence >> this.directoryShift, this.lastEntry - 1);
  }
}

function markOf(sequence: i64, window: u32): u32 {
  return (<u32>sequence * 0x9e3779b1 + window) & ((1 << MARK_BITS) - 1);
}

/** `directory` and `marks` are zeros. */
export function createGaps(
  list: Paged,
  directory: Slots<i64>,
  entryCount: i32,
  directoryShift: i32,
  marks: Slots<u8>,
  windowShift: u32,
): Gaps {
  const gaps = create<Gaps>();
  gaps.list = list;
  gaps.directory = directory;
  gaps.lastEntry = entryCount - 1;
  gaps.directoryShift = directoryShift;
  gaps.marks = marks;
  gaps.windowShift = windowShift;
  return gaps;
}

/**
 * Lists the gaps in the next piece of the text. TEXT_PADDING_BYTES of zeros must follow it. `matchableBits`
 * has, per low nibble of an ASCII byte, a bit per high nibble: whether that byte is matchable.
 */
export function listGaps(
  gaps: Gaps,
  text: usize,
  byteCount: u32,
  matchable: Slots<u8>,
  matchableBits: usize,
): void {
  const end = text + byteCount;
  const bits = v128.load(matchableBits);
  while (true) {
    const stop = skipMatchable(text, bits);
    gaps.textOffset += <u32>(stop - text);
    if (stop == end) return;
    const symbol = load<u8>(stop);
    if (symbol != 0 && matchable[symbol] == 0) gaps.addWildcard();
    gaps.textOffset++;
    if (symbol == 0) gaps.endSequence();
    text = stop + 1;
  }
}

function skipMatchable(text: usize, matchableBits: v128): usize {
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

export function distanceToWildcard(gaps: Gaps, sequence: f64, offset: f64): f64 {
  return gaps.distance(<i64>sequence, <u32>offset);
}

/** Clips the LCPs of consecutive rows. What a row shares with the one above is not looked up again. */
@unmanaged
export class Clipper {
  /** Null if the text has no wildcard. */
  gaps: Gaps | null;
  /** The last row clipped has no wildcard in this many symbols; if `isExact`, the next is one. */
  knownLength: u32;
  isExact: bool;

  /** A row's LCP, up to the first wildcard. */
  @inline clip(layout: RowLayout, row: usize, lcp: u32): u32 {
    const gaps = this.gaps;
    if (!gaps) return lcp;
    const sequence = layout.sequence(row);
    const offset = layout.offset(row);
    if (gaps.areFarFrom(sequence, offset, lcp) || lcp <= this.knownLength) {
      this.knownLength = lcp;
      this.isExact = false;
      return lcp;
    }
    if (!this.isExact) this.knownLength = gaps.distance(sequence, offset);
    this.isExact = true;
    return min(lcp, this.knownLength);
  }

  /** To be called when a row goes by without being clipped. */
  @inline forget(): void {
    this.knownLength = 0;
    this.isExact = false;
  }
}
