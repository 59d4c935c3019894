/** Checks everything but the rows: the text, the names, their table and what the manifest says of them. */
import { digestFile, formatChecksum, sumBlocks } from '../../core/files/checksum.js';
import { MAX_SEQUENCE_LENGTH } from '../../core/limits.js';
import { DamagedIndexError } from '../store/damage.js';
import { DATA_FILES, MANIFEST_FILE } from '../store/manifest.js';
import type { DataFile, Store } from '../store/store.js';
import { TableCursor } from './table-cursor.js';
import type { TaskContext } from './task.js';

const PIECE_BYTES = 1 << 18;
const END_MARKS = { text: 0, names: 0x0a };

export async function checkCollection(context: TaskContext): Promise<void> {
  const { store } = context;
  const { manifest } = store;
  checkChecksum(store, 'sequences', (await digestFile(store.file('sequences').path)).checksum);
  await checkEntries(context, 'names');
  const text = await checkEntries(context, 'text');

  for (const [symbol, count] of text.counts.entries()) {
    checkFact(store, `symbolCounts[${symbol}]`, manifest.symbolCounts[symbol], count);
  }
  checkFact(store, 'longestSequence', manifest.longestSequence, text.longest);
  if (text.longest > MAX_SEQUENCE_LENGTH) {
    throw store.damaged('text', 'a sequence is longer than the format allows');
  }
  checkSources(store);
}

/** Compares a field of the manifest with the value that the data gives. */
export function checkFact<T>(store: Store, name: string, stated: T, actual: T): void {
  if (stated === actual) return;
  const reason = `${name} is ${stated}, but should be ${actual}`;
  throw new DamagedIndexError(store.folder, MANIFEST_FILE, reason);
}

function checkChecksum(store: Store, name: DataFile, checksum: string): void {
  if (checksum !== store.manifest.files[name].checksum) {
    throw store.damaged(name, `its checksum is not the one in ${MANIFEST_FILE}`);
  }
}

/**
 * One pass over the text or the names. The table's positions must rise from 0 to the file's size, each
 * just after an end mark. If the file has no more marks than entries, none lies within an entry.
 */
async function checkEntries(
  { store, kernel, advance }: TaskContext,
  name: keyof typeof END_MARKS,
): Promise<{ counts: number[]; longest: number }> {
  const size = store.manifest.files[name].bytes;
  const entries = new EntryWalk(new TableCursor(store, name), END_MARKS[name]);
  let sum = 0n;
  for (let position = 0; position < size; position += PIECE_BYTES) {
    const piece = kernel.block.subarray(0, Math.min(PIECE_BYTES, size - position));
    store.file(name).read(piece, position);
    sum += sumBlocks(piece, position);
    kernel.countBytes(piece.length, 1);
    entries.pass(piece, position);
    await advance(name === 'text' ? piece.length : 0);
  }
  checkChecksum(store, name, formatChecksum(sum));

  const counts = kernel.takeCounts();
  const { sequenceCount } = store.manifest;
  const markCount = counts[END_MARKS[name]];
  if (markCount !== sequenceCount) {
    throw store.damaged(name, `it has ${markCount} entries instead of ${sequenceCount}`);
  }
  if (entries.passed < sequenceCount) {
    const reason = `sequence ${entries.passed} is not where ${DATA_FILES[name]} has it`;
    throw store.damaged('sequences', reason);
  }
  if (entries.start !== size) throw store.damaged(name, 'it goes on after its last entry');
  return { counts, longest: entries.longest };
}

/** Follows the table through a file, and stops for good at the first entry that does not fit. */
class EntryWalk {
  passed = 0;
  longest = 0;
  start = 0;
  private end: number;

  constructor(
    private readonly table: TableCursor,
    private readonly endMark: number,
  ) {
    this.end = table.next() === 0 ? table.next() : Infinity;
  }

  pass(piece: Uint8Array, position: number): void {
    let { start, end } = this;
    while (end > start && end <= position + piece.length) {
      if (piece[end - 1 - position] !== this.endMark) break;
      this.longest = Math.max(this.longest, end - start - 1);
      this.passed++;
      start = end;
      end = this.table.next();
    }
    this.start = start;
    this.end = end;
  }
}

function checkSources(store: Store): void {
  const { sources, sequenceCount } = store.manifest;
  let covered = 0;
  for (const [number, source] of sources.entries()) {
    checkFact(store, `sources[${number}].firstSequence`, source.firstSequence, covered);
    covered += source.sequenceCount;
  }
  checkFact(store, 'the number of sequences in sources', covered, sequenceCount);
}
