/** What the scan's kernel shares with the TypeScript that calls it. */

/** What a scan stops at: LCP intervals of four kinds, or the row of each whole sequence in one. */
export enum Target {
  Intervals,
  Maximal,
  Supermaximal,
  /** Left-maximal, with no color twice. */
  Unique,
  Sequences,
}

/** A finding is what a scan has stopped at. These are its fields, each a double. */
export enum Field {
  Lcp,
  FirstRow,
  EndRow,
  ParentLcp,
  Colors,
  IsLeftMaximal,
  /** The interval's first occurrence in the text. */
  Sequence,
  Offset,
  /** The occurrence whose mirror image comes first in the text. */
  MirrorSequence,
  MirrorOffset,
  FirstBoundary,
  EndBoundary,
  BwtRunCount,
  /** How many intervals are open. */
  Height,
}

export const FIELD_COUNT = Field.Height + 1;

/** The filter of windows that are near a wildcard has 2 to this power of bits. */
export const MARK_BITS = 20;

/** The kernel's loads reach up to this far past a piece of the text. */
export const TEXT_PADDING_BYTES = 16;

/** Stands for this size of a k-mer group, and every larger one. */
export const MAX_GROUP_SIZE = 0xffffffff;

/** How a k-mer stands at its place on the forward strand. A palindrome is its own reverse complement. */
export enum Orientation {
  Forward,
  Reverse,
  Palindrome,
}
