/** Cuts the text into the tiles of the rounds. `phase2/ties/kernels/tiles.ts` says what they are. */
import { STREAM_OVERHEAD } from '../../core/spill/streams.js';
import { FIXED_BYTES, answerShares } from '../../phase2/workspace/memory.js';
import type { MergeSetup, MergeThresholds, Tiling } from '../../phase2/workspace/setup.js';
import { countTiles } from '../../phase2/workspace/tiles.js';
import { MAX_RANGE_SHARE, MIN_CHUNK_BYTES, TILE_BUFFERS_SHARE } from './constants.js';

/**
 * The tiles with the longest segments that `byteCount` holds, since a round reads the text about half
 * as many times as there are segments. There are `leastRangeCount` ranges or more, unless the text is
 * tiny. A task that asks needs a buffer for every tile, so the ranges double until those buffers fit,
 * even if a tile then no longer does.
 */
export function planTiling(
  {
    rowCount,
    runCount,
    alphabet: { symbolBits },
  }: Pick<MergeSetup, 'rowCount' | 'runCount' | 'alphabet'>,
  byteCount: number,
  leastRangeCount: number,
  thresholds: MergeThresholds,
): Tiling {
  const heldLength = (8 * answerShares(byteCount, runCount, thresholds)[1]) / symbolBits;
  const rangeLength = Math.min(heldLength * MAX_RANGE_SHARE, thresholds.rangeLength);
  const wantedShift = Math.floor(Math.log2(Math.min(rangeLength, rowCount / leastRangeCount)));
  for (let rangeShift = Math.max(thresholds.blockShift, wantedShift); ; rangeShift++) {
    const rangeCount = Math.ceil(rowCount / 2 ** rangeShift);
    const most = Math.max(1, Math.floor(heldLength / 2 ** rangeShift) - 1);
    const rangesPerSegment = Math.ceil(rangeCount / Math.ceil(rangeCount / most));
    const tiling = { rangeShift, rangeCount, rangesPerSegment, chunkBytes: 0 };
    const tileCount = countTiles(tiling);
    const room =
      Math.floor((TILE_BUFFERS_SHARE * byteCount - FIXED_BYTES) / tileCount) - STREAM_OVERHEAD;
    if (tileCount > thresholds.tileCount || (room < MIN_CHUNK_BYTES && tileCount > 1)) continue;
    return { ...tiling, chunkBytes: Math.min(room, thresholds.bufferBytes) };
  }
}
