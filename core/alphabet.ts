import { bitsFor } from './rows.js';

/** The most occurrences that the symbols without a packed code may have, in all and as a share. */
const MAX_ESCAPES = 1 << 17;
const MAX_ESCAPE_SHARE = 1 / 256;

/** Packed codes 0 and 1 are the escape and the terminator. */
const FIRST_PACKED_CODE = 2;

/**
 * The symbols that a collection has. Each has a *code*, its rank, with 0 for the terminator. Packed
 * text has codes of its own, in the same order, for the common symbols only: a handful of IUPAC
 * letters should not cost a genome a bit a symbol. The rest are *escaped*, and looked up.
 */
export class Alphabet {
  /** The byte of each code. */
  readonly symbols: readonly number[];
  /** The code of each byte. */
  readonly codes = new Uint8Array(256);
  readonly codeBits: number;
  /** The packed code of each byte. */
  readonly packedCodes = new Uint8Array(256);
  /** The byte of each packed code. */
  readonly packedSymbols = new Uint8Array(256);
  readonly symbolBits: number;
  readonly escapeCount: number;

  constructor(symbolCounts: readonly number[]) {
    this.symbols = [...symbolCounts.keys()].filter((byte) => byte === 0 || symbolCounts[byte] > 0);
    this.symbols.forEach((byte, code) => (this.codes[byte] = code));
    this.codeBits = bitsFor(this.symbols.length - 1);

    const total = (bytes: readonly number[]): number =>
      bytes.reduce((sum, byte) => sum + symbolCounts[byte], 0);
    const byCount = this.symbols
      .slice(1)
      .sort((left, right) => symbolCounts[right] - symbolCounts[left]);
    const escapesWith = (bits: number): number =>
      total(byCount.slice(2 ** bits - FIRST_PACKED_CODE));
    const limit = Math.min(MAX_ESCAPES, total(this.symbols) * MAX_ESCAPE_SHARE);
    this.symbolBits = [2, 3, 4, 5, 6, 7].find((bits) => escapesWith(bits) <= limit) ?? 8;
    this.escapeCount = escapesWith(this.symbolBits);

    const common = byCount.slice(0, 2 ** this.symbolBits - FIRST_PACKED_CODE);
    [0, ...common.sort((left, right) => left - right)].forEach((byte, index) => {
      this.packedCodes[byte] = index + 1;
      this.packedSymbols[index + 1] = byte;
    });
  }

  /** The size of `symbolCount` packed symbols. They are packed in groups of eight. */
  packedBytes(symbolCount: number): number {
    return Math.ceil(symbolCount / 8) * this.symbolBits;
  }
}
