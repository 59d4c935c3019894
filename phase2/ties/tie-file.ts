/**
 * The files that the tournament or a round leaves for a group. `kernels/tie-writer.ts` has their
 * records. The file of ties has two buckets: the ties, and their members. A file of orders has a
 * bucket for each of its rounds and, within that, each slice.
 */
import { countBuckets, writeBuckets } from '../../core/spill/bucket-file.js';
import type { FileDigest } from '../../core/files/checksum.js';
import { withFile } from '../../core/files/files.js';
import type { Workspace } from '../workspace/workspace.js';

const STREAM_COUNT = 2;
/** The most of the free memory that the two streams take when they are read. */
const READING_SHARE = 0.25;

export interface TieFile {
  group: number;
  /** The round that left these ties, or 0 for the tournament. */
  round: number;
  tiesPath: string;
}

/** Where the tournament or a round leaves a group's rows. */
export interface TieOutput extends TieFile {
  writeOrder(slice: number, bytes: Uint8Array): void;
}

/** `round` counts from the first that the file has. */
export function orderBucket(sliceCount: number, round: number, slice: number): number {
  return round * sliceCount + slice;
}

/**
 * Runs a step that orders the slices of a group, and returns the digest of the ties that remain.
 * `prepare` gets the kernel's `TieWriter`, and returns the function that gives it a slice's rows.
 */
export function writeTies(
  workspace: Workspace,
  { group, round, tiesPath, writeOrder }: TieOutput,
  prepare: (tieWriter: number) => (slice: number) => void,
): FileDigest {
  const { kernel, setup, tiles, counters } = workspace;
  return workspace.step(() =>
    writeBuckets(tiesPath, workspace.fileBuffer(), (file) => {
      let currentSlice = 0;
      const order = workspace.writers(1, (_, bytes) => writeOrder(currentSlice, bytes));
      const streams = workspace.writers(STREAM_COUNT, (index, bytes) => file.append(index, bytes));
      const tieWriter = kernel.createTieWriter(order.address, streams.address, tiles, round);
      const orderSlice = prepare(tieWriter);

      for (const slice of setup.rounds.groups[group]) {
        currentSlice = slice;
        orderSlice(slice);
        kernel.endSlice(tieWriter);
        order.flush();
      }
      streams.flush();
      counters.ties += kernel.tieCount(tieWriter);
    }),
  );
}

/** The first bucket always has the marks that end the slices. The second is empty without a tie. */
export function hasTies(path: string): boolean {
  return withFile(path, 'r', countBuckets) === STREAM_COUNT;
}

/** Returns the kernel's `TieReader` for a file. `byTile` is the streams of requests, or of answers. */
export function readTies(workspace: Workspace, path: string, byTile: number): number {
  const files = workspace.open([path]);
  const streams = workspace.readers(STREAM_COUNT, files, READING_SHARE);
  const chunksOf = workspace.findChunks(files, 0, 0, STREAM_COUNT);
  for (let index = 0; index < STREAM_COUNT; index++) streams.open(index, 0, chunksOf(index));
  return workspace.kernel.createTieReader(streams.address, workspace.tiles, byTile);
}
