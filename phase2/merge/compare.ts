/** Merges a group's slices by their keys alone, in the tournament. */
import type { FileDigest } from '../../core/files/checksum.js';
import { openSections } from '../../core/records/run-file.js';
import { KIB } from '../../core/sizes.js';
import { comparedSlices } from '../../core/records/slice.js';
import { RUN_BYTES } from '../kernels/constants.js';
import { writeTies, type TieOutput } from '../ties/tie-file.js';
import { CALL_ROWS, type Workspace } from '../workspace.js';

/** `keyPaths` are the sort tasks' files of keys. Returns the digest of the ties. */
export function compare(
  workspace: Workspace,
  keyPaths: readonly string[],
  output: TieOutput,
): FileDigest {
  const { kernel, setup, counters } = workspace;
  const { runCount, prefixLength, lcpComparison } = setup;
  const compared = comparedSlices(setup.slices);
  return writeTies(workspace, output, (tieWriter) => {
    const keys = workspace.readers(
      runCount,
      workspace.open(keyPaths),
      1,
      runCount * RUN_BYTES + KIB,
    );
    const tournament = kernel.createTournament(
      runCount,
      keys.address,
      prefixLength,
      lcpComparison,
      tieWriter,
    );
    return (slice) => {
      const sections = openSections(keys, setup.runsPerFile, compared, slice);
      for (const [run, , { rowCount }] of sections) kernel.openRun(tournament, run, rowCount);
      kernel.fillTree(tournament);
      for (let count; (count = kernel.playRows(tournament, CALL_ROWS)) >= 0;) {
        counters.comparisons += count;
        keys.warm(12 * CALL_ROWS);
      }
      counters.symbolsCompared = kernel.prefixSymbolsCompared(tournament);
    };
  });
}
