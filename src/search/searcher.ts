/** Search as users see it: with the index's case folding, and places on the forward strand. */
import { EgsaError } from '../../core/errors.js';
import { formatCount } from '../../core/figures.js';
import type { RowRange } from '../store/rows.js';
import type { Store } from '../store/store.js';
import { Batch, type FoundRows } from './batch.js';
import type { SearchMemory } from './memory.js';
import type { Hit, Pattern, SearchOptions } from './options.js';
import { RangeFinder, type SearchThresholds } from './range-finder.js';
import { MAX_QUERY_SYMBOLS } from './seeds/kernels/constants.js';
import type { Query } from './seeds/query.js';
import { Speller } from './speller.js';
import { checkSpellings, findSpellings, showPattern, type Spelled } from './spellings.js';
import { Sweep } from './sweep.js';
import { TextReader } from './text-reader.js';

export { bytesOf, type Pattern, type SearchOptions } from './options.js';

/** Rows that match a pattern. */
interface Matches {
  ranges: Iterable<Spelled>;
  /** They hold its reverse complement. */
  isReverse: boolean;
  /** Whether those in the index's reverse complements count. */
  keepsMirrors: boolean;
  /** Each of its places has a row on either strand. */
  isDoubled?: boolean;
}

const LOCATE_ROWS = 4096;

export class Searcher {
  readonly speller: Speller;
  private readonly text: TextReader;
  private readonly finder: RangeFinder;
  private sweep?: Sweep;

  constructor(
    private readonly store: Store,
    memory: SearchMemory,
    private readonly thresholds?: SearchThresholds,
  ) {
    this.speller = new Speller(store);
    this.text = new TextReader(store, memory);
    this.finder = new RangeFinder(store, this.text, memory.levels, thresholds);
  }

  range(pattern: Pattern): RowRange {
    return this.find(this.speller.fold(pattern));
  }

  /** What it finds is for `count` and `locate` with the same options. */
  startBatch(options: SearchOptions = {}): Batch {
    const { store, text, speller } = this;
    speller.check(options);
    // Among both T and U, the other strand's spelling depends on the pattern, so it is sought alone.
    const isFixed = options.degenerate || !speller.mixesTAndU;
    const strands = speller.strandsFor(options).seeksReverse && isFixed ? [false, true] : [false];
    const symbols = strands.map((isReverse) => {
      const choices = speller.choicesFor(0, isReverse, options);
      return Array.from(speller.folding, (byte) =>
        choices[byte].length === 1 ? choices[byte][0] : 0,
      );
    });
    // A search that is made alone reads the text at least once, and a sweep needs it packed.
    const leastCount = text.readsBeforePacking;
    if (leastCount < Infinity) {
      this.sweep ??= Sweep.create(store, text.packed, this.thresholds?.blockRows);
    }
    return new Batch(this.sweep, { symbols, leastCount, signal: options.signal });
  }

  count(pattern: Pattern, options: SearchOptions = {}, found?: FoundRows): number {
    const length = this.speller.fold(pattern);
    const { bothStrands } = this.store.manifest;
    let count = 0;
    for (const matches of this.match(length, options, found)) {
      const { ranges, keepsMirrors, isDoubled } = matches;
      if (keepsMirrors || isDoubled || !bothStrands) {
        for (const { from, to } of ranges) count += (to - from) / (isDoubled ? 2 : 1);
      } else {
        for (const hits = this.occurrences([matches], length, options); !hits.next().done;) count++;
      }
    }
    return count;
  }

  locate(pattern: Pattern, options: SearchOptions = {}, found?: FoundRows): Generator<Hit, void> {
    const length = this.speller.fold(pattern);
    const { mismatches } = options;
    if (mismatches === undefined) {
      return this.occurrences(this.match(length, options, found), length, options);
    }
    // A search with one mismatch fewer costs a small part, so each number gets its own.
    this.speller.check(options);
    const levels = Array.from({ length: mismatches + 1 }, (_, level) =>
      this.match(length, { ...options, mismatches: level }).map((matches) => ({
        ...matches,
        ranges: withMismatches(matches.ranges, level),
      })),
    );
    return this.occurrences(levels.flat(), length, options);
  }

  /** The forward strand of a pattern, and then the reverse one if it needs a search of its own. */
  queriesOf(pattern: Pattern, options: SearchOptions): Query[] {
    return this.queries(this.speller.fold(pattern), options);
  }

  /** Whether a pattern, or its reverse complement, has a row if case is ignored. */
  occursInAnyCase(pattern: Pattern, isReverse: boolean, options: SearchOptions): boolean {
    const { speller } = this;
    const length = speller.fold(pattern);
    const choices = speller.inAnyCase(isReverse, options);
    return !findSpellings(this.finder, this.oriented(length, isReverse), choices).next().done;
  }

  private find(length: number): RowRange {
    return this.finder.find(this.speller.folded, length);
  }

  /** A copy of the folded pattern, in the direction of the text. */
  private oriented(length: number, isReverse: boolean): Uint8Array {
    const pattern = this.speller.folded.slice(0, length);
    return isReverse ? pattern.reverse() : pattern;
  }

  private queries(length: number, options: SearchOptions): Query[] {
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
    return (speller.strandsFor(options).seeksReverse ? [false, true] : [false]).map(
      (isReverse) => ({
        pattern: this.oriented(length, isReverse),
        choices: speller.choicesFor(length, isReverse, options),
        mismatches,
        freeStart: Math.min(length, isReverse ? exactEnd : exactStart),
        freeEnd: Math.max(0, length - (isReverse ? exactStart : exactEnd)),
      }),
    );
  }

  private matchWithMismatches(length: number, options: SearchOptions): Matches[] {
    const { finder, speller } = this;
    const { keepsMirrors } = speller.strandsFor(options);
    const reading = { symbols: speller.symbols, readSuffixes: this.readSuffixes.bind(this) };
    return this.queries(length, options).map(({ pattern, choices, ...slack }, strand) => ({
      ranges: findSpellings(finder, pattern, choices, options.signal, { ...slack, ...reading }),
      isReverse: strand === 1,
      keepsMirrors,
    }));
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

  /** Other searches may run while the result is being read, so it keeps nothing of `folded`. */
  private match(length: number, options: SearchOptions, found?: FoundRows): Matches[] {
    const { speller } = this;
    const { degenerate, signal } = options;
    speller.check(options);
    signal?.throwIfAborted();
    if (options.mismatches !== undefined) return this.matchWithMismatches(length, options);
    if (degenerate) checkSpellings(speller.folded.subarray(0, length));
    const spell = (isReverse: boolean): Iterable<RowRange> => {
      const known = isReverse ? found?.reverse : found?.forward;
      if (known) return [known];
      const choices = speller.choicesFor(length, isReverse, options);
      return findSpellings(this.finder, this.oriented(length, isReverse), choices, signal);
    };
    const ranges = degenerate ? spell(false) : [found?.forward ?? this.find(length)];
    const { keepsMirrors, seeksReverse } = speller.strandsFor(options);
    // A pattern that is its own reverse complement is listed once a place, as `+`.
    if ((keepsMirrors || seeksReverse) && speller.isPalindrome(length, options)) {
      return [{ ranges, isReverse: false, keepsMirrors: false, isDoubled: keepsMirrors }];
    }
    const forward = { ranges, isReverse: false, keepsMirrors };
    if (!seeksReverse) return [forward];
    return [forward, { ranges: spell(true), isReverse: true, keepsMirrors }];
  }

  private *occurrences(
    matches: Matches[],
    length: number,
    { signal, onProgress }: SearchOptions,
  ): Generator<Hit, void> {
    const { rows, sequences } = this.store;
    const total = onProgress && countRows(matches);
    let done = 0;
    for (const { ranges, isReverse, keepsMirrors } of matches) {
      for (const { from, to, mismatches } of ranges) {
        const block = rows.block(Math.min(to - from, LOCATE_ROWS));
        for (let row = from; row < to; row++, done++) {
          if (!block.holds(row)) {
            onProgress?.({ phase: 'search', done, total, unit: 'rows' });
            signal?.throwIfAborted();
            block.load(row, to);
          }
          let sequence = block.sequence(row);
          let start = block.offset(row);
          const after = sequences.remaining(sequence, start, length) - length;
          const isMirror = sequences.isReverse(sequence);
          if (isMirror) {
            if (!keepsMirrors) continue;
            sequence--;
            start = after;
          }
          const end = start + length;
          const strand = isMirror || isReverse ? '-' : '+';
          if (mismatches === undefined) yield { sequence, start, end, strand };
          else yield { sequence, start, end, strand, mismatches };
        }
      }
    }
    onProgress?.({ phase: 'search', done, total: done, unit: 'rows' });
  }
}

function* withMismatches(ranges: Iterable<Spelled>, count: number): Generator<Spelled> {
  for (const range of ranges) if (range.mismatches === count) yield range;
}

/** Unknown while spellings are still to be tried. */
function countRows(matches: Matches[]): number | undefined {
  if (!matches.every(({ ranges }) => Array.isArray(ranges))) return undefined;
  return matches
    .flatMap(({ ranges }) => [...ranges])
    .reduce((sum, { from, to }) => sum + to - from, 0);
}
