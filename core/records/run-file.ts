/**
 * A run file holds, for some consecutive partitions, the identities of one band or the keys of all
 * compared slices. First come the records, a *section* for each run and slice. Then comes a
 * directory of doubles: a header for each run, and for each slice an entry for each run.
 * `core/kernels/record.ts` has the layout of a record.
 */
import type { FileWriter } from '../files/file-writer.js';
import type { File } from '../files/files.js';
import type { Readers } from '../spill/streams.js';

const PARTITION_FIELDS = [
  /** Its first position in the text. */
  'start',
  'length',
  /** The sequence that it starts in, and how far into it. */
  'firstSequence',
  'firstOffset',
] as const;

const HEADER_FIELDS = [...PARTITION_FIELDS, 'offsetBits', 'sequenceBits'] as const;

const SECTION_FIELDS = [
  'byteOffset',
  'byteCount',
  'rowCount',
  /** The run's rows in earlier slices. */
  'rowsBefore',
  /** How much of the slice's `start` the run's last row before it, and its next row, share. */
  'lcpBelow',
  'lcpAbove',
] as const;

export type Partition = Record<(typeof PARTITION_FIELDS)[number], number>;
export type RunHeader = Record<(typeof HEADER_FIELDS)[number], number>;
export type Section = Record<(typeof SECTION_FIELDS)[number], number>;

/** The arguments of `setKeyLayout`. */
export interface KeyLayout {
  positionBits: number;
  /** The symbols of a PRE. 0 turns prefix assembly off. */
  prefixLength: number;
}

export function directoryBytes(runCount: number, sliceCount: number): number {
  return 8 * runCount * (HEADER_FIELDS.length + sliceCount * SECTION_FIELDS.length);
}

function sectionIndex(runCount: number, slice: number, run: number): number {
  return runCount * HEADER_FIELDS.length + (slice * runCount + run) * SECTION_FIELDS.length;
}

/** Collects a file's directory while its records are written. Slices count within the file. */
export class RunDirectory {
  private readonly values: Float64Array;

  constructor(
    readonly runCount: number,
    sliceCount: number,
  ) {
    this.values = new Float64Array(directoryBytes(runCount, sliceCount) / 8);
  }

  setHeader(run: number, header: RunHeader): void {
    const values = HEADER_FIELDS.map((field) => header[field]);
    this.values.set(values, run * HEADER_FIELDS.length);
  }

  setSection(run: number, slice: number, section: Section): void {
    const values = SECTION_FIELDS.map((field) => section[field]);
    this.values.set(values, sectionIndex(this.runCount, slice, run));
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

/** Each run of a file, with its section for one of the file's `sliceCount` slices. */
export function readSections(
  file: File,
  runCount: number,
  sliceCount: number,
  slice: number,
): [RunHeader, Section][] {
  const start = file.size - directoryBytes(runCount, sliceCount);
  const sections = readTable(
    file,
    start + 8 * sectionIndex(runCount, slice, 0),
    SECTION_FIELDS,
    runCount,
  );
  const headers = [...readTable(file, start, HEADER_FIELDS, runCount)];
  return headers.map((header) => [header, sections.next().value as Section]);
}

/** Points each run's stream at its section for the slice `index`. `slices` are those in their files. */
export function* openSections(
  runs: Readers,
  runsPerFile: number,
  slices: readonly number[],
  index: number,
): Generator<{ run: number; header: RunHeader; section: Section }> {
  const slot = slices.indexOf(index);
  for (let run = 0, file = 0; run < runs.count; file++) {
    const count = Math.min(runsPerFile, runs.count - run);
    const found = runs.files.use(file, (open) => readSections(open, count, slices.length, slot));
    for (const [header, section] of found) {
      runs.open(run, file, [section.byteOffset, section.byteCount]);
      yield { run, header, section };
      run++;
    }
  }
}
