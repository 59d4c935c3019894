/**
 * A run file holds one band of the runs of some consecutive partitions. First come the records, a
 * *segment* for each run and slice. Then comes a directory of doubles: a header for each run, and
 * for each slice an entry for each run. `core/kernels/record.ts` has the layout of a record.
 */
import type { FileWriter } from './file-writer.js';
import type { File } from './files.js';

const PARTITION_FIELDS = [
  /** Its first position in the text. */
  'start',
  'length',
  /** The sequence that it starts in, and how far into it. */
  'firstSequence',
  'firstOffset',
] as const;

const LAYOUT_FIELDS = [
  'offsetBits',
  'sequenceBits',
  'startBits',
  'lcpBits',
  'prefixLength',
] as const;

const HEADER_FIELDS = [...PARTITION_FIELDS, ...LAYOUT_FIELDS];

const SEGMENT_FIELDS = [
  'byteOffset',
  'rowCount',
  /** The run's rows in earlier slices. */
  'rowsBefore',
  /** How much of the slice's `start` the run's last row before it, and its next row, share. */
  'lcpBelow',
  'lcpAbove',
] as const;

export type Partition = Record<(typeof PARTITION_FIELDS)[number], number>;
export type RecordLayout = Record<(typeof LAYOUT_FIELDS)[number], number>;
export type RunHeader = Partition & RecordLayout;
export type Segment = Record<(typeof SEGMENT_FIELDS)[number], number>;

/** The longest PRE, in symbols. */
export const MAX_PREFIX_LENGTH = 64;

/** The bits of PRE that a key of the merge holds. More is kept at hand, but slower to compare. */
export const KEY_BITS = 32;

/** The most bits of PRE that are written and read in one step. */
export const WORD_BITS = 56;

export interface PrefixChoice {
  /** The length of PRE. 0 turns prefix assembly off. Absent: chosen for each run. */
  prefixLength?: number;
  /** The most that a chosen one takes. */
  prefixBits: number;
}

export function directoryBytes(runCount: number, sliceCount: number): number {
  return 8 * runCount * (HEADER_FIELDS.length + sliceCount * SEGMENT_FIELDS.length);
}

function segmentIndex(runCount: number, slice: number, run: number): number {
  return runCount * HEADER_FIELDS.length + (slice * runCount + run) * SEGMENT_FIELDS.length;
}

/** Collects a file's directory while its records are written. Slices count within the band. */
export class RunDirectory {
  private readonly values: Float64Array;

  constructor(
    private readonly runCount: number,
    sliceCount: number,
  ) {
    this.values = new Float64Array(directoryBytes(runCount, sliceCount) / 8);
  }

  setHeader(run: number, header: RunHeader): void {
    const values = HEADER_FIELDS.map((field) => header[field]);
    this.values.set(values, run * HEADER_FIELDS.length);
  }

  setSegment(run: number, slice: number, segment: Segment): void {
    const values = SEGMENT_FIELDS.map((field) => segment[field]);
    this.values.set(values, segmentIndex(this.runCount, slice, run));
  }

  appendTo(writer: FileWriter): void {
    writer.append(new Uint8Array(this.values.buffer));
  }
}

function* readTable<Field extends string>(
  file: File,
  position: number,
  fields: readonly Field[],
  count: number,
): Generator<Record<Field, number>, void> {
  const values = new Float64Array(count * fields.length);
  file.read(new Uint8Array(values.buffer), position);
  for (let at = 0; at < values.length;) {
    const entry = {} as Record<Field, number>;
    for (const field of fields) entry[field] = values[at++];
    yield entry;
  }
}

/** Each run of a file, with its segment for one of the band's `sliceCount` slices. */
export function* readSegments(
  file: File,
  runCount: number,
  sliceCount: number,
  slice: number,
): Generator<[RunHeader, Segment]> {
  const start = file.size - directoryBytes(runCount, sliceCount);
  const headers = readTable(file, start, HEADER_FIELDS, runCount);
  const position = start + 8 * segmentIndex(runCount, slice, 0);
  for (const segment of readTable(file, position, SEGMENT_FIELDS, runCount)) {
    yield [headers.next().value as RunHeader, segment];
  }
}
