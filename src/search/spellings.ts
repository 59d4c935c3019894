/**
 * Search for a pattern whose symbols each stand for several: backtracking over the suffix array.
 * The pattern is spelled out from the left, and a spelling is dropped as soon as its start does not
 * occur. That costs a search per branch that occurs, so at most about twice the number of spellings.
 */
import { EgsaError } from '../../core/errors.js';
import { formatCount } from '../../core/figures.js';
import { basesOf } from '../../core/text/nucleotides.js';
import type { RowRange } from '../store/rows.js';
import type { RangeFinder } from './range-finder.js';

/** The most sequences of bases that a degenerate pattern may stand for: as many as ten N. */
export const MAX_SPELLINGS = 4 ** 10;

const SHOWN_SYMBOLS = 60;

/** For each byte of a pattern, the symbols of the text that it matches. */
export type Choices = readonly (readonly number[])[];

/** The bases that a code stands for, with U beside T. Any other byte stands for itself. */
export function meaningsOf(byte: number): number[] {
  const bases = basesOf(byte)?.replace('T', 'TU').replace('t', 'tu');
  return bases ? [...Buffer.from(bases)] : [byte];
}

export function checkSpellings(pattern: Uint8Array): void {
  const count = pattern.reduce((product, byte) => product * (basesOf(byte)?.length ?? 1), 1);
  if (count <= MAX_SPELLINGS) return;
  const start = Buffer.from(pattern.subarray(0, SHOWN_SYMBOLS)).toString();
  throw new EgsaError(
    'limit',
    `the pattern ${start}${pattern.length > SHOWN_SYMBOLS ? '...' : ''} is too degenerate: it ` +
      `stands for more than ${formatCount(MAX_SPELLINGS)} sequences, as many as ten N; ` +
      'search for a part of it',
  );
}

/** The rows of each spelling that occurs. Other searches may run while they are being read. */
export function* findSpellings(
  finder: RangeFinder,
  pattern: Uint8Array,
  choices: Choices,
  signal?: AbortSignal,
): Generator<RowRange, void> {
  const { length } = pattern;
  if (pattern.some((byte) => choices[byte].length === 0)) return;
  const spelling = new Uint8Array(length);
  const untried: [position: number, symbol: number][] = [];
  const branch = (at: number): void => {
    for (const symbol of choices[pattern[at]].toReversed()) untried.push([at, symbol]);
  };
  branch(0);
  for (let next; (next = untried.pop());) {
    signal?.throwIfAborted();
    let end = next[0];
    spelling[end++] = next[1];
    for (; end < length && choices[pattern[end]].length === 1; end++) {
      spelling[end] = choices[pattern[end]][0];
    }
    const range = finder.find(spelling, end);
    if (range.from === range.to) continue;
    if (end === length) yield range;
    else branch(end);
  }
}
