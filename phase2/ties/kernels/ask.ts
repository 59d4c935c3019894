/**
 * The first step of a round. Each member of a tie but the pivot makes a *request*: how far does it
 * match the pivot, past the depth of the tie? That goes to the stream of its tile (tiles.ts).
 */
import { PAUSED, SLICE_ENDED } from '../../workspace/kernels/constants';
import { TieReader, readTie } from './tie-reader';

/** Goes through `count` members, or to the end of the slice. */
export function askTies(reader: TieReader, count: i32): i32 {
  const tiles = reader.tiles;
  const rangeMask = ((<i64>1) << tiles.rangeShift) - 1;
  for (; count > 0; count--) {
    if (reader.unreadCount == 0 && !readTie(reader)) return SLICE_ENDED;
    reader.unreadCount--;
    const position = reader.positionOf(reader.readMember());
    const earlier = min(position, reader.pivotPosition);
    const later = max(position, reader.pivotPosition);
    const segment = tiles.segmentOf(earlier);
    const requests = reader.byTile.at(tiles.tileOf(segment, later));
    const segmentStart = (<i64>segment.firstRange) << tiles.rangeShift;
    const isMemberEarlier = i64(position == earlier);
    // The pivot's own request is stored with a size of 0, which is cheaper than a branch.
    const keptMask = -i32(earlier != later);
    requests.put(((earlier - segmentStart) << 1) | isMemberEarlier, tiles.earlierBytes & keptMask);
    requests.put(later & rangeMask, tiles.laterBytes & keptMask);
    requests.service();
  }
  return PAUSED;
}
