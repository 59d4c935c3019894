/** Merges a group's slices in the tournament, by their keys alone. It never reads the text. */
import type { FileDigest } from '../../core/files/checksum.js';
import { openSections } from '../../core/records/run-file.js';
import { KIB } from '../../core/sizes.js';
import { comparedSlices } from '../../core/records/slice.js';
import { RUN_BYTES } from '../workspace/kernels/constants.js';
import { writeTies, type TieOutput } from '../ties/tie-file.js';
import { CALL_ROWS, type Workspace } from '../workspace/workspace.js';

/** The usual size of a key on disk. It only tells how much to prefetch. */
const TYPICAL_KEY_BYTES = 12;

/** `keyPaths` has each sort task's file of keys. Returns the digest of the ties. */
export function compare(
  workspace: Workspace,
  keyPaths: readonly string[],
  output: TieOutput,
): FileDigest {
  const { kernel, setup, counters } = workspace;
  const { runCount, runsPerFile, prefixLength, lcpComparison } = setup;
  const compared = comparedSlices(setup.slices);

  return writeTies(workspace, output, (tieWriter) => {
    // The runs' buffers may take all the memory that the tournament does not need.
    const tournamentBytes = runCount * RUN_BYTES + KIB;
    const keys = workspace.readers(runCount, workspace.open(keyPaths), 1, tournamentBytes);
    const tournament = kernel.createTournament(
      runCount,
      keys.address,
      prefixLength,
      lcpComparison,
      tieWriter,
    );

    return function mergeSlice(slice) {
      for (const { run, section } of openSections(keys, runsPerFile, compared, slice)) {
        kernel.openRun(tournament, run, section.rowCount);
      }
      kernel.fillTree(tournament);
      while (kernel.hasRows(tournament)) {
        counters.comparisons += kernel.playRows(tournament, CALL_ROWS);
        workspace.warm(keys, TYPICAL_KEY_BYTES * CALL_ROWS);
      }
      counters.symbolsCompared = kernel.prefixSymbolsCompared(tournament);
    };
  });
}
