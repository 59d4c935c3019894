/** Writes the sequence table and the names of a collection that has no names: a job's dictionary. */
import { BLOCK_BYTES } from '../../../core/files/checksum.js';
import { FileWriter } from '../../../core/files/file-writer.js';
import { ENTRY_FIELDS, collectionPaths } from '../collection-files.js';
import { SEQUENCE_ENTRY_BYTES } from '../kernels/constants.js';
import type { Collection } from '../manifest.js';

const BUFFER_ENTRIES = BLOCK_BYTES / SEQUENCE_ENTRY_BYTES;
const LINE_FEED = 10;

/** The size of both files. */
export function namelessTableBytes(sequenceCount: number): number {
  return (sequenceCount + 1) * SEQUENCE_ENTRY_BYTES + sequenceCount;
}

/** `list` calls `add` with the end of each sequence in the text, after its terminator. */
export function writeNamelessTable<T>(
  folder: string,
  list: (add: (end: number) => void) => T,
): Pick<Collection['files'], 'sequences' | 'names'> & { result: T } {
  const paths = collectionPaths(folder);
  const entries = Buffer.alloc(BUFFER_ENTRIES * SEQUENCE_ENTRY_BYTES);
  const emptyNames = Buffer.alloc(BUFFER_ENTRIES, LINE_FEED);
  const sequences = new FileWriter(paths.sequences);
  let names: FileWriter | undefined;
  let [count, bufferedCount] = [0, 0];

  const flush = (): void => {
    sequences.append(entries.subarray(0, bufferedCount * SEQUENCE_ENTRY_BYTES));
    names!.append(emptyNames.subarray(0, bufferedCount));
    bufferedCount = 0;
  };
  const add = (end: number): void => {
    const at = bufferedCount * SEQUENCE_ENTRY_BYTES;
    entries.writeUIntLE(end, at + ENTRY_FIELDS.text, 6);
    entries.writeUIntLE(++count, at + ENTRY_FIELDS.names, 6);
    if (++bufferedCount === BUFFER_ENTRIES) flush();
  };
  try {
    names = new FileWriter(paths.names);
    sequences.append(new Uint8Array(SEQUENCE_ENTRY_BYTES));
    const result = list(add);
    flush();
    return { result, sequences: sequences.finish(), names: names.finish() };
  } finally {
    names?.close();
    sequences.close();
  }
}
