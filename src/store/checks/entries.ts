/** Proves that the sequence table cuts the text, or the names, exactly at their end marks. */
import { KIB } from '../../../core/sizes.js';
import { ENTRY_FIELDS, collectionRecords, readPointer } from '../collection-files.js';
import { DATA_FILES } from '../manifest.js';
import type { Records } from '../records/records.js';
import type { Store } from '../store.js';
import { Window } from '../records/window.js';
import { END_MARKS, checkFile } from './file-pass.js';

/** Counts bytes for the check, and may be a kernel. */
export interface ByteCounter {
  /** Whole checksum blocks. Each piece of the file is read to its start. */
  buffer: Uint8Array;
  add(byteCount: number): Promise<void>;
  /** How often each byte was in the pieces. */
  counts(): number[];
}

/**
 * One pass over the text or the names, which checks its checksum too. The table's positions must rise
 * from 0 to the file's size, each just after an end mark. If the file has no more marks than entries,
 * none lies within an entry. Returns the counts of its bytes, and its longest entry.
 */
export async function checkEntries(
  store: Store,
  part: keyof typeof END_MARKS,
  counter: ByteCounter,
): Promise<{ counts: number[]; longest: number }> {
  const { sequenceCount, files } = store.manifest;
  const table = collectionRecords(store.folder, store.manifest).sequences;
  try {
    const entries = new EntryWalk(table, ENTRY_FIELDS[part], END_MARKS[part]);
    const visit = (piece: Uint8Array, position: number): Promise<void> => {
      entries.pass(piece, position);
      return counter.add(piece.length);
    };
    await checkFile(store, part, visit, counter.buffer);

    const counts = counter.counts();
    const markCount = counts[END_MARKS[part]];
    if (markCount !== sequenceCount) {
      throw store.damaged(part, `it has ${markCount} entries instead of ${sequenceCount}`);
    }
    if (entries.passed < sequenceCount) {
      const reason = `sequence ${entries.passed} is not where ${DATA_FILES[part]} has it`;
      throw store.damaged('sequences', reason);
    }
    if (entries.start !== files[part].bytes) {
      throw store.damaged(part, 'it goes on after its last entry');
    }
    return { counts, longest: entries.longest };
  } finally {
    table.close();
  }
}

/** Follows the table through a file, and stops for good at the first entry that does not fit. */
class EntryWalk {
  passed = 0;
  longest = 0;
  start = 0;
  private end: number;
  private readonly window: Window;
  private readonly view: DataView;

  constructor(
    private readonly table: Records,
    private readonly field: number,
    private readonly endMark: number,
  ) {
    this.window = new Window(table, new Uint8Array(64 * KIB));
    this.view = new DataView(this.window.bytes.buffer);
    this.end = this.pointer(0) === 0 ? this.pointer(1) : Infinity;
  }

  pass(piece: Uint8Array, position: number): void {
    let { start, end } = this;
    while (end > start && end <= position + piece.length) {
      if (piece[end - 1 - position] !== this.endMark) break;
      this.longest = Math.max(this.longest, end - start - 1);
      start = end;
      end = this.pointer(++this.passed + 1);
    }
    this.start = start;
    this.end = end;
  }

  /** Infinity after the last entry. */
  private pointer(entry: number): number {
    if (entry >= this.table.count) return Infinity;
    return readPointer(this.view, this.window.at(entry, 1) + this.field);
  }
}
