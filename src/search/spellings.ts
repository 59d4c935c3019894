/**
 * Search for a pattern whose symbols each stand for several: backtracking over the suffix array.
 * The pattern is spelled out from the left, and a spelling is dropped as soon as its start does not
 * occur. That costs a search per branch that occurs, so at most about twice the number of spellings.
 * While a mismatch is left to spend, every symbol of the text is a branch.
 */
import { EgsaError } from '../../core/errors.js';
import { formatCount } from '../../core/figures.js';
import { basesOf } from '../../core/text/nucleotides.js';
import type { RowRange } from '../store/rows.js';
import type { RangeFinder } from './range-finder.js';
import { FEW_ROWS } from './seeds/plan.js';
import type { Choices, Query } from './seeds/query.js';

export type { Choices };

/** The most sequences of bases that a degenerate pattern may stand for: as many as ten N. */
export const MAX_SPELLINGS = 4 ** 10;

const SHOWN_SYMBOLS = 60;
const LOOKUPS_PER_PAUSE = 64;

/** Rows that match a pattern. */
export interface Matches {
  ranges: Iterable<RowRange>;
  /** They hold its reverse complement. */
  isReverse: boolean;
  /** Whether those in the index's reverse complements count. */
  keepsMirrors: boolean;
  /** Each of its places has a row on either strand. */
  isDoubled?: boolean;
  mismatches?: number;
}

/** The rows of a spelling. A search with mismatches also gives an empty range now and then, as a pause. */
export interface Spelled extends RowRange {
  mismatches?: number;
}

/** What a search with mismatches needs beside the pattern. */
export interface Slack extends Omit<Query, 'pattern' | 'choices'> {
  /** Those of the text. */
  symbols: readonly number[];
  /** The start of each row's suffix, valid until the next. Undefined for one that is shorter. */
  readSuffixes(rows: RowRange, length: number): Iterable<Uint8Array | undefined>;
}

/** The bases that a code stands for, with U beside T. Any other byte stands for itself. */
export function meaningsOf(byte: number): number[] {
  const bases = basesOf(byte)?.replace('T', 'TU').replace('t', 'tu');
  return bases ? [...Buffer.from(bases)] : [byte];
}

export function showPattern(pattern: Uint8Array): string {
  const start = Buffer.from(pattern.subarray(0, SHOWN_SYMBOLS)).toString();
  return `${start}${pattern.length > SHOWN_SYMBOLS ? '...' : ''}`;
}

export function checkSpellings(pattern: Uint8Array): void {
  const count = pattern.reduce((product, byte) => product * (basesOf(byte)?.length ?? 1), 1);
  if (count <= MAX_SPELLINGS) return;
  throw new EgsaError(
    'limit',
    `the pattern ${showPattern(pattern)} is too degenerate: it ` +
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
  slack?: Slack,
): Generator<Spelled, void> {
  const { length } = pattern;
  const { mismatches: most = 0, freeStart = 0, freeEnd = 0, symbols = [] } = slack ?? {};
  if (pattern.filter((byte) => choices[byte].length === 0).length > most) return;
  const mayDiffer = (at: number, spent: number): boolean =>
    spent < most && at >= freeStart && at < freeEnd;
  const spelling = new Uint8Array(length);
  const untried: [position: number, symbol: number, spent: number][] = [];
  const branch = (at: number, spent: number): void => {
    const own = choices[pattern[at]];
    for (const symbol of (mayDiffer(at, spent) ? symbols : own).toReversed()) {
      untried.push([at, symbol, own.includes(symbol) ? spent : spent + 1]);
    }
  };
  /** The mismatches of a suffix that starts with the spelling. Undefined if they are not allowed. */
  const compare = (suffix: Uint8Array, at: number, spent: number): number | undefined => {
    for (; at < length; at++) {
      if (choices[pattern[at]].includes(suffix[at])) continue;
      if (!mayDiffer(at, spent++)) return undefined;
    }
    return spent;
  };
  branch(0, 0);
  for (let next, lookups = 1; (next = untried.pop()); lookups++) {
    if (slack && lookups % LOOKUPS_PER_PAUSE === 0) yield { from: 0, to: 0 };
    signal?.throwIfAborted();
    const spent = next[2];
    let end = next[0];
    spelling[end++] = next[1];
    for (; end < length && choices[pattern[end]].length === 1 && !mayDiffer(end, spent); end++) {
      spelling[end] = choices[pattern[end]][0];
    }
    const range = finder.find(spelling, end);
    if (range.from === range.to) continue;
    if (end === length) {
      yield slack ? { ...range, mismatches: spent } : range;
    } else if (slack && range.to - range.from <= FEW_ROWS) {
      let row = range.from;
      for (const suffix of slack.readSuffixes(range, length)) {
        const mismatches = suffix && compare(suffix, end, spent);
        if (mismatches !== undefined) yield { from: row, to: row + 1, mismatches };
        row++;
      }
    } else {
      branch(end, spent);
    }
  }
}
