/**
 * Step 4: makes the tables from the parse and the dictionary's rows, in memory, and writes them to a file.
 * `kernels/tables.ts` says what they are.
 */
import { EgsaError } from '../core/errors.js';
import { BLOCK_BYTES, type FileDigest } from '../core/files/checksum.js';
import { FileWriter } from '../core/files/file-writer.js';
import { withFile } from '../core/files/files.js';
import { Arena, loadKernel, type Region } from '../core/runtime/kernel.js';
import { DictionaryScanner, type DictionaryRows } from './dictionary-rows.js';
import { ENTRY_BYTES, PHRASE_BYTES, SEAM_BYTES } from './kernels/constants.js';
import { appendPlaces } from './places.js';
import { OCCURRENCE_BYTES, mostNames, type Parse } from './sizes.js';
import { encodeSeam } from './tables-file.js';

/** The occurrences that go through the kernel at once. V8 optimises between calls. */
const CALL_COUNT = 1 << 14;

/** Enough for V8 to optimise every loop of the sort. */
const REHEARSAL_COUNT = 1 << 18;

export interface TablesFiles {
  parsePath: string;
  dictionary: DictionaryRows;
  tablesPath: string;
}

/** `region` has `tablesTaskBytes`. */
export function writeTables(region: Region, parse: Parse, files: TablesFiles): FileDigest {
  const arena = new Arena(region);
  const writer = new FileWriter(files.tablesPath, arena.take(4 * BLOCK_BYTES));
  try {
    appendTables(writer, arena, parse, files);
    return writer.finish();
  } finally {
    writer.close();
  }
}

function appendTables(writer: FileWriter, arena: Arena, parse: Parse, files: TablesFiles): void {
  const { occurrenceCount, phraseCount, windowLength, spacing } = parse;
  const seam = new Uint8Array(SEAM_BYTES);
  const seamView = new DataView(seam.buffer);
  const addSeam = (dictionaryRow: number, skippedCount: number, lcp: number): void => {
    encodeSeam(seamView, 0, { dictionaryRow, skippedCount, lcp });
    writer.append(seam);
  };
  const kernel = loadKernel('tables', arena.region.memory, {
    ...arena.imports,
    survey: { addSeam },
  });
  const phrases = arena.take(PHRASE_BYTES * phraseCount).fill(0);
  const quarterCount = Math.ceil(occurrenceCount / 4);
  const [first, second, third, fourth] = [0, 1, 2, 3].map(() =>
    arena.take(ENTRY_BYTES * (quarterCount + 1)),
  );
  const readParse = (): void =>
    withFile(files.parsePath, 'r', (file) =>
      file.read(fourth, 0, 0, OCCURRENCE_BYTES * occurrenceCount),
    );
  const pass = (visit: (from: number, to: number) => void): void => {
    for (let from = 0; from < occurrenceCount; from += CALL_COUNT) {
      visit(from, Math.min(occurrenceCount, from + CALL_COUNT));
    }
  };

  if (occurrenceCount >= 2 * REHEARSAL_COUNT) {
    kernel.rehearseSort(REHEARSAL_COUNT, first.byteOffset, second.byteOffset, third.byteOffset);
  }
  const survey = kernel.createSurvey(
    phrases.byteOffset,
    phraseCount,
    first.byteOffset,
    mostNames(parse),
    windowLength,
    spacing,
  );
  readParse();
  pass((from, to) => kernel.countPhrases(survey, fourth.byteOffset, from, to));
  let rowCount = 0;
  const scanner = new DictionaryScanner(files.dictionary.widths, kernel, arena);
  for (const { layout, address, count } of scanner.scan(files.dictionary)) {
    rowCount = kernel.surveyRows(survey, layout, address, count);
    if (rowCount > parse.rowCount) break;
  }
  if (rowCount !== parse.rowCount) {
    throw new EgsaError('job', `${files.parsePath} does not agree with the dictionary's rows`);
  }

  const state = kernel.createParseSuffixes(
    survey,
    occurrenceCount,
    first.byteOffset,
    second.byteOffset,
    third.byteOffset,
    fourth.byteOffset,
  );
  pass((from, to) => kernel.nameOccurrences(state, from, to));
  kernel.sortSuffixes(state);
  readParse();
  pass((from, to) => kernel.linkNeighbours(state, from, to));
  pass((from, to) => kernel.measureLcps(state, from, to));
  pass((from, to) => kernel.invert(state, from, to));

  writer.append(phrases);
  for (let firstSlot = 0; firstSlot < occurrenceCount; firstSlot += quarterCount) {
    const endSlot = Math.min(occurrenceCount, firstSlot + quarterCount);
    pass((from, to) => kernel.listEntries(state, from, to, firstSlot, endSlot));
    writer.append(second.subarray(0, ENTRY_BYTES * (endSlot - firstSlot)));
  }
  if (parse.isCompact) appendPlaces(writer, parse, phrases, fourth);
}
