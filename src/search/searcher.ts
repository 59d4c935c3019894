/** Search as users see it: with the index's case folding, and places on the forward strand. */
import { EgsaError } from '../../core/errors.js';
import type { Control } from '../../core/progress.js';
import { complementTable, uracilTable } from '../../core/text/nucleotides.js';
import { guessAlphabet, hasOnlyRecords } from '../store/alphabet.js';
import type { RowRange } from '../store/rows.js';
import type { Occurrence } from '../store/sequences.js';
import type { Store } from '../store/store.js';
import { Batch, type FoundRows } from './batch.js';
import type { SearchMemory } from './memory.js';
import { RangeFinder, type SearchThresholds } from './range-finder.js';
import { checkSpellings, findSpellings, meaningsOf, type Choices } from './spellings.js';
import { Sweep } from './sweep.js';
import { TextReader } from './text-reader.js';

/** A string stands for its UTF-8 bytes. */
export type Pattern = string | Uint8Array;

export interface SearchOptions extends Pick<Control, 'signal' | 'onProgress'> {
  /** `both` finds the reverse complement too, and `forward` never. Default: the index's strands. */
  strand?: 'forward' | 'both';
  /** IUPAC codes stand for their bases, and T and U for each other. */
  degenerate?: boolean;
}

/** Whether a match on the reverse strand is listed, by its place on the forward one. */
type Filter = (sequence: number, start: number) => boolean;

/** Rows that match a pattern. */
interface Matches {
  ranges: Iterable<RowRange>;
  /** They hold its reverse complement, in an index of one strand. */
  isReverse: boolean;
  keepsReverse: Filter;
}

const LOCATE_ROWS = 4096;
const [LOWER_A, LOWER_Z, UPPER_A, SPACE, TAB] = Buffer.from('azA \t');

export function bytesOf(pattern: Pattern): Uint8Array {
  if (typeof pattern === 'string') return Buffer.from(pattern);
  if (pattern instanceof Uint8Array) return pattern;
  throw new EgsaError('usage', 'a pattern must be a string or a Uint8Array');
}

export class Searcher {
  private readonly text: TextReader;
  private readonly finder: RangeFinder;
  private sweep?: Sweep;
  private readonly folding: Uint8Array;
  private readonly complements: Uint8Array;
  /** T and U then both have the complement A, so not every match has a mirror image. */
  private readonly mixesTAndU: boolean;
  private readonly dropsBlanks: boolean;
  private readonly isNucleic: boolean;
  private readonly choices = new Map<string, Choices>();
  /** Starts with the latest pattern, folded. */
  private folded = new Uint8Array(256);

  constructor(
    private readonly store: Store,
    memory: SearchMemory,
    private readonly thresholds?: SearchThresholds,
  ) {
    const { caseFolded, symbolCounts } = store.manifest;
    this.text = new TextReader(store, memory);
    this.finder = new RangeFinder(store, this.text, memory.levels, thresholds);
    this.folding = Uint8Array.from({ length: 256 }, (_, byte) =>
      caseFolded && byte >= LOWER_A && byte <= LOWER_Z ? byte - LOWER_A + UPPER_A : byte,
    );
    const hasAny = (symbols: string): boolean =>
      Buffer.from(symbols).some((byte) => symbolCounts[byte] > 0);
    this.mixesTAndU = hasAny('Tt') && hasAny('Uu');
    const spelling = hasAny('Uu') && !hasAny('Tt') ? uracilTable() : undefined;
    this.complements = complementTable().map((byte) => spelling?.[byte] ?? byte);
    this.dropsBlanks = hasOnlyRecords(store.manifest);
    this.isNucleic =
      guessAlphabet(store.manifest).kind === 'dna' ||
      symbolCounts.every((count, byte) => byte === 0 || count === 0 || this.complements[byte] > 0);
  }

  range(pattern: Pattern): RowRange {
    return this.find(this.fold(pattern));
  }

  /** What it finds is for `count` and `locate` with the same options. */
  startBatch(options: SearchOptions = {}): Batch {
    const { store, text, folding } = this;
    const { strand, degenerate = false, signal } = options;
    this.check(options);
    const strands = strand === 'both' && !store.manifest.bothStrands ? [false, true] : [false];
    const symbols = strands.map((isReverse) => {
      const choices = this.choicesFor(degenerate, isReverse);
      return Array.from(folding, (byte) => (choices[byte].length === 1 ? choices[byte][0] : 0));
    });
    // A search that is made alone reads the text at least once, and a sweep needs it packed.
    const leastCount = text.readsBeforePacking;
    if (leastCount < Infinity) {
      this.sweep ??= Sweep.create(store, text.packed, this.thresholds?.blockRows);
    }
    return new Batch(this.sweep, { symbols, leastCount, signal });
  }

  count(pattern: Pattern, options: SearchOptions = {}, found?: FoundRows): number {
    const length = this.fold(pattern);
    const { bothStrands } = this.store.manifest;
    let count = 0;
    for (const matches of this.match(length, options, found)) {
      const { ranges, isReverse, keepsReverse } = matches;
      const keepsEveryRow = keepsReverse === keepAll || !(bothStrands || isReverse);
      // A pattern that is its own reverse complement has each place once on either strand.
      const keepsHalf = keepsReverse === keepNone && options.strand !== 'forward';
      if (keepsEveryRow || keepsHalf) {
        for (const { from, to } of ranges) count += (to - from) / (keepsEveryRow ? 1 : 2);
      } else {
        for (const hits = this.occurrences([matches], length, options); !hits.next().done;) count++;
      }
    }
    return count;
  }

  locate(
    pattern: Pattern,
    options: SearchOptions = {},
    found?: FoundRows,
  ): Generator<Occurrence, void> {
    const length = this.fold(pattern);
    return this.occurrences(this.match(length, options, found), length, options);
  }

  /** Fails on options that make no sense, or none for this index. */
  private check({ strand, degenerate }: SearchOptions): void {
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

  /** Returns the pattern's length. */
  private fold(pattern: Pattern): number {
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

  private find(length: number): RowRange {
    return this.finder.find(this.folded, length);
  }

  /** Other searches may run while the result is being read, so it keeps nothing of `folded`. */
  private match(length: number, options: SearchOptions, found?: FoundRows): Matches[] {
    const { strand, degenerate = false, signal } = options;
    this.check(options);
    signal?.throwIfAborted();
    if (degenerate) checkSpellings(this.folded.subarray(0, length));
    const { bothStrands } = this.store.manifest;
    const hasReverse = strand === 'both' || (bothStrands && strand !== 'forward');
    const keepsReverse = hasReverse ? this.chooseFilter(length, degenerate) : keepNone;
    const spell = (isReverse: boolean): Iterable<RowRange> => {
      const known = isReverse ? found?.reverse : found?.forward;
      if (known) return [known];
      const pattern = this.folded.slice(0, length);
      if (isReverse) pattern.reverse();
      return findSpellings(this.finder, pattern, this.choicesFor(degenerate, isReverse), signal);
    };
    const ranges = degenerate ? spell(false) : [found?.forward ?? this.find(length)];
    const forward = { ranges, isReverse: false, keepsReverse };
    if (bothStrands || keepsReverse === keepNone) return [forward];
    return [forward, { ranges: spell(true), isReverse: true, keepsReverse }];
  }

  private choicesFor(degenerate: boolean, isReverse: boolean): Choices {
    const key = `${degenerate} ${isReverse}`;
    if (!this.choices.has(key)) {
      const { symbolCounts } = this.store.manifest;
      const symbols = [...symbolCounts.keys()].filter((byte) => symbolCounts[byte] > 0);
      const choices = Array.from({ length: 256 }, (_, byte) => {
        const meanings = degenerate ? meaningsOf(byte) : [byte];
        return symbols.filter((one) => meanings.includes(isReverse ? this.complements[one] : one));
      });
      this.choices.set(key, choices);
    }
    return this.choices.get(key)!;
  }

  /** A pattern that is its own reverse complement is listed once a place, as `+` if it can be. */
  private chooseFilter(length: number, degenerate: boolean): Filter {
    const { folded, complements } = this;
    for (let at = 0; at < length; at++) {
      const [own, mirrored] = [complements[folded[at]], folded[length - 1 - at]];
      if (own === mirrored) continue;
      if (!degenerate || String(meaningsOf(own)) !== String(meaningsOf(mirrored))) return keepAll;
    }
    if (degenerate || !this.mixesTAndU) return keepNone;
    const pattern = folded.slice(0, length);
    const { text, sequences } = this.store;
    return (sequence, start) =>
      !text.slice(sequences.start(sequence) + start, length).equals(pattern);
  }

  private *occurrences(
    matches: Matches[],
    length: number,
    { signal, onProgress }: SearchOptions,
  ): Generator<Occurrence, void> {
    const { rows, sequences } = this.store;
    const total = onProgress && countRows(matches);
    let done = 0;
    for (const { ranges, isReverse, keepsReverse } of matches) {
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
            sequence--;
            start = after;
          }
          const strand = isMirror || isReverse ? '-' : '+';
          if (strand === '-' && !keepsReverse(sequence, start)) continue;
          yield { sequence, start, end: start + length, strand };
        }
      }
    }
    onProgress?.({ phase: 'search', done, total: done, unit: 'rows' });
  }
}

/** Unknown while spellings are still to be tried. */
function countRows(matches: Matches[]): number | undefined {
  if (!matches.every(({ ranges }) => Array.isArray(ranges))) return undefined;
  return matches
    .flatMap(({ ranges }) => [...ranges])
    .reduce((sum, { from, to }) => sum + to - from, 0);
}

const keepAll = (): boolean => true;
const keepNone = (): boolean => false;
