/**
 * The text of a compact index, spelled from its parse and its dictionary. Nothing is held but small
 * caches. They serve a pass well, since the dictionary keeps the phrases of one locus together.
 */
import { KIB } from '../../../core/sizes.js';
import { PHRASE_START_BYTES, PLACE_BYTES } from '../../../phrases/kernels/constants.js';
import { phraseOf, spanOf } from '../../../phrases/places.js';
import { OCCURRENCE_BYTES } from '../../../phrases/sizes.js';
import { countSeams, readUint64, sectionsOf } from '../../../phrases/tables-file.js';
import { Cache, roomToCache } from '../records/cache.js';
import { FileRecords, sectionOf, type Records } from '../records/records.js';
import type { CompactIndex } from './compact-index.js';

const SYMBOL_CACHE_BYTES = 640 * KIB;
const SYMBOL_PAGE_BYTES = 16 * KIB;
const TABLE_CACHE_BYTES = 96 * KIB;
const TABLE_PAGE_BYTES = KIB;

/** A shorter read is likely to be at random, and would not use the rest of a page. */
const LEAST_CACHED_SYMBOLS = KIB;

type Caches = Record<'symbols' | 'parse' | 'starts' | 'places', Cache>;

export class ParsedText implements Records {
  readonly count: number;
  readonly recordBytes = 1;
  readonly files: Record<'dictionary' | 'parse' | 'tables', FileRecords>;
  private caches?: Caches;
  private spareBytes = 0;

  constructor(
    private readonly index: CompactIndex,
    private readonly contradiction: () => Error,
  ) {
    const { paths, parse, dictionary } = index;
    this.count = parse.rowCount;
    this.files = {
      dictionary: new FileRecords(paths.dictionary, dictionary.rowCount, 1),
      parse: new FileRecords(paths.parse, parse.occurrenceCount, OCCURRENCE_BYTES),
      tables: new FileRecords(paths.tables, sectionsOf(parse).end, 1),
    };
  }

  /** It checks each place that it passes, so a pass over the text proves every read of it. */
  read(first: number, count: number, target: Uint8Array, at: number): void {
    this.files.dictionary.checkOpen();
    if (count === 0) return;
    const { parse, starts, places } = (this.caches ??= this.createCaches());
    const { spacing, occurrenceCount, phraseCount, windowLength } = this.index.parse;
    const end = first + count;
    let place = Math.floor(first / spacing);
    let index = places.view.getUint32(places.at(place), true);
    let position = place * spacing - places.view.getUint32(places.at(place) + 4, true);

    for (; position < end; index++) {
      const occurrence = parse.view.getInt32(parse.at(index), true);
      const phrase = phraseOf(occurrence);
      if (index >= occurrenceCount || phrase >= phraseCount) throw this.contradiction();
      const start = readUint64(starts.view, starts.at(phrase));
      const nextStart = readUint64(starts.view, starts.at(phrase + 1));
      const span = spanOf(occurrence, nextStart - start - 1, windowLength);
      if (span <= 0 || nextStart > this.files.dictionary.count) throw this.contradiction();

      const [from, to] = [Math.max(first, position), Math.min(end, position + span)];
      if (from < to) {
        const isCached = count >= LEAST_CACHED_SYMBOLS && to - from < SYMBOL_PAGE_BYTES;
        this.copy(start + from - position, to - from, target, at + from - first, isCached);
      }
      // That may be the place at `end`, where the next read begins.
      for (; place * spacing < Math.min(position + span, end + 1, this.count); place++) {
        this.checkPlace(place, index, place * spacing - position);
      }
      position += span;
    }
    if (position === end && end < this.count && place * spacing === end)
      this.checkPlace(place, index, 0);
  }

  useSpare(byteCount: number): void {
    this.spareBytes = byteCount;
    this.caches = undefined;
  }

  close(): void {
    for (const file of Object.values(this.files)) file.close();
    this.caches = undefined;
  }

  private checkPlace(place: number, index: number, offset: number): void {
    const { places } = this.caches!;
    const at = places.at(place);
    if (places.view.getUint32(at, true) === index && places.view.getUint32(at + 4, true) === offset)
      return;
    throw this.contradiction();
  }

  private copy(
    start: number,
    count: number,
    target: Uint8Array,
    at: number,
    isCached: boolean,
  ): void {
    if (!isCached) return this.files.dictionary.read(start, count, target, at);
    const { symbols } = this.caches!;
    const { buffer, byteOffset } = symbols.bytes;
    for (let done = 0; done < count;) {
      const length = Math.min(count - done, symbols.restOfPage(start + done));
      target.set(new Uint8Array(buffer, byteOffset + symbols.at(start + done), length), at + done);
      done += length;
    }
  }

  private createCaches(): Caches {
    const { dictionary, parse: occurrences, tables } = this.files;
    const { parse } = this.index;
    const { phraseStarts, places } = sectionsOf(parse);
    let { spareBytes } = this;
    // Each read at random needs all three tables. The smallest come first, since they save as much.
    const cacheOf = (records: Records): Cache => {
      const byteCount = Math.min(spareBytes, roomToCache(records.count * records.recordBytes));
      spareBytes -= byteCount;
      return new Cache(records, TABLE_CACHE_BYTES + byteCount, TABLE_PAGE_BYTES);
    };
    return {
      symbols: new Cache(dictionary, SYMBOL_CACHE_BYTES, SYMBOL_PAGE_BYTES),
      starts: cacheOf(sectionOf(tables, phraseStarts, parse.phraseCount + 1, PHRASE_START_BYTES)),
      places: cacheOf(sectionOf(tables, places, countSeams(parse), PLACE_BYTES)),
      parse: cacheOf(occurrences),
    };
  }
}
