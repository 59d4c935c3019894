/** Whether a collection is DNA, protein or text, from its symbol counts, and what follows from that. */
import type { Collection } from './manifest.js';

export type AlphabetKind = 'dna' | 'protein' | 'text';

export interface AlphabetGuess {
  kind: AlphabetKind;
  /** The symbols would also fit the other of DNA and protein. */
  isDoubtful: boolean;
}

type Composition = Pick<Collection, 'symbolCounts' | 'bothStrands' | 'declaredText'> & {
  sources: readonly { format: string }[];
  options?: { format: string | null };
};

/** Whether the user has said that it is text. An older index has that only among its options. */
export function isDeclaredText({ declaredText, options }: Composition): boolean {
  return declaredText ?? options?.format === 'text';
}

const BASE = /[ACGTU]/i;
const BASE_OR_N = /[ACGTUN]/i;
const NUCLEOTIDE_CODE = /[ACGTURYKMBVDHSWNX*]/i;
const RESIDUE = /[A-Z*]/;
const GAP = /[.-]/;

/** The letters that stand for no nucleotide. */
export const RESIDUE_ONLY = /[EFIJLOPQZ]/i;

/** How many symbols of a class there are, terminators aside. */
export function countSymbols(symbolCounts: readonly number[], symbols: RegExp): number {
  const counts = (byte: number): boolean => byte > 0 && symbols.test(String.fromCharCode(byte));
  return symbolCounts.reduce((sum, count, byte) => (count && counts(byte) ? sum + count : sum), 0);
}

/** Gaps are left out, since alignments of either kind have them. */
export function guessAlphabet(composition: Composition): AlphabetGuess {
  const { symbolCounts, bothStrands, sources } = composition;
  const isText = sources.every(({ format }) => format === 'text');
  const isNoProtein = isText && isDeclaredText(composition);
  if (bothStrands) return { kind: 'dna', isDoubtful: false };
  const count = (symbols: RegExp): number => countSymbols(symbolCounts, symbols);
  const gaps = count(GAP);
  const total = count(/[^]/) - gaps;
  const bases = count(BASE_OR_N);
  if (total === 0 && gaps === 0) return { kind: 'dna', isDoubtful: false };
  if (total === 0) return { kind: isNoProtein ? 'text' : 'protein', isDoubtful: false };
  if (bases >= 0.9 * total) {
    // A, C, G and T are amino acids too, and some fibrous proteins have little but two of them.
    const missingBases = [/A/i, /C/i, /G/i, /[TU]/i].filter((base) => count(base) === 0).length;
    const isLopsided = missingBases >= 2 && bases < total;
    return { kind: 'dna', isDoubtful: isLopsided || count(RESIDUE_ONLY) >= 0.01 * total };
  }
  if (isText) {
    if (isNoProtein || count(RESIDUE) < total) return { kind: 'text', isDoubtful: false };
  } else if (count(NUCLEOTIDE_CODE) === total && bases >= total / 2) {
    return { kind: 'dna', isDoubtful: true };
  }
  return { kind: 'protein', isDoubtful: bases >= 0.6 * total || count(NUCLEOTIDE_CODE) === total };
}

/** Whether finders let a byte match nothing. */
export function isWildcard(kind: AlphabetKind, byte: number): boolean {
  const symbol = String.fromCharCode(byte);
  return kind === 'dna' ? !BASE.test(symbol) : kind === 'protein' && /X/i.test(symbol);
}

/** The warning for a doubtful guess. */
export function describeDoubt(kind: AlphabetKind): string {
  return kind === 'dna'
    ? 'the symbols are taken for DNA, where all but ACGTU match nothing; ' +
        'if they are protein, give the finders --alphabet protein'
    : 'the symbols are taken for protein, where N matches N; ' +
        'if they are DNA, give the finders --alphabet dna';
}

/** Whether every input was FASTA or FASTQ, so that no blank can be a symbol. */
export function hasOnlyRecords({ sources }: Pick<Composition, 'sources'>): boolean {
  return sources.every(({ format }) => format === 'fasta' || format === 'fastq');
}
