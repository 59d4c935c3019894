/**
 * Chooses which rows are induced. The suffixes from βa up to βb are, in order, those from a up to b
 * whose BWT symbol is β. So if the rows are cut into *cells* at a set of strings that holds u
 * whenever it holds βu, each cell can be induced from whole cells, its *sources*. Only enough cells
 * to break every cycle have to be compared.
 *
 * eGSA's rule is the smallest such scheme. Finer ones compare fewer rows, in more slices:
 *
 *   scheme   cuts                                  compared share of uniform DNA, and of protein
 *   pairs    β and ββ                              63%   53%
 *   peaks    also where βγδ stops rising           38%   34%
 *   words    every string of four common symbols   29%
 */
import { range } from '../../../core/range.js';
import { isFalling } from '../../../core/slice.js';
import { breakCycles } from './cycles.js';
import { countBelow } from './samples.js';

export const SCHEMES = ['pairs', 'peaks', 'words'] as const;

export type Scheme = (typeof SCHEMES)[number];

export interface Cell {
  start: string;
  /** The samples that lie in it. */
  samples: readonly string[];
  /** The cells from the first up to the second. Absent if it is compared. */
  sources?: [number, number];
}

/** A slice's files and checkpoint take about as long as comparing this many rows, not inducing them. */
const SLICE_COST_ROWS = 55_000;

/** No scheme gets more cells. It would take long to plan, and its slices' starts would grow long. */
const MAX_CELLS = 1024;
const WORD_LENGTH = 4;

/** A symbol is *common* if it begins this share of the samples. A run of it counts once. */
const COMMON_SHARE = 1 / 200;

/** The cells of `forced`, or of the scheme that is quickest for so many rows. */
export function inducingCells(
  symbols: readonly string[],
  samples: readonly string[],
  rowCount: number,
  forced?: Scheme,
): Cell[] {
  const costOf = (cells: readonly Cell[]): number =>
    cells.reduce(
      (sum, cell) =>
        sum +
        SLICE_COST_ROWS +
        (cell.sources ? 0 : (rowCount * cell.samples.length) / samples.length),
      0,
    );
  const common = symbols.filter(
    (symbol) =>
      samples.filter((sample) => sample[0] === symbol && sample[1] !== symbol).length >
      COMMON_SHARE * samples.length,
  );
  const cutsOf = { pairs: undefined, peaks: peakCuts, words: wordCuts };

  let best = pairCells(symbols, samples);
  for (const scheme of forced ? [forced] : SCHEMES) {
    const cuts = cutsOf[scheme]?.(common);
    if (!cuts || cuts.length > MAX_CELLS) continue;
    // No scheme compares less than a quarter, so most need not be worked out.
    if (!forced && cuts.length * SLICE_COST_ROWS + rowCount / 4 >= costOf(best)) continue;
    const cells = chainedCells(cellsAt([...symbols, ...cuts], samples), common);
    if (forced || costOf(cells) < costOf(best)) best = cells;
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

function pairCells(symbols: readonly string[], samples: readonly string[]): Cell[] {
  const cells = cellsAt([...symbols, ...symbols.map((symbol) => symbol + symbol)], samples);
  const starts = cells.map(({ start }) => start);
  return cells.map((cell, index) =>
    cell.start.length === 1 ? { ...cell, sources: sourcesOf(starts, index) } : cell,
  );
}

/** Parts βγδ with β < γ < δ from those with β < γ ≥ δ, and likewise after ββ. */
function peakCuts(common: readonly string[]): string[] {
  return common.flatMap((first, firstAt) => [
    first.repeat(3),
    ...common
      .slice(firstAt)
      .flatMap((second, distance) => [
        first + second,
        first + second + (common[firstAt + distance + 1] ?? ''),
      ]),
  ]);
}

/** A word's trailing least symbols are left off: they would only cut off a few ends of sequences. */
function wordCuts(common: readonly string[]): string[] | undefined {
  if (common.length ** WORD_LENGTH > MAX_CELLS) return undefined;
  let stems = [...common];
  const cuts = [];
  for (let length = 2; length <= WORD_LENGTH; length++) {
    stems = stems.flatMap((stem) => common.map((symbol) => stem + symbol));
    cuts.push(...stems.filter((word) => !word.endsWith(common[0])));
  }
  return cuts;
}

/** Induces all that eGSA's rule does in the common buckets, and as much more as can be. */
function chainedCells(cells: readonly Cell[], common: readonly string[]): Cell[] {
  const starts = cells.map(({ start }) => start);
  const options = cells.map(({ start }, index) =>
    common.includes(start[0]) ? sourcesOf(starts, index) : undefined,
  );
  const compared = breakCycles(
    options.map(([first, end] = [0, 0], index) => ({
      needs: range(first, end),
      weight: isFalling(cells, index) ? Infinity : cells[index].samples.length + 1,
    })),
  );
  return cells.map((cell, index) =>
    compared.has(index) ? cell : { ...cell, sources: options[index] },
  );
}
