/**
 * Wildcards match nothing, so an LCP counts only up to the first one. Clipped so, the LCP column
 * is that of a text in which every wildcard is a symbol of its own: the rows that share a string
 * without wildcards are still neighbours, and each row that goes on with one is a leaf.
 *
 * One pass over the text lists the *gaps*, the stretches of wildcards. A directory leads from the
 * leading bits of a sequence and an offset to a few of them, and a binary search to the next one. Most rows
 * are spared that by a Bloom filter of one hash, which says whether a window of the text is near a wildcard.
 */
import { create, createSlots } from '../../../core/kernels/memory';
import { Slots, bitsFor } from '../../../core/kernels/slots';
import { Paged } from '../../../core/spill/kernels/paged';
import { RowLayout } from '../../store/kernels/row-layout';
import { MARK_BITS } from './constants';

const NO_WILDCARD: u32 = u32.MAX_VALUE;

/** The directory has 2 to this power of entries for each gap, if it may. */
const SPARSE_BITS = 6;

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
  /** Per entry, the number of gaps whose last wildcard belongs to an earlier one. */
  directory: Slots<i64>;
  entryCount: i32;
  /** An entry is `((sequence << up) | (offset >> offsetShift)) >> down`. */
  up: u64;
  offsetShift: u64;
  down: u64;
  /** A window is marked if it, or the next one, has a wildcard. */
  marks: Slots<u8>;
  windowShift: u32;
  /** Where the pass over the text stands. */
  textSequence: i64;
  textOffset: u32;

  /** The symbols from an offset to the next wildcard of its sequence. */
  @inline distance(sequence: i64, offset: u32): u32 {
    const entry = this.entryOf(sequence, offset);
    let next = this.directory[entry];
    const count = this.directory[entry + 1] - next;
    if (count > 0) next = this.search(next, count, sequence, offset);
    const gap = changetype<Gap>(this.list.at(next));
    return select<u32>(max(gap.start, offset) - offset, NO_WILDCARD, gap.sequence == sequence);
  }

  /** Of `count` gaps from `first` on, the first that ends after an offset; or the one after them. */
  private search(first: i64, count: i64, sequence: i64, offset: u32): i64 {
    const list = this.list;
    while (count > 0) {
      const half = count >> 1;
      const gap = changetype<Gap>(list.at(first + half));
      const isBefore =
        i32(gap.sequence < sequence) | (i32(gap.sequence == sequence) & i32(gap.end <= offset));
      first = select<i64>(first + half + 1, first, isBefore);
      count = select<i64>(count - half - 1, half, isBefore);
    }
    return first;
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
    this.textSequence++;
    this.textOffset = 0;
  }

  @inline private markWindow(window: u32): void {
    const mark = markOf(this.textSequence, window);
    this.marks[mark >> 3] |= <u8>((<u32>1) << (mark & 7));
  }

  /** Stays within the directory even if the index is damaged. */
  @inline entryOf(sequence: i64, offset: u32): i32 {
    const place = ((<u64>sequence) << this.up) | ((<u64>offset) >> this.offsetShift);
    return <i32>min<u64>(place >> this.down, this.entryCount - 1);
  }
}

function markOf(sequence: i64, window: u32): u32 {
  return (<u32>sequence * 0x9e3779b1 + window) & ((1 << MARK_BITS) - 1);
}

/** `list` has room for one more than the gaps, and `marks` is zeros. */
export function createGaps(list: Paged, marks: Slots<u8>, windowShift: u32): Gaps {
  const gaps = create<Gaps>();
  gaps.list = list;
  gaps.marks = marks;
  gaps.windowShift = windowShift;
  return gaps;
}

/** Due once all gaps are listed. The directory gets up to 2^mostBits entries, so that most have no gap. */
export function indexGaps(gaps: Gaps, sequenceBits: i32, offsetBits: i32, mostBits: i32): void {
  const wantedBits = bitsFor(<u32>min<i64>(gaps.count, u32.MAX_VALUE)) + SPARSE_BITS;
  const entryBits = min(min(wantedBits, mostBits), sequenceBits + offsetBits);
  const droppedBits = sequenceBits + offsetBits - entryBits;
  gaps.offsetShift = min(droppedBits, offsetBits);
  gaps.up = max(0, offsetBits - droppedBits);
  gaps.down = max(0, droppedBits - offsetBits);
  gaps.entryCount = 1 << entryBits;
  const directory = createSlots<i64>(gaps.entryCount + 1);
  let entry = 0;
  for (let index: i64 = 0; index < gaps.count; index++) {
    const gap = changetype<Gap>(gaps.list.at(index));
    for (const own = gaps.entryOf(gap.sequence, gap.end - 1); entry <= own; entry++) {
      directory[entry] = index;
    }
  }
  while (entry <= gaps.entryCount) directory[entry++] = gaps.count;
  gaps.directory = directory;
  // What follows the last gap belongs to no sequence.
  changetype<Gap>(gaps.list.edit(gaps.count)).sequence = -1;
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
