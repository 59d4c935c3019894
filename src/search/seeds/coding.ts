/**
 * The text's symbols as the kernel sees them. A symbol's *class* tells it from all others that a
 * query can match, and is for comparisons. Its *code* is for keys, and may be shared: a key that is
 * too coarse only finds more candidates.
 */
import { ANY_CODE } from './kernels/constants.js';
import type { Choices } from './query.js';

/** The class of a base is a bit of its own among the low four, and these. */
const [IS_URACIL, IS_LOWER_CASE, IS_WILDCARD] = [16, 32, 64];

/** What a byte of a query matches. */
export interface Meaning {
  care: number;
  want: number;
  codes: number[];
}

export class Coding {
  /** Of each byte. */
  readonly classes = new Uint8Array(256);
  /** Of each class. */
  readonly codes = new Uint8Array(256);
  /** Codes are the numbers below this. */
  readonly codeCount: number;
  readonly stepBits: number;
  /** One in so many symbols of the text has a given code, roughly. */
  readonly spread: number;
  private readonly meanings = new Map<Choices, Meaning[]>();

  constructor(symbolCounts: readonly number[], isNucleic: boolean) {
    const { classes, codes } = this;
    const symbols = [...symbolCounts.keys()].filter((byte) => byte > 0 && symbolCounts[byte] > 0);
    symbols.forEach((byte, rank) => {
      const base = 'ACGTUacgtu'.indexOf(String.fromCharCode(byte));
      const code = Math.min(3, base % 5);
      const marks = (base % 5 === 4 ? IS_URACIL : 0) | (base >= 5 ? IS_LOWER_CASE : 0);
      if (!isNucleic) codes[(classes[byte] = byte)] = rank;
      else if (base < 0) codes[(classes[byte] = IS_WILDCARD)] = ANY_CODE;
      else codes[(classes[byte] = (1 << code) | marks)] = code;
    });
    this.codeCount = isNucleic ? 4 : Math.max(1, symbols.length);
    this.stepBits = this.codeCount <= 4 ? 2 : 4;
    const total = symbols.reduce((sum, byte) => sum + symbolCounts[byte], 0);
    const agreement = symbols.reduce((sum, byte) => sum + (symbolCounts[byte] / total) ** 2, 0);
    this.spread = isNucleic ? 4 : Math.max(2, Math.min(2 ** this.stepBits, 1 / agreement));
  }

  /** Of each byte of a query. Several choices must be bases of one case. */
  meaningsOf(choices: Choices): Meaning[] {
    let meanings = this.meanings.get(choices);
    if (!meanings) {
      meanings = choices.map((symbols) => {
        const classes = symbols.map((symbol) => this.classes[symbol]);
        if (classes.length === 0) return { care: 0, want: 1, codes: [] };
        // The bits on which all choices agree. Any other base has one that all of them lack.
        const care = classes.reduce((bits, one) => bits & ~(one ^ classes[0]), 0xff);
        const codes = [...new Set(classes.map((one) => this.codes[one]))];
        return { care, want: classes[0] & care, codes };
      });
      this.meanings.set(choices, meanings);
    }
    return meanings;
  }
}
