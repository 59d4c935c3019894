/**
 * Estimates how far a suffix lies from a pattern in sorted order. As in arithmetic coding, a string
 * is a stretch of [0, 1), which each further symbol narrows by its frequency in the text. A wrong
 * estimate costs reads, and never changes a result.
 */

/** Suffixes that share more symbols with the pattern are not told apart. */
const MAX_DEPTH = 48;

/** The symbols, from the first that differs, that place a suffix. */
export const PLACING_SYMBOLS = 10;

export class Ruler {
  /** Per byte: its share of the text, and that of all smaller bytes. */
  private readonly shares = new Float64Array(256);
  private readonly sharesBelow = new Float64Array(256);
  /** Per prefix of the pattern: the width of its stretch, and where in it the pattern lies, 0 to 1. */
  private readonly widths = new Float64Array(MAX_DEPTH + 1);
  private readonly places = new Float64Array(MAX_DEPTH + 1);

  constructor(symbolCounts: readonly number[], rowCount: number) {
    let below = 0;
    symbolCounts.forEach((count, byte) => {
      this.shares[byte] = count / rowCount;
      this.sharesBelow[byte] = below / rowCount;
      below += count;
    });
  }

  /** Measures from the start of a pattern's stretch, or from its end. */
  aim(pattern: Uint8Array, length: number, atEnd: boolean): void {
    const { shares, sharesBelow, widths, places } = this;
    const depth = Math.min(length, MAX_DEPTH);
    widths[0] = 1;
    for (let at = 0; at < depth; at++) widths[at + 1] = widths[at] * shares[pattern[at]];
    places[depth] = atEnd ? 1 : 0;
    for (let at = depth - 1; at >= 0; at--) {
      places[at] = sharesBelow[pattern[at]] + shares[pattern[at]] * places[at + 1];
    }
  }

  /** The distance to a place, 0 to 1, in the stretch of the first `depth` symbols. NaN if unknown. */
  distance(depth: number, place: number): number {
    return depth > MAX_DEPTH ? NaN : this.widths[depth] * Math.abs(place - this.places[depth]);
  }

  /** The place of the symbols from `start`, which stop at `end` or at a terminator. */
  placeOf(symbols: Uint8Array, start: number, end: number): number {
    let place = 0;
    let width = 1;
    for (let at = start; at < Math.min(end, start + PLACING_SYMBOLS); at++) {
      place += width * this.sharesBelow[symbols[at]];
      width *= this.shares[symbols[at]];
      if (symbols[at] === 0) break;
    }
    return place + width / 2;
  }

  /** The place where the strings that go on with `symbol` start, or end. */
  edgeOf(symbol: number, atEnd: boolean): number {
    return this.sharesBelow[symbol] + (atEnd ? this.shares[symbol] : 0);
  }
}
