/** Merges a group's slices by their whole suffixes, if that is cheap (`kernels/suffixes.ts`). */
import type { TieOutput } from '../ties/tie-file.js';
import { holdsText } from '../workspace/memory.js';
import { GaveUp, type Workspace } from '../workspace/workspace.js';
import { openKeys, playSlice } from './play.js';

/** The workspace's `kept`, while its memory has the whole text. */
const HELD_TEXT = {};

/** What `attempt` returns, or nothing if `compareSuffixes` is not to be tried, or gives up within it. */
export function unlessCostly<T>({ setup }: Workspace, attempt: () => T): T | undefined {
  if (!setup.rounds.triesSuffixes) return undefined;
  try {
    return attempt();
  } catch (error) {
    if (error instanceof GaveUp) return undefined;
    throw error;
  }
}

/** `keyPaths` has each sort task's file of keys. Consecutive calls on a thread read the text once. */
export function compareSuffixes(
  workspace: Workspace,
  keyPaths: readonly string[],
  { group, writeOrder }: Pick<TieOutput, 'group' | 'writeOrder'>,
): void {
  const { kernel, setup, tiles, counters, kept } = workspace;
  const { runCount, rowCount, prefixLength, rounds, thresholds } = setup;
  workspace.step(() => {
    const text = openText(workspace, kept === HELD_TEXT);
    const matches = kernel.createLongMatches(
      text,
      thresholds.longMatchBits,
      thresholds.longMatchShift,
      (thresholds.spareScans * rowCount) / rounds.groups.length,
      thresholds.spareCostly * runCount,
    );
    let slice = 0;
    const order = workspace.writers(1, (_, bytes) => writeOrder(slice, bytes));
    const keys = openKeys(workspace, keyPaths);
    const tournament = {
      address: kernel.createSuffixes(
        runCount,
        keys.address,
        prefixLength,
        tiles,
        matches,
        order.address,
      ),
      fill: kernel.fillSuffixes,
      play: kernel.playSuffixes,
    };
    try {
      for (slice of rounds.groups[group]) {
        playSlice(workspace, keys, tournament, slice);
        order.flush();
      }
    } finally {
      counters.textComparisons += kernel.textComparisonCount(matches);
      counters.matchCacheHits += kernel.hitCount(matches);
      counters.symbolsCompared += kernel.scannedSymbols(text);
    }
  });
}

/** Returns the kernel's `Text`. It is the first that a step takes, and so lies where it did before. */
function openText(workspace: Workspace, isRead: boolean): number {
  const { kernel, setup } = workspace;
  const { blockShift } = setup.thresholds;
  workspace.text = workspace.open([setup.packedTextPath]);
  if (!holdsText(setup, workspace.byteCount)) return kernel.createText(blockShift, 0, 0);
  const text = kernel.createText(blockShift, Math.ceil(setup.rowCount / 2 ** blockShift), 0);
  kernel.holdText(text, isRead);
  workspace.kept = HELD_TEXT;
  return text;
}
