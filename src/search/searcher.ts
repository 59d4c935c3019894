/** Search as users see it: with the index's case folding, and places on the forward strand. */
import type { RowRange } from '../store/rows.js';
import type { Store } from '../store/store.js';
import { Backtracker } from './backtracker.js';
import { Batch, type FoundRows } from './batch.js';
import type { SearchMemory } from './memory.js';
import type { Hit, Pattern, SearchOptions } from './options.js';
import { RangeFinder, type SearchThresholds } from './range-finder.js';
import { Speller } from './speller.js';
import { checkSpellings, findSpellings, type Matches } from './spellings.js';
import { Sweep } from './sweep.js';
import { TextReader } from './text-reader.js';

export { bytesOf, type Pattern, type SearchOptions } from './options.js';

const LOCATE_ROWS = 4096;

export class Searcher {
  readonly speller: Speller;
  private readonly text: TextReader;
  private readonly finder: RangeFinder;
  readonly backtracker: Backtracker;
  private sweep?: Sweep;

  constructor(
    private readonly store: Store,
    memory: SearchMemory,
    private readonly thresholds?: SearchThresholds,
  ) {
    this.speller = new Speller(store);
    this.text = new TextReader(store, memory);
    this.finder = new RangeFinder(store, this.text, memory.levels, thresholds);
    this.backtracker = new Backtracker(store, this.speller, this.finder, this.text);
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
    return this.countOf(this.match(length, options, found), length, options);
  }

  locate(pattern: Pattern, options: SearchOptions = {}, found?: FoundRows): Generator<Hit, void> {
    const length = this.speller.fold(pattern);
    return this.occurrences(this.match(length, options, found), length, options);
  }

  /** Whether a pattern, or its reverse complement, has a row if case is ignored. */
  occursInAnyCase(pattern: Pattern, isReverse: boolean, options: SearchOptions): boolean {
    const { speller } = this;
    const length = speller.fold(pattern);
    const choices = speller.inAnyCase(isReverse, options);
    return !findSpellings(this.finder, speller.oriented(length, isReverse), choices).next().done;
  }

  private find(length: number): RowRange {
    return this.finder.find(this.speller.folded, length);
  }

  /** Other searches may run while the result is being read, so it keeps nothing of `folded`. */
  private match(length: number, options: SearchOptions, found?: FoundRows): Iterable<Matches> {
    const { speller } = this;
    const { degenerate, signal } = options;
    speller.check(options);
    signal?.throwIfAborted();
    if (options.mismatches !== undefined) {
      return withoutPauses(
        this.backtracker.match(this.backtracker.queries(length, options), options),
      );
    }
    if (degenerate) checkSpellings(speller.folded.subarray(0, length));
    const spell = (isReverse: boolean): Iterable<RowRange> => {
      const known = isReverse ? found?.reverse : found?.forward;
      if (known) return [known];
      const choices = speller.choicesFor(length, isReverse, options);
      return findSpellings(this.finder, speller.oriented(length, isReverse), choices, signal);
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

  /** How many `occurrences` gives. Rows are read only where some of them do not count. */
  countOf(all: Iterable<Matches>, length: number, options: SearchOptions): number {
    const { bothStrands } = this.store.manifest;
    let count = 0;
    for (const matches of all) {
      const { ranges, keepsMirrors, isDoubled } = matches;
      if (keepsMirrors || isDoubled || !bothStrands) {
        for (const { from, to } of ranges) count += (to - from) / (isDoubled ? 2 : 1);
      } else {
        for (const hits = this.occurrences([matches], length, options); !hits.next().done;) count++;
      }
    }
    return count;
  }

  *occurrences(
    matches: Iterable<Matches>,
    length: number,
    { signal, onProgress }: SearchOptions,
  ): Generator<Hit, void> {
    const { rows, sequences } = this.store;
    const total = onProgress && countRows(matches);
    let done = 0;
    for (const { ranges, isReverse, keepsMirrors, mismatches } of matches) {
      for (const { from, to } of ranges) {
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

function* withoutPauses(results: Iterable<Matches | undefined>): Generator<Matches> {
  for (const matches of results) if (matches) yield matches;
}

/** Unknown while spellings are still to be tried. */
function countRows(all: Iterable<Matches>): number | undefined {
  if (!Array.isArray(all)) return undefined;
  const matches: Matches[] = all;
  if (!matches.every(({ ranges }) => Array.isArray(ranges))) return undefined;
  return matches
    .flatMap(({ ranges }) => [...ranges])
    .reduce((sum, { from, to }) => sum + to - from, 0);
}
