/** Checks a suffix array by the LF mapping: one pass, a counter a symbol, no code of any sorter. */

/**
 * The first row found to be wrong, or -1. The terminators must come first, in order. Then each row
 * requires the suffix one position earlier to be the next in its symbol's bucket, which leaves only
 * one possible array.
 */
export function findWrongRow(text: Uint8Array, suffixArray: Int32Array): number {
  const cursors = new Int32Array(257);
  for (let position = 0; position < text.length; position++) {
    const symbol = text[position];
    if (symbol === 0 && suffixArray[cursors[1]] !== position) return cursors[1];
    cursors[symbol + 1]++;
  }
  for (let symbol = 1; symbol <= 256; symbol++) cursors[symbol] += cursors[symbol - 1];
  const ends = cursors.slice(1);

  for (let row = 0; row < text.length; row++) {
    const position = suffixArray[row];
    if (position < 0 || position >= text.length) return row;
    const before = position === 0 ? 0 : text[position - 1];
    if (before === 0) continue;
    if (cursors[before] === ends[before]) return row;
    if (suffixArray[cursors[before]++] !== position - 1) return cursors[before] - 1;
  }
  return -1;
}
