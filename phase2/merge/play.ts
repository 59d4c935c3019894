/** Feeds a tournament (`kernels/tree.ts`) with the runs' keys, a slice at a time. */
import { openSections } from '../../core/records/run-file.js';
import { comparedSlices } from '../../core/records/slice.js';
import { KIB } from '../../core/sizes.js';
import type { Readers } from '../../core/spill/streams.js';
import { RUN_BYTES } from '../workspace/kernels/constants.js';
import { CALL_ROWS, type Workspace } from '../workspace/workspace.js';

/** The usual size of a key on disk. It only tells how much to prefetch. */
const TYPICAL_KEY_BYTES = 12;
/** For a tournament's structs and its table of losses. */
const SMALL_PARTS_BYTES = 4 * KIB;

/** A tournament's address in the kernel, with the kernel's functions for it. */
export interface Tournament {
  address: number;
  fill(address: number): void;
  /** Returns the comparisons made. */
  play(address: number, rowCount: number): number;
}

/** `keyPaths` has each sort task's file of keys. The buffers take what memory a tournament will not. */
export function openKeys(workspace: Workspace, keyPaths: readonly string[]): Readers {
  const { runCount } = workspace.setup;
  const keptBytes = runCount * RUN_BYTES + SMALL_PARTS_BYTES;
  return workspace.readers(runCount, workspace.open(keyPaths), 1, keptBytes);
}

export function playSlice(
  workspace: Workspace,
  keys: Readers,
  { address, fill, play }: Tournament,
  slice: number,
): void {
  const { kernel, setup, counters } = workspace;
  const compared = comparedSlices(setup.slices);
  for (const { run, section } of openSections(keys, setup.runsPerFile, compared, slice)) {
    kernel.openRun(address, run, section.rowCount);
  }
  fill(address);
  while (kernel.hasRows(address)) {
    counters.comparisons += play(address, CALL_ROWS);
    workspace.warm(keys, TYPICAL_KEY_BYTES * CALL_ROWS);
  }
}
