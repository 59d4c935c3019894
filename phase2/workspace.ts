/** Loads the merge kernel, and gives it its memory. */
import { loadKernel, type Arena, type KernelImports } from '../core/kernel.js';
import { bitsFor } from '../core/rows.js';
import { KEY_BITS } from '../core/run-file.js';
import {
  GROUP_BYTES,
  leafCount,
  matchSlotBits,
  mergeSizes,
  queueBufferBytes,
  type MergeSizes,
} from './memory.js';
import type { MergeKernel } from './merge-kernel.js';
import type { MergeSetup } from './setup.js';

export interface Workspace {
  kernel: MergeKernel;
  arrays: Record<keyof MergeSizes, Uint8Array>;
  /** The size of an entry of a queue. */
  entryBytes: number;
}

/** A queue's entry holds a run and an LCP. */
export function queueEntryBytes({ runCount, longestSequence, bwtOnly }: MergeSetup): number {
  return Math.max(
    1,
    Math.ceil((bitsFor(runCount - 1) + (bwtOnly ? 0 : bitsFor(longestSequence))) / 8),
  );
}

/** `residentText` is the whole packed text, if it is in memory. */
export function createWorkspace(
  arena: Arena,
  setup: MergeSetup,
  offerBytes: number,
  residentText: Uint8Array | undefined,
  imports: KernelImports,
): Workspace {
  const sizes = mergeSizes(setup, residentText !== undefined, offerBytes);
  const arrays = Object.fromEntries(
    Object.entries(sizes).map(([name, size]) => [name, arena.take(size)]),
  ) as Workspace['arrays'];
  for (const name of ['matchCache', 'blockCache', 'escapes'] as const) arrays[name].fill(0);
  arrays.symbols.set(setup.alphabet.symbols);
  arrays.packedSymbols.set(setup.alphabet.packedSymbols);

  const kernel = loadKernel<MergeKernel>('merge', arena.region.memory, imports);
  const workspace = { kernel, arrays, entryBytes: queueEntryBytes(setup) };
  kernel.setSymbolBits(setup.alphabet.symbolBits);
  kernel.setUpScan();
  setUpRuns(workspace, setup);
  setUpWaiting(workspace);
  setUpText(workspace, setup, residentText);
  kernel.setUpMatchCache(
    arrays.matchCache.byteOffset,
    matchSlotBits(sizes),
    setup.thresholds.matchShift,
  );
  kernel.setUpQueues(
    setup.alphabet.symbols.length,
    bitsFor(setup.runCount - 1),
    workspace.entryBytes,
    arrays.queueTables.byteOffset,
    arrays.queueBuffers.byteOffset,
    queueBufferBytes(setup),
  );
  return workspace;
}

function setUpRuns({ kernel, arrays }: Workspace, setup: MergeSetup): void {
  const { runCount, prefixLength, prefixBits } = setup;
  const { runs, runBuffers, heads, stages } = arrays;
  const bits = prefixLength === undefined ? prefixBits : prefixLength * setup.alphabet.symbolBits;
  const withPrefixes = bits > KEY_BITS || !setup.lcpComparison;
  kernel.setUpKeys(arrays.keyTables.byteOffset, prefixLength !== 0);
  kernel.setUpLayouts(runs.byteOffset, setup.alphabet.codeBits);
  kernel.setUpRuns(runCount, runBuffers.byteOffset, runBuffers.length / runCount);
  kernel.setUpHeads(heads.byteOffset, stages.byteOffset, stages.length / runCount, withPrefixes);
  kernel.setUpTournament(arrays.nodes.byteOffset, leafCount(runCount));
}

function setUpWaiting({ kernel, arrays }: Workspace): void {
  const { batch, notes, order, clusters, spareOrder, radixCounts, groups, comparisons } = arrays;
  kernel.setUpWaiting(batch.byteOffset, notes.byteOffset, order.byteOffset);
  kernel.setUpClusters(clusters.byteOffset);
  kernel.setUpGroups(
    spareOrder.byteOffset,
    radixCounts.byteOffset,
    groups.byteOffset,
    groups.length / GROUP_BYTES,
  );
  kernel.setUpVerdicts(comparisons.byteOffset);
}

function setUpText(
  { kernel, arrays }: Workspace,
  { runCount, thresholds }: MergeSetup,
  residentText: Uint8Array | undefined,
): void {
  const { blockCache, heat, chunkLists, chunk, windows, packedSymbols, escapes } = arrays;
  kernel.setUpEscapes(packedSymbols.byteOffset, escapes.byteOffset, escapes.length / 8);
  if (residentText) {
    kernel.setUpResidentText(blockCache.byteOffset, residentText.byteOffset + residentText.length);
    return;
  }
  const { blockShift, longBlockShift, chunkShift } = thresholds;
  kernel.setUpBlockCache(blockCache.byteOffset, blockCache.length, blockShift, longBlockShift);
  if (windows.length === 0) return;
  kernel.setUpWindows(
    heat.byteOffset,
    heat.length,
    chunkShift,
    chunkLists.byteOffset,
    chunk.byteOffset,
    chunk.length,
    windows.byteOffset,
    windows.length / runCount,
  );
}
