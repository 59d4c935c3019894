/** What a finder of k-mers says of an index that may not be the one that its user needs. */
import { countOf } from '../../core/figures.js';
import { countSymbols } from '../store/alphabet.js';
import type { Context } from './context.js';

/** Whether any sequence is as long as a k-mer. It warns if none is. */
export function hasKmers(context: Context, k: number): boolean {
  const { longestSequence } = context.store.manifest;
  if (k <= longestSequence) return true;
  const longest = countOf(longestSequence, 'symbol');
  context.warn(`no sequence has ${k} symbols: the longest has ${longest}`);
  return false;
}

/** In DNA or protein, lower case is usually an earlier mask and not another symbol. */
export function warnOfMixedCase(context: Context): void {
  const { symbolCounts, options } = context.store.manifest;
  const has = (symbols: RegExp): boolean => countSymbols(symbolCounts, symbols) > 0;
  if (context.wildcards.alphabet !== 'text' && has(/[a-z]/) && has(/[A-Z]/)) {
    const remedy = options.keepCase ? 'build it without --keep-case' : 'upper-case the input';
    context.warn(`the index has both cases, and a and A do not match; if they should, ${remedy}`);
  }
}

/** `consequence` completes "the index has one strand, so". */
export function warnOfOneStrand(context: Context, consequence: string): void {
  if (context.wildcards.alphabet !== 'dna' || context.sequences.strands === 2) return;
  context.warn(`the index has one strand, so ${consequence}`);
}
