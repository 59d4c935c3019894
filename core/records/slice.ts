import { range } from '../range.js';

/**
 * A slice is a range of rows, cut by leading symbols: the suffixes from its `start` up to the next
 * slice's. All its suffixes have the same first symbol.
 */
export interface Slice {
  /**
   * The least string in the slice, a character a byte, or a place in a homopolymer (homopolymer.ts).
   * Empty for the terminators' slice.
   */
  start: string;
  /** The range of slices that induce its rows. Absent if its rows are compared. */
  sources?: [number, number];
  /** Its place in the order in which slices are written. A slice comes after its sources. */
  turn: number;
  /** Slices of consecutive turns form a *band*, whose records share files and are deleted together. */
  band: number;
  /** Its share of the rows, going by a sample. */
  share: number;
}

/** No slice's `start` is longer. */
export const MAX_START_LENGTH = 320;

export function slicesInTurn(slices: readonly Slice[]): number[] {
  return range(0, slices.length).sort((left, right) => slices[left].turn - slices[right].turn);
}

/** A band's slices, in the order of their rows, which is also their order in its files. */
export function slicesOfBand(slices: readonly Slice[], band: number): number[] {
  return range(0, slices.length).filter((index) => slices[index].band === band);
}

/** The slices whose rows are compared, in the order of their rows and of the files of keys. */
export function comparedSlices(slices: readonly Slice[]): number[] {
  return range(0, slices.length).filter((index) => !slices[index].sources);
}

export function comparedShare(slices: readonly Slice[]): number {
  return comparedSlices(slices).reduce((sum, index) => sum + slices[index].share, 0);
}

/**
 * Whether all suffixes of a range have a smaller second symbol than first: eGSA's rule induces
 * those.
 */
export function isFalling(ranges: readonly { start: string }[], index: number): boolean {
  const next = ranges.at(index + 1);
  return next !== undefined && next.start <= ranges[index].start.charAt(0).repeat(2);
}
