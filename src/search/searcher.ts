/** Exact search as users see it: with the index's case folding, and on the forward strand. */
import { EgsaError } from '../../core/errors.js';
import { complementTable, uracilTable } from '../input/nucleotides.js';
import type { Store } from '../store/store.js';
import type { CacheSizes } from './cache-sizes.js';
import { RangeFinder, type RowRange, type SearchThresholds } from './range-finder.js';
import { RowWindow } from './row-window.js';
import { SpanCache } from './spans.js';

/** A string stands for its UTF-8 bytes. */
export type Pattern = string | Uint8Array;

export interface Occurrence {
  /** On a both-strands index, the forward sequence: an even number. */
  sequence: number;
  start: number;
  end: number;
  /** `-`: the sequence holds the pattern's reverse complement there. */
  strand: '+' | '-';
}

const LOCATE_ROWS = 4096;
const [LOWER_A, LOWER_Z, UPPER_A] = Buffer.from('azA');

export class Searcher {
  private readonly spans: SpanCache;
  private readonly finder: RangeFinder;
  private readonly folding: Uint8Array;
  private readonly complements: Uint8Array;
  /** T and U then both have the complement A, so not every match has a mirror image. */
  private readonly mixesTAndU: boolean;
  /** Starts with the latest pattern, folded. */
  private folded = new Uint8Array(256);

  constructor(
    private readonly store: Store,
    cacheSizes: CacheSizes,
    thresholds?: SearchThresholds,
  ) {
    const { caseFolded, symbolCounts } = store.manifest;
    this.spans = new SpanCache(store, cacheSizes.spans);
    this.finder = new RangeFinder(store, this.spans, cacheSizes, thresholds);
    this.folding = Uint8Array.from({ length: 256 }, (_, byte) =>
      caseFolded && byte >= LOWER_A && byte <= LOWER_Z ? byte - LOWER_A + UPPER_A : byte,
    );
    const hasAny = (symbols: string): boolean =>
      Buffer.from(symbols).some((byte) => symbolCounts[byte] > 0);
    this.mixesTAndU = hasAny('Tt') && hasAny('Uu');
    const spelling = hasAny('Uu') && !hasAny('Tt') ? uracilTable() : undefined;
    this.complements = complementTable().map((byte) => spelling?.[byte] ?? byte);
  }

  range(pattern: Pattern): RowRange {
    return this.find(this.fold(pattern));
  }

  count(pattern: Pattern): number {
    const length = this.fold(pattern);
    const range = this.find(length);
    if (!this.isOwnMirrorImage(length)) return range.to - range.from;
    if (!this.mixesTAndU) return (range.to - range.from) / 2;
    let count = 0;
    for (const occurrences = this.list(range, length); !occurrences.next().done;) count++;
    return count;
  }

  locate(pattern: Pattern): Generator<Occurrence, void> {
    const length = this.fold(pattern);
    return this.list(this.find(length), length);
  }

  /** Returns the pattern's length. */
  private fold(pattern: Pattern): number {
    const bytes = typeof pattern === 'string' ? Buffer.from(pattern) : pattern;
    if (!(bytes instanceof Uint8Array)) {
      throw new EgsaError('usage', 'a pattern must be a string or a Uint8Array');
    }
    if (bytes.length === 0) throw new EgsaError('usage', 'a pattern cannot be empty');
    if (bytes.length > this.folded.length) this.folded = new Uint8Array(2 * bytes.length);
    const { folded, folding } = this;
    for (let at = 0; at < bytes.length; at++) {
      if (bytes[at] === 0) throw new EgsaError('usage', 'a pattern cannot hold a zero byte');
      folded[at] = folding[bytes[at]];
    }
    return bytes.length;
  }

  private find(length: number): RowRange {
    return this.finder.find(this.folded, length);
  }

  /** Whether each match on the forward strand is found again on the reverse one. */
  private isOwnMirrorImage(length: number): boolean {
    if (!this.store.manifest.bothStrands) return false;
    const { folded, complements } = this;
    for (let at = 0; at < length; at++) {
      if (complements[folded[at]] !== folded[length - 1 - at]) return false;
    }
    return true;
  }

  /** Other searches may run while the result is being read, so it keeps nothing of `folded`. */
  private list(range: RowRange, length: number): Generator<Occurrence, void> {
    if (!this.isOwnMirrorImage(length)) return this.occurrences(range, length, keepAll);
    if (!this.mixesTAndU) return this.occurrences(range, length, keepNone);
    const pattern = this.folded.slice(0, length);
    const differsForward = (sequence: number, start: number): boolean =>
      !this.store.read('text', this.spans.start(sequence) + start, length).equals(pattern);
    return this.occurrences(range, length, differsForward);
  }

  private *occurrences(
    { from, to }: RowRange,
    length: number,
    keepsReverse: (sequence: number, start: number) => boolean,
  ): Generator<Occurrence, void> {
    const { store, spans } = this;
    const window = new RowWindow(store, Math.min(to - from, LOCATE_ROWS));
    for (let row = from; row < to; row++) {
      if (!window.holds(row)) window.load(row, to);
      const sequence = window.sequence(row);
      const offset = window.offset(row);
      spans.checkSuffix(row, sequence, offset, length);
      if (!store.manifest.bothStrands || sequence % 2 === 0) {
        yield { sequence, start: offset, end: offset + length, strand: '+' };
        continue;
      }
      const end = spans.length(sequence) - offset;
      if (keepsReverse(sequence - 1, end - length)) {
        yield { sequence: sequence - 1, start: end - length, end, strand: '-' };
      }
    }
  }
}

const keepAll = (): boolean => true;
const keepNone = (): boolean => false;
