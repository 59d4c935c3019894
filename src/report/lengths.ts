/** The lengths of the input sequences, from the sequence table and in constant memory. */
import type { Steps } from '../finders/intervals/driver.js';
import type { Store } from '../store/store.js';
import { TableCursor } from '../verify/table-cursor.js';
import { BIN_COUNT, binOf, binStart, totalOf, type Histogram } from './histogram.js';

const SEQUENCES_PER_PAUSE = 8192;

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
  // The map stays small: k distinct lengths take at least k²/2 symbols.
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
  const starts = new TableCursor(store, 'text');
  for (let sequence = 0, start = starts.next(); sequence < sequenceCount; sequence++) {
    const length = starts.next() - start - 1;
    start += length + 1;
    if (bothStrands && sequence % 2 === 1) continue;
    if (length < 0 || length > longestSequence) {
      throw store.damaged('sequences', `sequence ${sequence} has a length of ${length}`);
    }
    visit(length);
    if (sequence % SEQUENCES_PER_PAUSE === 0) yield;
  }
}
