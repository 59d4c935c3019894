/** How a pattern is spelled in an index's text: its case, its codes and its other strand. */
import { checkWhole } from '../../core/checks.js';
import { EgsaError } from '../../core/errors.js';
import { complementTable, uracilTable } from '../../core/text/nucleotides.js';
import { guessAlphabet, hasOnlyRecords, isWildcard } from '../store/alphabet.js';
import type { Store } from '../store/store.js';
import { bytesOf, type Pattern, type SearchOptions } from './options.js';
import { MAX_MISMATCHES } from './seeds/kernels/constants.js';
import { meaningsOf, type Choices } from './spellings.js';

const [LOWER_A, LOWER_Z, UPPER_A, SPACE, TAB] = Buffer.from('azA \t');
const [T, LOWER_T, U, LOWER_U] = Buffer.from('TtUu');
const CASE_BIT = LOWER_A - UPPER_A;

const isLetter = (byte: number): boolean =>
  (byte | CASE_BIT) >= LOWER_A && (byte | CASE_BIT) <= LOWER_Z;

/** Which strands a search looks at, and how it gets the reverse one. */
export interface Strands {
  /** The rows of the index's own reverse complements are the hits on the reverse strand. */
  keepsMirrors: boolean;
  /** The pattern's reverse complement is a search of its own, in the forward sequences. */
  seeksReverse: boolean;
}

export class Speller {
  readonly folding: Uint8Array;
  /** Starts with the latest pattern, folded. */
  folded = new Uint8Array(256);
  /** T and U then both have the complement A, so the index's strands are no mirror images. */
  readonly mixesTAndU: boolean;
  /** Those of the text, in order. */
  readonly symbols: number[];
  /** With T for the complement of A, and with U. */
  private readonly complements: [dna: Uint8Array, rna: Uint8Array];
  private readonly isRna: boolean;
  private readonly dropsBlanks: boolean;
  private readonly isDna: boolean;
  /** Whether every symbol has a complement, at least. */
  private readonly isNucleic: boolean;
  private readonly choices = new Map<string, Choices>();

  constructor(private readonly store: Store) {
    const { caseFolded, symbolCounts } = store.manifest;
    this.folding = Uint8Array.from({ length: 256 }, (_, byte) =>
      caseFolded && byte >= LOWER_A && byte <= LOWER_Z ? byte - CASE_BIT : byte,
    );
    this.symbols = [...symbolCounts.keys()].filter((byte) => byte > 0 && symbolCounts[byte] > 0);
    const [hasT, hasU] = [T, U].map(
      (base) => symbolCounts[base] + symbolCounts[base | CASE_BIT] > 0,
    );
    this.mixesTAndU = hasT && hasU;
    this.isRna = hasU && !hasT;
    const [complements, uracil] = [complementTable(), uracilTable()];
    this.complements = [complements, complements.map((byte) => uracil[byte])];
    this.dropsBlanks = hasOnlyRecords(store.manifest);
    this.isDna = guessAlphabet(store.manifest).kind === 'dna';
    this.isNucleic = this.isDna || this.symbols.every((byte) => complements[byte] > 0);
  }

  /** Fails on options that make no sense, or none for this index. */
  check({ strand, degenerate, mismatches, exactStart, exactEnd }: SearchOptions): void {
    if (mismatches !== undefined) {
      checkWhole('--mismatches', mismatches, 0, MAX_MISMATCHES);
      checkWhole('--exact-start', exactStart ?? 0, 0);
      checkWhole('--exact-end', exactEnd ?? 0, 0);
    } else if (exactStart !== undefined || exactEnd !== undefined) {
      const option = exactEnd === undefined ? '--exact-start' : '--exact-end';
      throw new EgsaError(
        'usage',
        `${option} needs --mismatches; without that, all of a pattern is exact`,
      );
    }
    if (strand !== undefined && strand !== 'both' && strand !== 'forward') {
      throw new EgsaError('usage', `--strand must be forward or both, not ${strand}`);
    }
    if (this.isNucleic || !(degenerate || strand === 'both')) return;
    throw new EgsaError(
      'usage',
      `${degenerate ? '--degenerate' : '--strand both'} is for DNA and RNA, and ` +
        `${this.store.folder} holds ${guessAlphabet(this.store.manifest).kind}`,
    );
  }

  /** Puts a pattern into `folded`, and returns its length. */
  fold(pattern: Pattern): number {
    const bytes = bytesOf(pattern);
    if (bytes.length === 0) throw new EgsaError('usage', 'a pattern cannot be empty');
    if (bytes.length > this.folded.length) this.folded = new Uint8Array(2 * bytes.length);
    const { folded, folding, dropsBlanks } = this;
    let length = 0;
    for (let at = 0; at < bytes.length; at++) {
      const byte = bytes[at];
      if (byte === 0) throw new EgsaError('usage', 'a pattern cannot hold a zero byte');
      folded[length] = folding[byte];
      if (!dropsBlanks || (byte !== SPACE && byte !== TAB)) length++;
    }
    // Of nothing but blanks, one stays, and is not found.
    return Math.max(1, length);
  }

  /** A copy of the folded pattern, in the direction of the text. */
  oriented(length: number, isReverse: boolean): Uint8Array {
    const pattern = this.folded.slice(0, length);
    return isReverse ? pattern.reverse() : pattern;
  }

  strandsFor({ strand, degenerate }: SearchOptions): Strands {
    const { bothStrands } = this.store.manifest;
    const hasReverse = strand === 'both' || (bothStrands && strand !== 'forward');
    const hasMirrors = bothStrands && (degenerate || !this.mixesTAndU);
    return { keepsMirrors: hasReverse && hasMirrors, seeksReverse: hasReverse && !hasMirrors };
  }

  /** Whether all but the bases match nothing. */
  hasWildcards({ mismatches, degenerate = false }: SearchOptions): boolean {
    return mismatches !== undefined && (this.isDna || degenerate);
  }

  /** Whether the folded pattern is its own reverse complement. */
  isPalindrome(length: number, { degenerate }: SearchOptions): boolean {
    const { folded } = this;
    const complements = this.complements[Number(this.pairsWithU(length))];
    for (let at = 0; at < length; at++) {
      const [own, mirrored] = [complements[folded[at]], folded[length - 1 - at]];
      if (own === mirrored) continue;
      if (!degenerate || String(meaningsOf(own)) !== String(meaningsOf(mirrored))) return false;
    }
    return true;
  }

  /**
   * What each byte of the folded pattern matches in the text, or on the other strand. Only in an index
   * with both T and U does that depend on the pattern.
   */
  choicesFor(length: number, isReverse: boolean, options: SearchOptions): Choices {
    const { degenerate = false } = options;
    const pairsWithU = isReverse && this.pairsWithU(length);
    const complements = this.complements[Number(pairsWithU)];
    const hasWildcards = this.hasWildcards(options);
    const key = `${degenerate} ${isReverse} ${pairsWithU} ${hasWildcards}`;
    return this.remember(key, (byte, symbol) => {
      if (hasWildcards && isWildcard('dna', symbol)) return false;
      if (degenerate) return meaningsOf(byte).includes(isReverse ? complements[symbol] : symbol);
      if (!isReverse) return symbol === byte;
      return this.mixesTAndU ? complements[byte] === symbol : complements[symbol] === byte;
    });
  }

  /** The same choices, and each of them in the other case. */
  inAnyCase(isReverse: boolean, { degenerate = false }: SearchOptions): Choices {
    const complements = this.complements[Number(this.isRna)];
    const upper = (byte: number): number => (isLetter(byte) ? byte & ~CASE_BIT : byte);
    return this.remember(`any case ${degenerate} ${isReverse}`, (byte, symbol) => {
      const meanings = degenerate ? meaningsOf(upper(byte)) : [upper(byte)];
      return meanings.includes(upper(isReverse ? complements[symbol] : symbol));
    });
  }

  /** Whether the complement of the folded pattern's A is U. Among both, it is what the pattern has. */
  private pairsWithU(length: number): boolean {
    if (!this.mixesTAndU) return this.isRna;
    const pattern = this.folded.subarray(0, length);
    const has = (upper: number, lower: number): boolean =>
      pattern.includes(upper) || pattern.includes(lower);
    return has(U, LOWER_U) && !has(T, LOWER_T);
  }

  private remember(key: string, matches: (byte: number, symbol: number) => boolean): Choices {
    let choices = this.choices.get(key);
    if (!choices) {
      choices = Array.from({ length: 256 }, (_, byte) =>
        this.symbols.filter((symbol) => matches(byte, symbol)),
      );
      this.choices.set(key, choices);
    }
    return choices;
  }
}
