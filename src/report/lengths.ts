/** The lengths of the input sequences, from the sequence table and in constant memory. */
import type { Paced } from '../../core/paced.js';
import type { Context } from '../scan/context.js';
import { forEachLength } from '../scan/lengths.js';
import { BIN_COUNT, binOf, binStart, totalOf, type Histogram } from './histogram.js';

export interface Lengths {
  /** Sequences, and their symbols, by length. A reverse complement is not counted. */
  sequences: Histogram;
  symbols: Histogram;
  shortest: number;
  /** Half of the sequences, and half of the symbols, are in sequences at least this long. */
  median: number;
  n50: number;
}

export function* measureLengths(context: Context): Paced<never, Lengths> {
  const [sequences, symbols] = [new Float64Array(BIN_COUNT), new Float64Array(BIN_COUNT)];
  let shortest = Infinity;
  yield* forEachLength(context, (length) => {
    const bin = binOf(length);
    sequences[bin]++;
    symbols[bin] += length;
    shortest = Math.min(shortest, length);
  });
  const median = yield* middleLength(context, sequences, () => 1);
  const n50 = yield* middleLength(context, symbols, (length) => length);
  return { sequences, symbols, shortest, median, n50 };
}

/** The greatest length from which up the sequences have half of the weight. */
function* middleLength(
  context: Context,
  weights: Histogram,
  weightOf: (length: number) => number,
): Paced<never, number> {
  let wanted = totalOf(weights) / 2;
  if (wanted === 0) return 0;
  let bin = BIN_COUNT - 1;
  while (weights[bin] < wanted) wanted -= weights[bin--];
  const [from, to] = [binStart(bin), binStart(bin + 1)];
  if (to - from === 1) return from;
  // The map stays small: k distinct lengths take at least k²/2 symbols.
  const inBin = new Map<number, number>();
  yield* forEachLength(context, (length) => {
    if (length < from || length >= to) return;
    inBin.set(length, (inBin.get(length) ?? 0) + weightOf(length));
  });
  const longestFirst = [...inBin.keys()].sort((one, other) => other - one);
  return longestFirst.find((length) => (wanted -= inBin.get(length)!) <= 0)!;
}
