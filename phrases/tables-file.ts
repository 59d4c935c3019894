/**
 * The file of the tables, which step 4 writes and step 5 reads. `docs/format.md` defines it, since a compact
 * index keeps it. Only such an index has the last two sections, by which its text is spelled.
 */
import type { File } from '../core/files/files.js';
import { ENTRY_BYTES, PHRASE_BYTES, PHRASE_START_BYTES } from './kernels/constants.js';
import { PLACE_BYTES, SEAM_BYTES } from './kernels/constants.js';
import type { Parse } from './sizes.js';

/** Where each section starts. */
export interface Sections {
  seams: number;
  phrases: number;
  entries: number;
  phraseStarts: number;
  places: number;
  end: number;
}

/** Every `spacing`-th row has a seam, and every such position of the text a place. */
export function countSeams({ rowCount, spacing }: Parse): number {
  return Math.ceil(rowCount / spacing);
}

export function sectionsOf(parse: Parse): Sections {
  const { phraseCount, occurrenceCount, isCompact } = parse;
  const phrases = SEAM_BYTES * countSeams(parse);
  const entries = phrases + PHRASE_BYTES * phraseCount;
  const phraseStarts = entries + ENTRY_BYTES * occurrenceCount;
  const places = phraseStarts + (isCompact ? PHRASE_START_BYTES * (phraseCount + 1) : 0);
  const end = places + (isCompact ? PLACE_BYTES * countSeams(parse) : 0);
  return { seams: 0, phrases, entries, phraseStarts, places, end };
}

/** Where expanding can begin to reach some row: the start of that row's class. */
export interface Seam {
  dictionaryRow: number;
  /** The class's rows before that one. */
  skippedCount: number;
  /** That of the class's first row. */
  lcp: number;
}

function readUint64(view: DataView, at: number): number {
  return view.getUint32(at, true) + view.getUint32(at + 4, true) * 2 ** 32;
}

export function writeUint64(view: DataView, at: number, value: number): void {
  view.setUint32(at, value >>> 0, true);
  view.setUint32(at + 4, Math.floor(value / 2 ** 32), true);
}

export function decodeSeam(view: DataView, at: number): Seam {
  return {
    dictionaryRow: readUint64(view, at),
    skippedCount: view.getUint32(at + 8, true),
    lcp: view.getUint32(at + 12, true),
  };
}

export function encodeSeam(view: DataView, at: number, seam: Seam): void {
  writeUint64(view, at, seam.dictionaryRow);
  view.setUint32(at + 8, seam.skippedCount, true);
  view.setUint32(at + 12, seam.lcp, true);
}

const seamBytes = new Uint8Array(SEAM_BYTES);
const seamView = new DataView(seamBytes.buffer);

export function readSeam(tables: File, index: number): Seam {
  tables.read(seamBytes, SEAM_BYTES * index);
  return decodeSeam(seamView, 0);
}
