/**
 * Where a request goes. A request compares two positions of the text, an *earlier* and a *later* one,
 * and the text need not fit in memory. So requests are grouped as in a block nested-loop join.
 *
 * The text is cut into *ranges*, and so many ranges make a *segment*. A *tile* is a segment and a
 * range that does not start before it, which fit in memory together. It gets the requests with the
 * earlier position in its segment and the later in its range. Tiles are numbered segment by segment,
 * so a thread that takes them in turn keeps the segment and reads only the ranges.
 *
 * A request has two fields. The first is the earlier position's offset in the segment, above a bit
 * that is set if that side is the member and not the pivot. The second is the later position's offset
 * in the range.
 */
import { Slots } from '../../../core/kernels/slots';
import { beside, create } from '../../../core/kernels/memory';

@unmanaged
class Segment {
  firstRange: i32;
  /** A range's number plus this is that of its tile with this segment. */
  tileBase: i32;
}

@unmanaged
export class Tiles {
  /** Where each run's partition starts in the text. */
  runStarts: Slots<i64>;
  /** A member of a tie is one number: its run, above its position in that run's partition. */
  positionBits: i32;
  runBits: i32;
  memberBytes: i32;
  /** Log 2 of the symbols in a range. */
  rangeShift: i32;
  segmentLength: i64;
  /** By range: its segment. */
  segments: Segment;
  /** The sizes of a request's two fields. */
  earlierBytes: i32;
  laterBytes: i32;

  /** Where a member's suffix starts in the text. */
  @inline positionOf(member: u64): i64 {
    const run = member >> this.positionBits;
    const inPartition = member ^ (run << this.positionBits);
    return this.runStarts[<i32>run] + <i64>inPartition;
  }

  @inline segmentOf(position: i64): Segment {
    return beside(this.segments, <i32>(position >> this.rangeShift));
  }

  @inline tileOf(segment: Segment, later: i64): i32 {
    return segment.tileBase + <i32>(later >> this.rangeShift);
  }
}

export function createTiles(
  runStarts: Slots<i64>,
  positionBits: i32,
  runBits: i32,
  rangeShift: i32,
  rangeCount: i32,
  rangesPerSegment: i32,
  earlierBytes: i32,
  laterBytes: i32,
): Tiles {
  const tiles = create<Tiles>();
  tiles.runStarts = runStarts;
  tiles.positionBits = positionBits;
  tiles.runBits = runBits;
  tiles.memberBytes = max(1, (positionBits + runBits + 7) >> 3);
  tiles.rangeShift = rangeShift;
  tiles.segmentLength = (<i64>rangesPerSegment) << rangeShift;
  tiles.segments = create<Segment>(rangeCount);
  for (let first = 0, tileBase = 0; first < rangeCount; first += rangesPerSegment) {
    for (let range = first; range < min(first + rangesPerSegment, rangeCount); range++) {
      beside(tiles.segments, range).firstRange = first;
      beside(tiles.segments, range).tileBase = tileBase;
    }
    // The next segment has no tiles for the ranges before it.
    tileBase += rangeCount - first - rangesPerSegment;
  }
  tiles.earlierBytes = earlierBytes;
  tiles.laterBytes = laterBytes;
  return tiles;
}
