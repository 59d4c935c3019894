/**
 * The text of a compact index, spelled from its parse and its dictionary. Nothing is held but small
 * caches. They serve a pass well, since the dictionary keeps the phrases of one locus together.
 */
import { Arena, createRegion, loadKernel } from '../../../core/runtime/kernel.js';
import { KIB, MIB } from '../../../core/sizes.js';
import { unlessTrapped } from '../../../phrases/expand.js';
import { OCCURRENCE_BYTES } from '../../../phrases/sizes.js';
import { sectionsOf } from '../../../phrases/tables-file.js';
import { FileRecords, copyShared, type Records } from '../records/records.js';
import type { CompactIndex } from './compact-index.js';
import { Part, TAG_BYTES } from './kernels/constants.js';

const SYMBOL_PAGES = { pageBytes: 16 * KIB, slotCount: 16 };
const TABLE_PAGES = { pageBytes: KIB, slotCount: 64 };

/** The most that one call of the kernel spells, and the room for what it writes beyond that. */
const PIECE_SYMBOLS = 64 * KIB;
const OVERRUN_BYTES = 64;

/** For the above, and the kernel's caches of strays. */
const FIXED_BYTES = 1.25 * MIB;
/** Keeps every address below 2^31. */
const MAX_SPARE_BYTES = 1024 * MIB;

/** Its result is good until the next call. */
type Spell = (first: number, count: number) => Uint8Array;

export class ParsedText implements Records {
  readonly count: number;
  readonly recordBytes = 1;
  readonly files: Record<'dictionary' | 'parse' | 'tables', FileRecords>;
  private spell?: Spell;
  private spareBytes = 0;

  constructor(
    private readonly index: CompactIndex,
    private readonly contradiction: () => Error,
  ) {
    const { paths, parse, dictionary } = index;
    this.count = parse.rowCount;
    this.files = {
      dictionary: new FileRecords(paths.dictionary, dictionary.rowCount, 1),
      parse: new FileRecords(paths.parse, OCCURRENCE_BYTES * parse.occurrenceCount, 1),
      tables: new FileRecords(paths.tables, sectionsOf(parse).end, 1),
    };
  }

  read(first: number, count: number, target: Uint8Array, at: number): void {
    this.files.dictionary.checkOpen();
    for (let done = 0; done < count; done += PIECE_SYMBOLS) {
      this.spell ??= this.startSpelling();
      copyShared(
        this.spell(first + done, Math.min(PIECE_SYMBOLS, count - done)),
        target,
        at + done,
      );
    }
  }

  useSpare(byteCount: number): void {
    this.spareBytes = Math.min(byteCount, MAX_SPARE_BYTES);
    this.spell = undefined;
  }

  close(): void {
    for (const file of Object.values(this.files)) file.close();
    this.spell = undefined;
  }

  private startSpelling(): Spell {
    const { dictionary, parse, tables } = this.files;
    const { spacing, windowLength } = this.index.parse;
    const { phraseStarts, places, end } = sectionsOf(this.index.parse);
    const parts = {
      [Part.Symbols]: { file: dictionary, start: 0, byteCount: dictionary.count },
      [Part.PhraseStarts]: { file: tables, start: phraseStarts, byteCount: places - phraseStarts },
      [Part.Places]: { file: tables, start: places, byteCount: end - places },
      [Part.Parse]: { file: parse, start: 0, byteCount: parse.count },
    };
    const arena = new Arena(createRegion(FIXED_BYTES + this.spareBytes));
    const memory = new Uint8Array(arena.region.memory.buffer);
    const readPart = (part: Part, position: number, byteCount: number, address: number): void =>
      parts[part].file.read(parts[part].start + position, byteCount, memory, address);
    const kernel = loadKernel('spell', arena.region.memory, {
      ...arena.imports,
      pages: { readPart },
    });

    let spareSlots = Math.floor(this.spareBytes / (TABLE_PAGES.pageBytes + TAG_BYTES));
    const cacheTable = (part: Part): number => {
      const { pageBytes, slotCount } = TABLE_PAGES;
      const { byteCount } = parts[part];
      const moreSlots = Math.min(spareSlots, Math.ceil(byteCount / pageBytes));
      spareSlots -= moreSlots;
      return kernel.createPages(part, byteCount, pageBytes, slotCount + moreSlots);
    };
    const { pageBytes, slotCount } = SYMBOL_PAGES;
    // Each read at random needs all three tables. The smallest come first, since they save as much.
    const speller = kernel.createSpeller(
      kernel.createPages(Part.Symbols, dictionary.count, pageBytes, slotCount),
      cacheTable(Part.PhraseStarts),
      cacheTable(Part.Places),
      cacheTable(Part.Parse),
      this.count,
      spacing,
      windowLength,
    );
    const piece = arena.take(PIECE_SYMBOLS + OVERRUN_BYTES);
    const address = piece.byteOffset;
    const source = { contradiction: this.contradiction };
    return (first, count) => {
      unlessTrapped(() => kernel.spell(speller, first, count, address), source);
      return piece.subarray(0, count);
    };
  }
}
