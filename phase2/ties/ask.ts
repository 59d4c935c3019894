/** The first step of a round: writes the requests of a group's ties, in a bucket for each tile. */
import { writeBuckets } from '../../core/spill/bucket-file.js';
import type { FileDigest } from '../../core/files/checksum.js';
import { SLICE_ENDED } from '../workspace/kernels/constants.js';
import { CALL_ROWS, type Workspace } from '../workspace/workspace.js';
import { hasTies, readTies, type TieFile } from './tie-file.js';
import { countTiles, requestBytes } from '../workspace/tiles.js';

/**
 * It reads the ties back from their file, since a tie's pivot is known only once all its members
 * are.
 */
export function ask(
  workspace: Workspace,
  { group, round, tiesPath }: TieFile,
  requestsPath: string,
): FileDigest {
  const { kernel, counters } = workspace;
  const { tiling, groups } = workspace.setup.rounds;
  const bytesEach = requestBytes(tiling);
  return workspace.step(() =>
    writeBuckets(requestsPath, workspace.fileBuffer(), (file) => {
      if (!hasTies(tiesPath)) return;
      const writeChunk = (tile: number, bytes: Uint8Array): void => {
        file.append(tile, bytes);
        counters.requests += bytes.length / bytesEach;
      };
      const requests = workspace.writers(countTiles(tiling), writeChunk, tiling.chunkBytes);
      const reader = readTies(workspace, tiesPath, requests.address);

      let slicesLeft = groups[group].length;
      while (slicesLeft > 0) {
        workspace.warm(requests, bytesEach * CALL_ROWS);
        if (kernel.askTies(reader, CALL_ROWS) === SLICE_ENDED) slicesLeft--;
      }
      requests.flush();
      counters.rounds = round + 1;
    }),
  );
}
