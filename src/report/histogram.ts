/**
 * Log-linear histograms, of one size for any values. A value's bin is its eight leading bits: each
 * value below 256 has its own, and every doubling after that has 128. So a count of the values from
 * k up is exact whenever k starts a bin.
 */
import { bitsFor } from '../../core/rows.js';
import { PRECISION_BITS } from './kernels/constants.js';

const BINS_PER_DOUBLING = 2 ** (PRECISION_BITS - 1);

/** A number per bin. */
export type Histogram = Float64Array;

export const BIN_COUNT = binOf(Number.MAX_SAFE_INTEGER) + 1;

export function binOf(value: number): number {
  const bits = value < 2 ** 32 ? 32 - Math.clz32(value) : bitsFor(value);
  if (bits <= PRECISION_BITS) return value;
  const shift = bits - PRECISION_BITS;
  return shift * BINS_PER_DOUBLING + Math.floor(value / 2 ** shift);
}

/** The least value of a bin. */
export function binStart(bin: number): number {
  const shift = Math.max(0, Math.floor(bin / BINS_PER_DOUBLING) - 1);
  return (bin - shift * BINS_PER_DOUBLING) * 2 ** shift;
}

/** The total of the bins from that of `from`, up to but without that of `to`. */
export function totalOf(histogram: Histogram, from = 0, to?: number): number {
  const bins = histogram.subarray(binOf(from), to === undefined ? undefined : binOf(to));
  return bins.reduce((sum, count) => sum + count, 0);
}

/** The starts of bins from 1 to the first past `largest`, with `steps` to a doubling at most. */
export function binStarts(largest: number, steps: 1 | 16): number[] {
  const starts = [1];
  for (let start = 1; start <= largest; starts.push(start)) {
    start += Math.max(1, 2 ** (bitsFor(start) - 1) / steps);
  }
  return starts;
}

/** The values from `from` up to, but without, `to`. */
export interface Bar {
  from: number;
  to: number;
  total: number;
}

/** A bar for 0 and one per doubling, from the first that is not empty to the last. */
export function barsOf(histogram: Histogram): Bar[] {
  const lastBin = histogram.findLastIndex((count) => count > 0);
  const edges = binStarts(binStart(lastBin), 1);
  const bars = edges.map((to, at) => {
    const from = edges[at - 1] ?? 0;
    return { from, to, total: totalOf(histogram, from, to) };
  });
  return bars.slice(bars.findIndex(({ total }) => total > 0));
}
