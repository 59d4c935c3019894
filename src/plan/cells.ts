/**
 * Chooses which rows are induced, and which compared.
 *
 * Take the rows whose suffixes lie from "A" up to "C", and of those the ones whose BWT symbol is G.
 * With that G put before them they are the suffixes from "GA" up to "GC", and already in order. So
 * once the first range is written, the second can be *induced* from it with no comparison.
 *
 * The rows are cut into ranges, the *cells*, at a set of strings (cuts.ts). A string without its first
 * symbol is always in that set too, so the range that a cell is induced from is made of whole cells:
 * its *sources*. Cells depend on each other in cycles, and the cell from "AA" up to "AC" even on
 * itself. One cell of every cycle must be compared, and cycles.ts picks those with few rows.
 */
import { range } from '../../core/range.js';
import { isFalling } from '../../core/records/slice.js';
import { COMPARED_PER_WORD, KEPT_SHARE, MAX_CUTS, SLICE_COST_ROWS } from './constants.js';
import { commonSymbols, peakCuts, wordCuts, type Scheme } from './cuts.js';
import { breakCycles } from './cycles.js';
import { SAMPLE_LENGTH, countBelow } from './samples.js';

export interface Cell {
  /** It holds the suffixes from this string up to the next cell's. */
  start: string;
  /** The samples that lie in it. */
  samples: readonly string[];
  /** It is induced from the cells from the first index up to the second. Absent if it is compared. */
  sources?: [number, number];
}

/** The cells of the scheme `forced`, or else of the one whose slices and compared rows cost least. */
export function inducingCells(
  symbols: readonly string[],
  samples: readonly string[],
  rowCount: number,
  forced?: Scheme,
): Cell[] {
  const common = commonSymbols(symbols, samples);
  const cellsOf = (scheme: Scheme): Cell[] => {
    if (scheme === 'pairs') return pairCells(symbols, samples);
    const cuts = scheme === 'peaks' ? peakCuts(common) : wordCuts(common, samples, scheme);
    if (cuts.length > MAX_CUTS) return cellsOf('pairs');
    return joinCells(chainedCells(cellsAt([...symbols, ...cuts], samples), common));
  };
  if (forced) return cellsOf(forced);

  const costOf = (cells: readonly Cell[]): number => {
    const compared = cells.reduce((sum, cell) => sum + (cell.sources ? 0 : cell.samples.length), 0);
    return cells.length * SLICE_COST_ROWS + (rowCount * compared) / samples.length;
  };
  const schemes: Scheme[] = ['pairs', 'peaks', bestWordLength(common, samples, rowCount)];
  return schemes
    .map(cellsOf)
    .reduce((best, cells) => (costOf(cells) < costOf(best) ? cells : best));
}

/** The length of words that costs least, by an estimate: making the cells of each would take too long. */
function bestWordLength(
  common: readonly string[],
  samples: readonly string[],
  rowCount: number,
): number {
  let [best, leastCost] = [1, Infinity];
  for (let length = 2; length < SAMPLE_LENGTH; length++) {
    const cutCount = wordCuts(common, samples, length).length;
    if (cutCount > MAX_CUTS) break;
    const cost = cutCount * KEPT_SHARE * SLICE_COST_ROWS + (rowCount * COMPARED_PER_WORD) / length;
    if (cost < leastCost) [best, leastCost] = [length, cost];
  }
  return best;
}

/** The cells between `cuts`, all compared. */
export function cellsAt(cuts: readonly string[], samples: readonly string[]): Cell[] {
  const starts = [...new Set(['', ...cuts])].sort();
  const ends = [...starts.slice(1).map((start) => countBelow(samples, start)), samples.length];
  return starts.map((start, index) => ({
    start,
    samples: samples.slice(ends[index - 1] ?? 0, ends[index]),
  }));
}

/** The cells that a cell could be induced from: those between its two bounds, less their first symbol. */
function sourcesOf(starts: readonly string[], index: number): [number, number] {
  const [start, next = ''] = starts.slice(index, index + 2);
  const end = next[0] === start[0] ? countBelow(starts, next.slice(1)) : starts.length;
  return [countBelow(starts, start.slice(1)), end];
}

/** Gives sources to the cells that `isInduced` picks. */
function induce(cells: readonly Cell[], isInduced: (start: string) => boolean): Cell[] {
  const starts = cells.map(({ start }) => start);
  return cells.map(({ start, samples }, index) =>
    isInduced(start) ? { start, samples, sources: sourcesOf(starts, index) } : { start, samples },
  );
}

/** eGSA's rule: suffixes whose second symbol is smaller than their first are induced, and the rest compared. */
function pairCells(symbols: readonly string[], samples: readonly string[]): Cell[] {
  const cells = cellsAt([...symbols, ...symbols.map((symbol) => symbol + symbol)], samples);
  return induce(cells, (start) => start.length === 1);
}

/**
 * Induces every cell that starts with a common symbol, but for a light set that breaks all cycles. A
 * cell that eGSA's rule induces has an infinite weight, and so is never in that set.
 */
function chainedCells(allCompared: readonly Cell[], common: readonly string[]): Cell[] {
  const cells = induce(allCompared, (start) => common.includes(start[0]));
  const compared = breakCycles(
    cells.map(({ sources = [0, 0], samples }, index) => ({
      needs: range(...sources),
      weight: isFalling(cells, index) ? Infinity : samples.length + 1,
    })),
  );
  return cells.map((cell, index) => (compared.has(index) ? allCompared[index] : cell));
}

/**
 * Joins neighbours that start with the same symbol and are made in the same way, since every cell
 * costs a slice. A cut stays if the sources of an induced cell begin or end there, and keeping one may
 * keep a shorter one in turn. A cell that needs one of two joined cells thus needed both already, so
 * joining makes no cycle and lengthens no chain.
 */
function joinCells(cells: readonly Cell[]): Cell[] {
  const induced = new Set(cells.filter(({ sources }) => sources).map(({ start }) => start));
  const kindOf = (index: number): string =>
    [cells[index].start[0], !cells[index].sources, isFalling(cells, index)].join();
  const starts = cells.map(({ start }) => start);
  const kept = new Set(starts.filter((_, at) => at === 0 || kindOf(at) !== kindOf(at - 1)));
  for (const cut of kept) {
    const before = starts[countBelow(starts, cut) - 1];
    if (induced.has(cut) || induced.has(before)) kept.add(cut.slice(1));
  }
  const samples = cells.flatMap((cell) => cell.samples);
  return induce(cellsAt([...kept], samples), (start) => induced.has(start));
}
