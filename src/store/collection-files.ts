/** Where an index's files are. A *collection* is those that ingest writes: all but the rows and the manifest. */
import { join } from 'node:path';
import { DamagedIndexError } from './damage.js';
import { SEQUENCE_ENTRY_BYTES } from './kernels/constants.js';
import { DATA_FILES, MANIFEST_FILE, type Collection } from './manifest.js';
import { FileRecords } from './records.js';

export type CollectionFile = keyof Collection['files'];

/** What can be damaged. */
export type IndexPart = CollectionFile | 'rows' | 'manifest';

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
  return { text, names, manifest, sequences, rows, extras };
}

export function collectionRecords(
  folder: string,
  { rowCount, sequenceCount, files }: Collection,
): Record<CollectionFile, FileRecords> {
  const paths = collectionPaths(folder);
  return {
    text: new FileRecords(paths.text, rowCount, 1),
    sequences: new FileRecords(paths.sequences, sequenceCount + 1, SEQUENCE_ENTRY_BYTES),
    names: new FileRecords(paths.names, files.names.bytes, 1),
    extras: new FileRecords(paths.extras, files.extras?.bytes ?? 0, 1),
  };
}

export function damagedPart(
  folder: string,
  part: IndexPart,
  reason: string,
  row?: number,
): DamagedIndexError {
  const file = part === 'manifest' ? MANIFEST_FILE : DATA_FILES[part];
  return new DamagedIndexError(folder, file, reason, row);
}
