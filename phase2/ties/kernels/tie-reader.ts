/** Reads the ties that `tie-writer.ts` wrote: once to ask about their members, once to split them. */
import { symbolBits } from '../../../core/kernels/packed';
import { Stream } from '../../../core/kernels/streams';
import { create } from '../../../core/kernels/memory';
import { Tiles } from './tiles';

@unmanaged
export class TieReader {
  ties: Stream;
  members: Stream;
  tiles: Tiles;
  /** For each tile, its requests or its answers. */
  byTile: Stream;

  /** The current tie. */
  unreadCount: i64;
  depth: u32;
  pivot: u64;
  /** Where the pivot goes on after `depth` symbols. */
  pivotPosition: i64;

  @inline readMember(): u64 {
    return this.members.read(this.tiles.memberBytes);
  }

  /** A tile's answers are in the order of its requests. The pivot's own is a match longer than any. */
  @inline readAnswer(member: u64): u64 {
    if (member == this.pivot) return (<u64>u32.MAX_VALUE) << (symbolBits + 1);
    const position = this.positionOf(member);
    const segment = this.tiles.segmentOf(min(position, this.pivotPosition));
    return this.byTile
      .at(this.tiles.tileOf(segment, max(position, this.pivotPosition)))
      .readVarint();
  }

  /** Where a member goes on after `depth` symbols. */
  @inline positionOf(member: u64): i64 {
    return this.tiles.positionOf(member) + this.depth;
  }
}

/** `streams` has the ties and the members. */
export function createTieReader(streams: Stream, tiles: Tiles, byTile: Stream): TieReader {
  const reader = create<TieReader>();
  reader.ties = streams;
  reader.members = streams.at(1);
  reader.tiles = tiles;
  reader.byTile = byTile;
  return reader;
}

/** Returns false at the end of a slice. */
export function readTie(reader: TieReader): bool {
  const ties = reader.ties;
  ties.service();
  reader.unreadCount = <i64>ties.takeVarint();
  if (reader.unreadCount == 0) return false;
  reader.depth = <u32>ties.takeVarint();
  reader.pivot = ties.take(reader.tiles.memberBytes);
  reader.pivotPosition = reader.positionOf(reader.pivot);
  return true;
}
