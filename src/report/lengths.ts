/** The lengths of the input sequences, from the sequence table and in constant memory. */
import type { Steps } from '../finders/intervals/search.js';
import { SEQUENCE_ENTRY_BYTES } from '../store/manifest.js';
import type { Store } from '../store/store.js';
import { BIN_COUNT, binOf, binStart, totalOf, type Histogram } from './histogram.js';

const BLOCK_SEQUENCES = 8192;

export interface Lengths {
  /** Sequences, and their symbols, by length. A reverse complement is not counted. */
  sequences: Histogram;
  symbols: Histogram;
  shortest: number;
  /** Half of the sequences, and half of the symbols, are in sequences at least this long. */
  median: number;
  n50: number;
}

export function* measureLengths(store: Store): Steps<never, Lengths> {
  const [sequences, symbols] = [new Float64Array(BIN_COUNT), new Float64Array(BIN_COUNT)];
  let shortest = Infinity;
  yield* forEachLength(store, (length) => {
    const bin = binOf(length);
    sequences[bin]++;
    symbols[bin] += length;
    shortest = Math.min(shortest, length);
  });
  const median = yield* middleLength(store, sequences, () => 1);
  const n50 = yield* middleLength(store, symbols, (length) => length);
  return { sequences, symbols, shortest, median, n50 };
}

/** The greatest length from which up the sequences have half of the weight. */
function* middleLength(
  store: Store,
  weights: Histogram,
  weightOf: (length: number) => number,
): Steps<never, number> {
  let wanted = totalOf(weights) / 2;
  if (wanted === 0) return 0;
  let bin = BIN_COUNT - 1;
  while (weights[bin] < wanted) wanted -= weights[bin--];
  const [from, to] = [binStart(bin), binStart(bin + 1)];
  if (to - from === 1) return from;
  // A wide bin holds long sequences, so it has fewer lengths than the root of the symbols.
  const inBin = new Map<number, number>();
  yield* forEachLength(store, (length) => {
    if (length < from || length >= to) return;
    inBin.set(length, (inBin.get(length) ?? 0) + weightOf(length));
  });
  const longestFirst = [...inBin.keys()].sort((one, other) => other - one);
  return longestFirst.find((length) => (wanted -= inBin.get(length)!) <= 0)!;
}

function* forEachLength(store: Store, visit: (length: number) => void): Steps<never> {
  const { sequenceCount, longestSequence, bothStrands } = store.manifest;
  const bytes = new Uint8Array((BLOCK_SEQUENCES + 1) * SEQUENCE_ENTRY_BYTES);
  const view = new DataView(bytes.buffer);
  const startOf = (entry: number): number =>
    view.getUint32(entry * SEQUENCE_ENTRY_BYTES, true) +
    view.getUint32(entry * SEQUENCE_ENTRY_BYTES + 4, true) * 2 ** 32;
  for (let first = 0; first < sequenceCount; first += BLOCK_SEQUENCES) {
    const count = Math.min(BLOCK_SEQUENCES, sequenceCount - first);
    const byteCount = (count + 1) * SEQUENCE_ENTRY_BYTES;
    store.file('sequences').read(bytes, first * SEQUENCE_ENTRY_BYTES, 0, byteCount);
    for (let entry = 0; entry < count; entry += bothStrands ? 2 : 1) {
      const length = startOf(entry + 1) - startOf(entry) - 1;
      if (length < 0 || length > longestSequence) {
        throw store.damaged('sequences', `sequence ${first + entry} has a length of ${length}`);
      }
      visit(length);
    }
    yield;
  }
}
