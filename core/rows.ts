/** The layout of a row of `index.gesa`: little-endian sequence, offset and LCP, then the BWT byte. */

/** Bytes per field, each from 1 to 8. */
export interface Widths {
  sequence: number;
  offset: number;
  lcp: number;
}

export function rowBytes(widths: Widths): number {
  return widths.sequence + widths.offset + widths.lcp + 1;
}

/** The bits that the values from 0 to `largest` need. */
export function bitsFor(largest: number): number {
  let bits = 0;
  while (2 ** bits <= largest) bits++;
  return bits;
}

/** The narrowest field that holds the values from 0 to `largest`. */
export function bytesFor(largest: number): number {
  return Math.max(1, Math.ceil(bitsFor(largest) / 8));
}
