import { bitsFor } from './rows.js';

/** The symbols that a collection has, numbered in order. Code 0 is the terminator. */
export class Alphabet {
  /** The byte of each code. */
  readonly symbols: readonly number[];
  /** The code of each byte. */
  readonly codes = new Uint8Array(256);
  readonly symbolBits: number;

  constructor(symbolCounts: readonly number[]) {
    this.symbols = [...symbolCounts.keys()].filter((byte) => byte === 0 || symbolCounts[byte] > 0);
    this.symbols.forEach((byte, code) => (this.codes[byte] = code));
    this.symbolBits = Math.max(1, bitsFor(this.symbols.length - 1));
  }

  /** The size of `symbolCount` packed symbols. They are packed in groups of eight. */
  packedBytes(symbolCount: number): number {
    return Math.ceil(symbolCount / 8) * this.symbolBits;
  }
}
