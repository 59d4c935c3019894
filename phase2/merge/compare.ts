/** Merges a group's slices in the tournament, by their keys alone. It never reads the text. */
import type { FileDigest } from '../../core/files/checksum.js';
import { writeTies, type TieOutput } from '../ties/tie-file.js';
import type { Workspace } from '../workspace/workspace.js';
import { openKeys, playSlice } from './play.js';

/** `keyPaths` has each sort task's file of keys. Returns the digest of the ties. */
export function compare(
  workspace: Workspace,
  keyPaths: readonly string[],
  output: TieOutput,
): FileDigest {
  const { kernel, setup, counters } = workspace;
  const { runCount, prefixLength, lcpComparison } = setup;
  const comparedBefore = counters.symbolsCompared;

  return writeTies(workspace, output, (tieWriter) => {
    const keys = openKeys(workspace, keyPaths);
    const address = kernel.createTournament(
      runCount,
      keys.address,
      prefixLength,
      lcpComparison,
      tieWriter,
    );
    const tournament = { address, fill: kernel.fillTree, play: kernel.playRows };

    return function mergeSlice(slice) {
      playSlice(workspace, keys, tournament, slice);
      counters.symbolsCompared = comparedBefore + kernel.prefixSymbolsCompared(address);
    };
  });
}
