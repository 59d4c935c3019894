/** One pattern with mismatches, by backtracking in the rows. It needs no memory, and lists as it goes. */
import { EgsaError } from '../../core/errors.js';
import { formatCount } from '../../core/figures.js';
import type { Paced } from '../../core/paced.js';
import type { RowRange } from '../store/rows.js';
import type { Store } from '../store/store.js';
import type { SearchOptions } from './options.js';
import type { RangeFinder } from './range-finder.js';
import { MAX_QUERY_SYMBOLS } from './seeds/kernels/constants.js';
import type { Query } from './seeds/query.js';
import type { Speller } from './speller.js';
import { checkSpellings, findSpellings, showPattern, type Matches } from './spellings.js';
import type { TextReader } from './text-reader.js';

export class Backtracker {
  constructor(
    private readonly store: Store,
    private readonly speller: Speller,
    private readonly finder: RangeFinder,
    private readonly text: TextReader,
  ) {}

  /** The forward strand of the folded pattern, and then the reverse one if it needs a search of its own. */
  queries(length: number, options: SearchOptions): Query[] {
    const { speller } = this;
    const { degenerate, mismatches = 0, exactStart = 0, exactEnd = 0 } = options;
    const folded = speller.folded.subarray(0, length);
    if (length > MAX_QUERY_SYMBOLS) {
      throw new EgsaError(
        'limit',
        `the pattern ${showPattern(folded)} has over ${formatCount(MAX_QUERY_SYMBOLS)} symbols, ` +
          'the most for --mismatches; use egsa match for a genome',
      );
    }
    if (degenerate) checkSpellings(folded);
    const strands = speller.strandsFor(options).seeksReverse ? [false, true] : [false];
    return strands.map((isReverse) => ({
      pattern: speller.oriented(length, isReverse),
      choices: speller.choicesFor(length, isReverse, options),
      mismatches,
      freeStart: Math.min(length, isReverse ? exactEnd : exactStart),
      freeEnd: Math.max(0, length - (isReverse ? exactStart : exactEnd)),
    }));
  }

  /**
   * The rows of a pattern's queries, those with the fewest mismatches first. Each number of them gets a
   * search of its own, as one with a mismatch fewer costs only a small part. `isEnough` is asked before each.
   */
  *match(queries: Query[], options: SearchOptions, isEnough = () => false): Paced<Matches> {
    const { finder, speller } = this;
    const { keepsMirrors } = speller.strandsFor(options);
    const reading = { symbols: speller.symbols, readSuffixes: this.readSuffixes.bind(this) };
    for (let mismatches = 0; mismatches <= queries[0].mismatches && !isEnough(); mismatches++) {
      for (const [strand, { pattern, choices, freeStart, freeEnd }] of queries.entries()) {
        const slack = { mismatches, freeStart, freeEnd, ...reading };
        for (const range of findSpellings(finder, pattern, choices, options.signal, slack)) {
          const isNew = range.mismatches === mismatches;
          yield isNew
            ? { ranges: [range], isReverse: strand === 1, keepsMirrors, mismatches }
            : undefined;
        }
      }
    }
  }

  private *readSuffixes({ from, to }: RowRange, length: number): Generator<Uint8Array | undefined> {
    const { rows, sequences } = this.store;
    const block = rows.block(to - from);
    block.load(from, to);
    for (let row = from; row < to; row++) {
      const [sequence, offset] = [block.sequence(row), block.offset(row)];
      const fits = sequences.remaining(sequence, offset) >= length;
      if (fits) this.text.read(sequences.start(sequence) + offset, length);
      yield fits ? this.text.piece : undefined;
    }
  }
}
