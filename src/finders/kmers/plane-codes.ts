/** The codes by which `kernels/planes.ts` packs an index's k-mers. */
import { EgsaError } from '../../../core/errors.js';
import { bitsFor } from '../../../core/rows.js';
import { complementTable, uracilTable } from '../../../core/text/nucleotides.js';
import type { Context } from '../../scan/context.js';
import { countSymbols } from '../../store/alphabet.js';

/** Buffers and tables hold many k-mers at once, so there is a bound on one. */
const MAX_K = 4096;

/** A symbol's code is its rank among those that can be in a k-mer. So DNA takes two bits, whatever its wildcards. */
export class PlaneCodes {
  /** The bytes that have a code, in order. */
  readonly symbols: number[];
  /** The code of each byte; 0 for the rest. */
  readonly codes = new Uint8Array(256);
  /** The byte of each code, and 256 bytes further on its complement. */
  readonly letters = new Uint8Array(512);
  /** Two or more. */
  readonly planeCount: number;

  constructor({ store, wildcards }: Context) {
    const { symbolCounts } = store.manifest;
    this.symbols = [...wildcards.matchable].filter((byte) => byte > 0 && symbolCounts[byte] > 0);
    const isRna = countSymbols(symbolCounts, /U/i) > 0;
    const [complements, asRna] = [complementTable(), uracilTable()];
    this.symbols.forEach((byte, code) => {
      this.codes[byte] = code;
      this.letters[code] = byte;
      this.letters[256 + code] = isRna ? asRna[complements[byte]] : complements[byte];
    });
    this.planeCount = Math.max(2, bitsFor(this.symbols.length - 1));
  }

  /** The size of so many packed symbols. */
  bytesFor(symbolCount: number): number {
    return 8 * this.planeCount * Math.ceil(symbolCount / 64);
  }
}

/** `purpose` completes "-k can be at most 4096". */
export function checkPackable(k: number, purpose: string): void {
  if (k > MAX_K) throw new EgsaError('limit', `-k can be at most ${MAX_K} ${purpose}, not ${k}`);
}
