/**
 * The tables by which symbols are compared. On DNA and RNA, T and U are one base, which is spelled
 * as the index spells it, or as T if the index has both.
 */
import { countSymbols, isWildcard } from '../store/alphabet.js';
import type { Manifest } from '../store/manifest.js';
import type { Rules } from './options.js';

export interface SymbolTables {
  /** For each byte of a query, the byte of the text that it matches, or 0. */
  queries: number[];
  /** What each byte of the text becomes, if any must change. */
  text?: number[];
  /** By the low five bits of a letter, those of its complement; 0 for a wildcard. */
  complements: number[];
}

export function symbolTables({ symbolCounts }: Manifest, rules: Rules): SymbolTables {
  const { alphabet, foldsCase } = rules;
  const [hasT, hasU] = [/T/i, /U/i].map((base) => countSymbols(symbolCounts, base) > 0);
  const [kept, other] = hasU && !hasT ? ['Uu', 'Tt'] : ['Tt', 'Uu'];
  const respell = (symbol: string): string =>
    alphabet === 'dna' && other.includes(symbol) ? kept[other.indexOf(symbol)] : symbol;
  const symbols = Array.from({ length: 256 }, (_, byte) => String.fromCharCode(byte));
  const queries = symbols.map((symbol, byte) => {
    if (isWildcard(alphabet, byte)) return 0;
    return respell(foldsCase && /[a-z]/.test(symbol) ? symbol.toUpperCase() : symbol).charCodeAt(0);
  });
  const isMixed = alphabet === 'dna' && hasT && hasU;
  const text = isMixed ? symbols.map((symbol) => respell(symbol).charCodeAt(0)) : undefined;
  const complements = new Array<number>(32).fill(0);
  for (const pair of [`A${kept[0]}`, 'CG', 'GC', 'TA', 'UA']) {
    complements[pair.charCodeAt(0) & 31] = pair.charCodeAt(1) & 31;
  }
  return { queries, text, complements };
}
