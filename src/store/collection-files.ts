/** Where an index's files are. A *collection* is those that ingest writes: all but the rows and the manifest. */
import { join } from 'node:path';
import type { Parse } from '../../phrases/sizes.js';
import type { CompactIndex } from './compact/compact-index.js';
import { ParsedText } from './compact/parsed-text.js';
import { DamagedIndexError } from './damage.js';
import { SEQUENCE_ENTRY_BYTES } from './kernels/constants.js';
import { COMPACT_FILES, DATA_FILES, FILE_NAMES, MANIFEST_FILE } from './manifest.js';
import type { Collection, IndexFile, StoredCollection } from './manifest.js';
import { FileRecords, type Records } from './records/records.js';

export type CollectionFile = keyof Collection['files'];

/** What can be damaged. */
export type IndexPart = IndexFile | 'manifest';

/** Where an entry of the sequence table keeps its uint64 for each of the files that it points into. */
export const ENTRY_FIELDS = { text: 0, names: 8 } as const;

export function readPointer(entries: DataView, at: number): number {
  const low = entries.getUint32(at, true);
  const high = entries.getUint32(at + 4, true);
  // V8 keeps to integers as long as the other branch is never taken.
  return high === 0 ? low : low + high * 2 ** 32;
}

export function collectionPaths(folder: string): Record<CollectionFile, string> {
  const { text, sequences, names, extras } = DATA_FILES;
  return {
    text: join(folder, text),
    sequences: join(folder, sequences),
    names: join(folder, names),
    extras: join(folder, extras),
  };
}

/** The text comes first, since a build that finds several changed names the first. */
export function indexPaths(folder: string): Record<IndexPart, string> {
  const { text, names, sequences, extras } = collectionPaths(folder);
  const [manifest, rows] = [join(folder, MANIFEST_FILE), join(folder, DATA_FILES.rows)];
  return { text, names, manifest, sequences, rows, extras, ...compactPaths(folder) };
}

function compactPaths(folder: string): CompactIndex['paths'] {
  const { dictionary, dictionaryRows, parse, tables } = COMPACT_FILES;
  return {
    dictionary: join(folder, dictionary),
    dictionaryRows: join(folder, dictionaryRows),
    parse: join(folder, parse),
    tables: join(folder, tables),
  };
}

/** Only of a compact index. */
export function parseOf({ compact, rowCount, sequenceCount }: StoredCollection): Parse {
  const { windowLength, phraseCount, occurrenceCount, mostMembers, spacing } = compact!;
  const size = { sequenceCount, occurrenceCount, phraseCount, mostMembers, isCompact: true };
  return { ...size, windowLength, rowCount, spacing };
}

export function compactIndexOf(folder: string, collection: StoredCollection): CompactIndex {
  const { widths, files } = collection.compact!;
  const dictionary = { rowCount: files.dictionary.bytes, widths };
  return { paths: compactPaths(folder), parse: parseOf(collection), dictionary };
}

/** No reader can tell which of a compact index's files is wrong. Only their checksums can. */
export function contradictionIn(folder: string, part: 'dictionary' | 'dictionaryRows'): Error {
  return damagedPart(
    folder,
    part,
    'it contradicts the manifest or another file, and the fault may be in those',
  );
}

export function collectionRecords(
  folder: string,
  collection: StoredCollection,
): Record<CollectionFile, Records> & { sequences: FileRecords } {
  const { rowCount, sequenceCount, files, compact } = collection;
  const paths = collectionPaths(folder);
  return {
    text: compact
      ? new ParsedText(compactIndexOf(folder, collection), () =>
          contradictionIn(folder, 'dictionary'),
        )
      : new FileRecords(paths.text, rowCount, 1),
    sequences: new FileRecords(paths.sequences, sequenceCount + 1, SEQUENCE_ENTRY_BYTES),
    names: new FileRecords(paths.names, files.names.bytes, 1),
    extras: new FileRecords(paths.extras, files.extras?.bytes ?? 0, 1),
  };
}

/** The file to name for a fault in a part. A compact index has none of its rows or its text. */
export function storedAs(part: IndexPart, { compact }: StoredCollection): IndexPart {
  if (compact && part === 'rows') return 'dictionaryRows';
  return compact && part === 'text' ? 'dictionary' : part;
}

export function damagedPart(
  folder: string,
  part: IndexPart,
  reason: string,
  row?: number,
): DamagedIndexError {
  const file = part === 'manifest' ? MANIFEST_FILE : FILE_NAMES[part];
  return new DamagedIndexError(folder, file, reason, row);
}
