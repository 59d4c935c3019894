/** What the kernels of k-mers share with the TypeScript that calls them. */

export const MAX_MISMATCHES = 2;

/** How far a kernel has come with a bucket. */
export enum Reading {
  Paused,
  Ended,
  /** The bucket has more distinct k-mers than the table has room for. */
  Overflowed,
}
