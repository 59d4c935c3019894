/** Cuts the text into the tiles of the rounds. `phase2/ties/kernels/tiles.ts` says what they are. */
import { KIB } from '../../core/sizes.js';
import { STREAM_OVERHEAD } from '../../core/spill/streams.js';
import { FIXED_BYTES, answerShares } from '../../phase2/memory.js';
import type { MergeSetup, MergeThresholds, Tiling } from '../../phase2/setup.js';
import { countTiles } from '../../phase2/ties/tiles.js';

const MIN_CHUNK_BYTES = KIB;

/**
 * The tiles with the longest segments that `byteCount` holds: a round reads the text about half as
 * many times as there are segments. If there would be too many tiles to give each a buffer, they are
 * made larger than the memory. There are `leastRangeCount` ranges or more, unless the text is tiny.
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
  const rangeLength = Math.min(heldLength / 8, thresholds.rangeLength);
  const wantedShift = Math.floor(Math.log2(Math.min(rangeLength, rowCount / leastRangeCount)));
  for (let rangeShift = Math.max(thresholds.blockShift, wantedShift); ; rangeShift++) {
    const rangeCount = Math.ceil(rowCount / 2 ** rangeShift);
    const most = Math.max(1, Math.floor(heldLength / 2 ** rangeShift) - 1);
    const rangesPerSegment = Math.ceil(rangeCount / Math.ceil(rangeCount / most));
    const tiling = { rangeShift, rangeCount, rangesPerSegment, chunkBytes: 0 };
    const tileCount = countTiles(tiling);
    const room = Math.floor((0.9 * byteCount - FIXED_BYTES) / tileCount) - STREAM_OVERHEAD;
    if (tileCount > thresholds.tileCount || (room < MIN_CHUNK_BYTES && tileCount > 1)) continue;
    return { ...tiling, chunkBytes: Math.min(room, thresholds.bufferBytes) };
  }
}
