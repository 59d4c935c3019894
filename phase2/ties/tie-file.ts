/** The file of a group's ties. Its two buckets are the streams of `kernels/tie-writer.ts`. */
import { countBuckets, writeBuckets } from '../../core/spill/bucket-file.js';
import type { FileDigest } from '../../core/files/checksum.js';
import { withFile } from '../../core/files/files.js';
import type { Workspace } from '../workspace.js';

const STREAM_COUNT = 2;

/** Where the tournament, as round 0, or a round leaves a group's rows. */
export interface TieOutput {
  group: number;
  round: number;
  tiesPath: string;
  writeOrder(slice: number, bytes: Uint8Array): void;
}

/** Runs a step. `start` gets the kernel's `TieWriter`, and returns how to feed it a slice. */
export function writeTies(
  workspace: Workspace,
  { group, round, tiesPath, writeOrder }: TieOutput,
  start: (tieWriter: number) => (slice: number) => void,
): FileDigest {
  const { kernel, setup } = workspace;
  return workspace.step(() =>
    writeBuckets(tiesPath, workspace.fileBuffer(), (file) => {
      let [slice, tieCount] = [0, 0];
      const order = workspace.writers(1, (_, bytes) => writeOrder(slice, bytes));
      const streams = workspace.writers(STREAM_COUNT, (index, bytes) => file.append(index, bytes));
      const writer = kernel.createTieWriter(order.address, streams.address, workspace.tiles, round);
      const feed = start(writer);
      for (slice of setup.rounds.groups[group]) {
        feed(slice);
        tieCount = kernel.endSlice(writer);
        order.flush();
      }
      streams.flush();
      workspace.counters.ties += tieCount;
    }),
  );
}

export function hasTies(path: string): boolean {
  return withFile(path, 'r', countBuckets) === STREAM_COUNT;
}

/** Returns the kernel's `TieReader` for a file. `byTile` is a table of streams. */
export function readTies(workspace: Workspace, path: string, byTile: number): number {
  const files = workspace.open([path]);
  const streams = workspace.readers(STREAM_COUNT, files, 0.25);
  const chunksOf = workspace.findChunks(files, 0, 0, STREAM_COUNT);
  for (let index = 0; index < STREAM_COUNT; index++) streams.open(index, 0, chunksOf(index));
  return workspace.kernel.createTieReader(streams.address, workspace.tiles, byTile);
}
