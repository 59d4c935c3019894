/**
 * The inverse Burrows-Wheeler transform. Each row links to the next byte's row, and following one
 * chain of links would wait for the cache at every byte. So the chain is cut into *segments* at evenly
 * spaced rows, as in Helman and JaJa's list ranking, and all are walked in step: once to measure
 * them, and once to write each where it belongs.
 */
import { countsToStarts } from '../../../../core/kernels/radix';
import { Slots } from '../../../../core/kernels/slots';
import { MAX_BLOCK_BYTES } from './constants';

/** A segment starts at each row that has the origin's low bits, and is numbered by the others. */
const SPACING_BITS = 12;
const LOW_BITS: u32 = (1 << SPACING_BITS) - 1;
const MAX_SEGMENTS = (MAX_BLOCK_BYTES >> SPACING_BITS) + 1;

export const WALKS_BYTES = 4 * (256 + 4 * MAX_SEGMENTS);

@unmanaged
export class Walks {
  @inline get counts(): Slots<i32> {
    return changetype<Slots<i32>>(this);
  }

  /** For each walk that goes on: its row, and its segment or else where its bytes go. */
  @inline get rows(): Slots<i32> {
    return this.counts.from(256);
  }

  @inline get owners(): Slots<i32> {
    return this.rows.from(MAX_SEGMENTS);
  }

  /** For each segment. */
  @inline get lengths(): Slots<i32> {
    return this.owners.from(MAX_SEGMENTS);
  }

  @inline get successors(): Slots<i32> {
    return this.lengths.from(MAX_SEGMENTS);
  }
}

/** A link is the next row, over eight bits for this row's first byte. */
function linkRows(column: Slots<u8>, size: i32, links: Slots<i32>, counts: Slots<i32>): void {
  counts.clear(256);
  for (let row = 0; row < size; row++) counts[column[row]] += 1;
  countsToStarts(counts, 256);
  for (let row = 0; row < size; row++) {
    const byte: i32 = column[row];
    const first = counts[byte];
    counts[byte] = first + 1;
    links[first] = (row << 8) | byte;
  }
}

function measureSegments(walks: Walks, links: Slots<i32>, size: i32, phase: i32): void {
  const rows = walks.rows;
  const segments = walks.owners;
  let count = 0;
  for (let row = phase; row < size; row += 1 << SPACING_BITS, count++) {
    rows[count] = row;
    segments[count] = count;
  }
  for (let length = 1; count > 0; length++) {
    for (let walk = count - 1; walk >= 0; walk--) {
      const row = links[rows[walk]] >> 8;
      rows[walk] = row;
      if ((row & LOW_BITS) != phase) continue;
      walks.lengths[segments[walk]] = length;
      walks.successors[segments[walk]] = row >> SPACING_BITS;
      rows[walk] = rows[--count];
      segments[walk] = segments[count];
    }
  }
}

/** Writes the cycle of the origin, and returns its length. */
function writeSegments(walks: Walks, links: Slots<i32>, origin: i32, text: Slots<u8>): i32 {
  const rows = walks.rows;
  const starts = walks.owners;
  const phase = origin & LOW_BITS;
  let count = 0;
  let period = 0;
  let segment = origin >> SPACING_BITS;
  do {
    rows[count] = (segment << SPACING_BITS) | phase;
    starts[count++] = period;
    period += walks.lengths[segment];
    segment = walks.successors[segment];
  } while (segment != origin >> SPACING_BITS);
  for (let step = 0; count > 0; step++) {
    for (let walk = count - 1; walk >= 0; walk--) {
      const link = links[rows[walk]];
      text[starts[walk] + step] = <u8>link;
      rows[walk] = link >> 8;
      if (((link >> 8) & LOW_BITS) != phase) continue;
      rows[walk] = rows[--count];
      starts[walk] = starts[count];
    }
  }
  return period;
}

/** Replaces the last column by the text, which is the rotation in row `origin`. */
export function invert(
  bytes: Slots<u8>,
  size: i32,
  origin: i32,
  links: Slots<i32>,
  walks: Walks,
): void {
  linkRows(bytes, size, links, walks.counts);
  measureSegments(walks, links, size, origin & LOW_BITS);
  // The links of a periodic text make a cycle for each period.
  const period = writeSegments(walks, links, origin, bytes);
  for (let at = period; at < size; at++) bytes[at] = bytes[at - period];
}
