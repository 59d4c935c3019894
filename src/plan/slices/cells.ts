/**
 * Chooses which rows are induced. The suffixes from βa up to βb are, in order, those from a up to b
 * whose BWT symbol is β. So if the rows are cut into *cells* at a set of strings that holds u
 * whenever it holds βu (cuts.ts), each cell can be induced from whole cells, its *sources*. Only
 * enough cells to break every cycle have to be compared.
 */
import { range } from '../../../core/range.js';
import { isFalling } from '../../../core/records/slice.js';
import { commonSymbols, peakCuts, wordCuts, type Scheme } from './cuts.js';
import { breakCycles } from './cycles.js';
import { SAMPLE_LENGTH, countBelow } from './samples.js';

export interface Cell {
  start: string;
  /** The samples that lie in it. */
  samples: readonly string[];
  /** The cells from the first up to the second. Absent if it is compared. */
  sources?: [number, number];
}

/** A slice's files and checkpoint take about as long as comparing this many rows, not inducing them. */
const SLICE_COST_ROWS = 40_000;

/** More cuts would take long to plan, and make long chains. Each link is a stage on a cluster. */
const MAX_CUTS = 1100;
/** Words leave about this share of their cuts, and this over their length of the rows compared. */
const KEPT_SHARE = 1 / 4;
const COMPARED_PER_WORD = 1.1;

/** The cells of `forced`, or of the scheme that is quickest for so many rows. */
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

/** By an estimate, since working out the cells of each length would take too long. */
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

/** The cells that a cell could be induced from. */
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

function pairCells(symbols: readonly string[], samples: readonly string[]): Cell[] {
  const cells = cellsAt([...symbols, ...symbols.map((symbol) => symbol + symbol)], samples);
  return induce(cells, (start) => start.length === 1);
}

/** Induces all that eGSA's rule does in the common buckets, and as much more as can be. */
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
 * Drops each cut between two cells of one kind, unless an induced cell's sources begin or end there.
 * Whatever needs one of two such cells needs both, so no cycle comes of it and no chain grows.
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
