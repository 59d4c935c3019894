import { bitsFor } from '../rows.js';

/** The symbols that a collection has. Each has a *code*, its rank, with 0 for the terminator. */
export class Alphabet {
  /** The byte of each code. */
  readonly symbols: readonly number[];
  /** The code of each byte. */
  readonly codes = new Uint8Array(256);
  readonly codeBits: number;
  /** The size of a code in packed text. */
  readonly symbolBits: number;

  constructor(symbolCounts: readonly number[]) {
    this.symbols = [...symbolCounts.keys()].filter((byte) => byte === 0 || symbolCounts[byte] > 0);
    this.symbols.forEach((byte, code) => (this.codes[byte] = code));
    this.codeBits = bitsFor(this.symbols.length - 1);
    this.symbolBits = Math.max(2, this.codeBits);
  }

  /** The size of `symbolCount` packed symbols. They are packed in groups of eight. */
  packedBytes(symbolCount: number): number {
    return Math.ceil(symbolCount / 8) * this.symbolBits;
  }
}
