/** The arithmetic of tiles. `kernels/tiles.ts` says what they are. */
import { bytesFor } from '../../core/rows.js';
import type { Tiling } from '../setup.js';

/** The varint of a length, a side and a code. */
const MAX_ANSWER_BYTES = 6;

/** The tiles from the first up to the second. */
export type TileRange = [number, number];

export function countSegments({ rangeCount, rangesPerSegment }: Tiling): number {
  return Math.ceil(rangeCount / rangesPerSegment);
}

function tilesBefore({ rangeCount, rangesPerSegment }: Tiling, segment: number): number {
  return segment * rangeCount - (rangesPerSegment * segment * (segment - 1)) / 2;
}

export function countTiles(tiling: Tiling): number {
  return tilesBefore(tiling, countSegments(tiling));
}

export function segmentLength({ rangeShift, rangesPerSegment }: Tiling): number {
  return rangesPerSegment * 2 ** rangeShift;
}

/** Where a tile's segment and its range start in the text. */
export function locateTile(tiling: Tiling, tile: number): [number, number] {
  let segment = countSegments(tiling) - 1;
  while (tilesBefore(tiling, segment) > tile) segment--;
  const start = segment * segmentLength(tiling);
  return [start, start + (tile - tilesBefore(tiling, segment)) * 2 ** tiling.rangeShift];
}

/** The sizes of a request's two fields. */
export function requestFieldBytes(tiling: Tiling): [number, number] {
  return [bytesFor(2 * segmentLength(tiling) - 1), bytesFor(2 ** tiling.rangeShift - 1)];
}

export function requestBytes(tiling: Tiling): number {
  return requestFieldBytes(tiling).reduce((earlier, later) => earlier + later);
}

/** Room for a request, and later for its answer. */
export function recordBytes(tiling: Tiling): number {
  return Math.max(requestBytes(tiling), MAX_ANSWER_BYTES);
}

/** The tiles of one of `taskCount` answering tasks. */
export function tilesOfTask(tiling: Tiling, task: number, taskCount: number): TileRange {
  const cut = (at: number): number => Math.ceil((at * countTiles(tiling)) / taskCount);
  return [cut(task), cut(task + 1)];
}
