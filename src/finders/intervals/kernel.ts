/** What `kernels/intervals.kernel.ts` exports, and the constants that both sides share. */

export enum Target {
  Intervals,
  Maximal,
  Supermaximal,
  Sequences,
}

/** The fields of a finding, each a double. */
export enum Field {
  Lcp,
  FirstRow,
  EndRow,
  ParentLcp,
  Groups,
  IsLeftMaximal,
  /** The interval's first occurrence in the text. */
  Sequence,
  Offset,
  /** The occurrence whose mirror image comes first in the text. */
  MirrorSequence,
  MirrorOffset,
  FirstBoundary,
  EndBoundary,
  LeftRunCount,
  Height,
}

export const FINDING_BYTES = 8 * (Field.Height + 1);
export const INTERVAL_BYTES = 48;
export const WILDCARD_RUN_BYTES = 16;
export const MARK_BYTES = 2 ** 20 / 8;
export const VISIT_BYTES = 16;

/** The kernel's loads run up to this far past the rows or the text. */
export const PADDING_BYTES = 16;

export interface Kernel {
  setWidths(sequence: number, offset: number, lcp: number): void;
  setMatchable(table: number, bits: number): void;
  startRuns(list: number, directory: number, entryCount: number, shift: number): void;
  startMarks(bits: number, windowShift: number): void;
  listRuns(text: number, byteCount: number): void;
  distanceToWildcard(sequence: number, offset: number): number;
  startGroups(table: number, slotCount: number, overflow: number, strands: number): void;
  groupByFile(starts: number, count: number): void;
  startStack(innermost: number, others: number): void;
  startScan(finding: number, offsetBits: number): void;
  startLeftSymbols(symbolRows: number): void;
  setFilter(target: Target, least: number, most: number, groups: number, counts: boolean): void;
  setMinLength(length: number): void;
  listChildren(boundaries: number, leftRuns: number): void;
  rewind(): void;
  flatten(rows: number, rowCount: number, chunkRows: number): void;
  feed(rows: number, rowCount: number, firstRow: number): void;
  advance(): number;
  advanceToOpening(): number;
}
