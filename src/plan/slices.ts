/** Cuts the cells into slices of about equal size, and puts those in the order of their making. */
import { range } from '../../core/range.js';
import { MAX_START_LENGTH, slicesInTurn, type Slice } from '../../core/records/slice.js';
import type { Alphabet } from '../../core/text/alphabet.js';
import { spelledLength } from '../../core/text/homopolymer.js';
import { MAX_BANDS } from '../../phase1/run-builder.js';
import { MAX_WEIGHING_SAMPLES, ROWS_PER_SAMPLE, SAMPLES_PER_SLICE } from './constants.js';
import { cellsAt, inducingCells, type Cell } from './cells.js';
import type { Scheme } from './cuts.js';
import { countBelow } from './samples.js';

export interface SliceRequest {
  alphabet: Alphabet;
  rowCount: number;
  /** How many are wanted. A slice lies within one cell, so many cells make for more. */
  sliceCount: number;
  induction: boolean;
  /** Default: the one that is estimated to be quickest. */
  scheme?: Scheme;
  /** The first symbols of `count` evenly spread suffixes of the text, sorted. */
  sample: (count: number) => string[];
}

export function leastSampleCount(rowCount: number): number {
  const weighingCount = Math.min(MAX_WEIGHING_SAMPLES, Math.floor(rowCount / ROWS_PER_SAMPLE));
  return Math.max(SAMPLES_PER_SLICE, weighingCount);
}

export function planSlices(request: SliceRequest): Slice[] {
  const { alphabet, rowCount, sliceCount } = request;
  const samples = request.sample(
    Math.max(SAMPLES_PER_SLICE * sliceCount, leastSampleCount(rowCount)),
  );
  const symbols = [...alphabet.symbols.slice(1)].map((byte) => String.fromCharCode(byte));
  const cells = request.induction
    ? inducingCells(symbols, samples, rowCount, request.scheme)
    : cellsAt(symbols, samples);

  const order = sourcesFirst(cells);
  const startsByCell: string[][] = [];
  for (const index of order) {
    const cell = cells[index];
    const sourceStarts =
      cell.sources &&
      startsByCell
        .slice(...cell.sources)
        .flat()
        .filter(isPlain);
    startsByCell[index] = cutCell(cell, samples.length / sliceCount, sourceStarts);
  }
  const starts = startsByCell.flat();
  const indexOf = (start?: string): number =>
    start === undefined ? starts.length : countBelow(starts, start);

  const slices: Slice[] = [];
  let turn = 0;
  for (const index of order) {
    const { sources } = cells[index];
    startsByCell[index].forEach((start, at, own) => {
      const slice: Slice = { start, turn: turn++, band: 0, share: 0 };
      if (sources) {
        const end = own.at(at + 1)?.slice(1) ?? cells.at(sources[1])?.start;
        slice.sources = [indexOf(start.slice(1)), indexOf(end)];
      }
      slices[indexOf(start)] = slice;
    });
  }
  cellsAt(starts, samples).forEach((piece, index) => {
    slices[index].share = piece.samples.length / samples.length;
  });
  assignBands(slices, Math.min(MAX_BANDS, Math.ceil(sliceCount / 2)));
  return slices;
}

/**
 * Orders the cells so that each comes soon after its sources, whose queues can then be deleted. The
 * longest chains start first.
 */
function sourcesFirst(cells: readonly Cell[]): number[] {
  const sourcesOf = (index: number): number[] => range(...(cells[index].sources ?? [0, 0]));
  const depths: number[] = [];
  const depthOf = (index: number): number =>
    (depths[index] ??= 1 + Math.max(0, ...sourcesOf(index).map(depthOf)));
  const order = new Set<number>();
  const visit = (index: number): void => {
    if (order.has(index)) return;
    sourcesOf(index).forEach(visit);
    order.add(index);
  };
  range(0, cells.length)
    .sort((left, right) => depthOf(right) - depthOf(left))
    .forEach(visit);
  return [...order];
}

/** An induced slice's start is a symbol followed by a source's start. A place in a homopolymer won't do. */
function isPlain(start: string): boolean {
  return spelledLength(start) === undefined;
}

/**
 * The starts of a cell's slices. An induced slice must have whole slices as its sources, so an induced
 * cell is cut only at its first symbol followed by one of `sourceStarts`.
 */
function cutCell(
  { start, samples }: Cell,
  samplesPerSlice: number,
  sourceStarts?: readonly string[],
): string[] {
  const count = Math.max(1, Math.round(samples.length / samplesPerSlice));
  const cuts = range(1, count).map((at) => {
    const wanted = samples[Math.floor((at * samples.length) / count)];
    if (!sourceStarts) return wanted;
    return start[0] + sourceStarts[countBelow(sourceStarts, `${wanted.slice(1)}\0`) - 1];
  });
  return [...new Set([start, ...cuts.filter(({ length }) => length <= MAX_START_LENGTH)])];
}

/** Gives the bands about equal shares of the rows, and numbers them without gaps. */
function assignBands(slices: Slice[], bandCount: number): void {
  let [band, doneShare] = [0, 0];
  for (const index of slicesInTurn(slices)) {
    if (doneShare * bandCount >= band + 1 && band + 1 < bandCount) band++;
    slices[index].band = band;
    doneShare += slices[index].share;
  }
}
