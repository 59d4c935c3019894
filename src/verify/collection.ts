/** Checks everything but the rows: the text, the names, their table, the extras and what the manifest says of them. */
import { MAX_SEQUENCE_LENGTH } from '../../core/limits.js';
import { checkEntries, type ByteCounter } from '../store/checks/entries.js';
import { checkFile } from '../store/checks/file-pass.js';
import { checkExtras } from '../store/extras/check.js';
import type { Store } from '../store/store.js';
import type { TaskContext } from './task.js';

export async function checkCollection({ store, kernel, advance }: TaskContext): Promise<void> {
  const { manifest } = store;
  /** Progress counts the bytes of the text alone. */
  const counter = (progressPerByte: number): ByteCounter => ({
    buffer: kernel.piece,
    add(byteCount) {
      kernel.countBytes(byteCount);
      return advance(progressPerByte * byteCount);
    },
    counts: () => kernel.takeCounts(),
  });
  await checkFile(store, 'sequences', () => advance(0), kernel.piece);
  await checkEntries(store, 'names', counter(0));
  const text = await checkEntries(store, 'text', counter(1));

  for (const [symbol, count] of text.counts.entries()) {
    checkFact(store, `symbolCounts[${symbol}]`, manifest.symbolCounts[symbol], count);
  }
  checkFact(store, 'longestSequence', manifest.longestSequence, text.longest);
  if (text.longest > MAX_SEQUENCE_LENGTH) {
    throw store.damaged('text', 'a sequence is longer than the format allows');
  }
  checkSources(store);
  await checkExtras(store, () => advance(0));
}

/** Compares a field of the manifest with the value that the data gives. */
export function checkFact<T>(store: Store, name: string, stated: T, actual: T): void {
  if (stated === actual) return;
  throw store.damaged('manifest', `${name} is ${stated}, but should be ${actual}`);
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
