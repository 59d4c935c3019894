/**
 * The arithmetic of tiles. The text is cut into *ranges*, and so many ranges make a *segment*. A
 * *tile* pairs a segment with a range that does not start before it, as a block of an upper
 * triangular matrix does. `phase2/ties/kernels/tiles.ts` says how requests find their tiles.
 */
import { bytesFor } from '../../core/rows.js';
import type { Tiling } from './setup.js';

/** An answer is a varint of 32 bits of length, one of order, and up to eight of a symbol's code. */
const MAX_ANSWER_BYTES = 6;

/** The tiles from the first up to the second. */
export type TileRange = [first: number, end: number];

export function countSegments({ rangeCount, rangesPerSegment }: Tiling): number {
  return Math.ceil(rangeCount / rangesPerSegment);
}

/** The first segment has a tile for every range, and each next one `rangesPerSegment` fewer. */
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
export function locateTile(
  tiling: Tiling,
  tile: number,
): { segmentStart: number; rangeStart: number } {
  let segment = countSegments(tiling) - 1;
  while (tilesBefore(tiling, segment) > tile) segment--;
  const segmentStart = segment * segmentLength(tiling);
  const rangesBetween = tile - tilesBefore(tiling, segment);
  return { segmentStart, rangeStart: segmentStart + rangesBetween * 2 ** tiling.rangeShift };
}

/** A request has an offset in the segment with one bit more, and then an offset in the range. */
export function requestFieldBytes(tiling: Tiling): { earlierBytes: number; laterBytes: number } {
  return {
    earlierBytes: bytesFor(2 * segmentLength(tiling) - 1),
    laterBytes: bytesFor(2 ** tiling.rangeShift - 1),
  };
}

export function requestBytes(tiling: Tiling): number {
  const { earlierBytes, laterBytes } = requestFieldBytes(tiling);
  return earlierBytes + laterBytes;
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

/** Where a group's answers from one tile are, in the file of the task that answers `tiles`. */
export function answerBucket([first, end]: TileRange, group: number, tile: number): number {
  return group * (end - first) + (tile - first);
}
