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

  /** Of the current tie: the members that are still to be read, its depth and its pivot. */
  unreadCount: i64;
  depth: u32;
  pivot: u64;
  /** Where the pivot goes on after `depth` symbols. */
  pivotPosition: i64;

  @inline readMember(): u64 {
    return this.members.read(this.tiles.memberBytes);
  }

  /**
   * A tile's answers are in the order of its requests, so a member's answer is the next one of the
   * tile that it asked. The pivot asked nothing: it gets a match that is longer than any other.
   */
  @inline readAnswer(member: u64): u64 {
    if (member == this.pivot) return (<u64>u32.MAX_VALUE) << (symbolBits + 1);
    const position = this.positionOf(member);
    const segment = this.tiles.segmentOf(min(position, this.pivotPosition));
    const tile = this.tiles.tileOf(segment, max(position, this.pivotPosition));
    return this.byTile.at(tile).readVarint();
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

/** Makes the next tie the current one. Returns false at the end of a slice. */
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
