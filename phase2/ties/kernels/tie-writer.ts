/**
 * Takes a slice's rows in order, from the tournament or from a round, and writes three streams:
 *
 *   order     For a settled row: a varint of its LCP, its run and a 0 bit, from the top down.
 *             For a tie: a varint of its first row's LCP and a 1 bit, and then one of its size. The
 *             next round's order has those rows.
 *   ties      For each tie, its size and its depth as varints, and its pivot. Size 0 ends a slice.
 *   members   Each tie's members. Those of a run are together, and in order.
 *
 * A tie's *depth* is the length that its members are known to share, and its *pivot* is the member
 * that the others will be compared with.
 */
import { Stream } from '../../../core/kernels/streams';
import { create } from '../../../core/kernels/memory';
import { TIE_MARK } from '../../workspace/kernels/constants';
import { Tiles } from './tiles';

/** From this size on, a tie's pivot is its `deepest` member, if it has one. */
const DEEP_PIVOT_SIZE = 1024;

@unmanaged
export class TieWriter {
  order: Stream;
  ties: Stream;
  members: Stream;
  tiles: Tiles;
  /**
   * The pivot is the member that is least when XORed with this, which is pseudo-random for each round.
   * So no order of the input makes the pivots bad. Yet the ties at consecutive positions of a repeat
   * mostly choose the same copy of it, so that their requests lie on the same diagonals.
   */
  mask: u64;
  tieCount: i64;

  /** The rows that are not written yet: the last one added, and those that have joined it. */
  size: i64;
  /** The member and the LCP of the first of them. */
  first: u64;
  lcp: u32;
  depth: u32;
  /** The least of their members XORed with `mask`. */
  leastMasked: u64;
  /**
   * The member with the longest LCP in its run, and that LCP. In a tandem array it has the most of the
   * array ahead of it. Every other member then leaves it at a length of its own, and one round does.
   */
  deepest: u64;
  deepestLcp: u32;
}

/** `streams` has the ties and the members. */
export function createTieWriter(
  order: Stream,
  streams: Stream,
  tiles: Tiles,
  round: i32,
): TieWriter {
  const writer = create<TieWriter>();
  writer.order = order;
  writer.ties = streams;
  writer.members = streams.at(1);
  writer.tiles = tiles;
  // The first steps of SplitMix64.
  const seed = <u64>(round + 1) * 0x9e3779b97f4a7c15;
  writer.mask = ((seed ^ (seed >> 31)) * 0xbf58476d1ce4e5b9) >> 7;
  return writer;
}

/** Adds a row. It is settled, unless others join it: they then share `depth` symbols. */
export function addRow(writer: TieWriter, member: u64, lcp: u32, depth: u32): void {
  if (writer.size == 1) writeSettled(writer);
  else if (writer.size > 1) writeTie(writer);
  writer.size = 1;
  writer.first = member;
  writer.lcp = lcp;
  writer.depth = depth;
}

/** Adds a row that is tied with the last one. */
export function joinTie(writer: TieWriter, member: u64): void {
  const members = writer.members;
  const memberBytes = writer.tiles.memberBytes;
  // The second row makes it a tie, and so writes the first too. Later ones store that with a size of
  // 0, which is cheaper than a branch.
  const isSecond = writer.size == 1;
  members.put(writer.first, select<i32>(memberBytes, 0, isSecond));
  members.put(member, memberBytes);
  const least = select<u64>(writer.first ^ writer.mask, writer.leastMasked, isSecond);
  writer.leastMasked = min(least, member ^ writer.mask);
  writer.deepestLcp = select<u32>(0, writer.deepestLcp, isSecond);
  writer.size++;
  members.service();
}

/** The same for a member that follows another of its run, so that their LCP is known. */
export function joinDeeply(writer: TieWriter, member: u64, lcp: u32): void {
  joinTie(writer, member);
  writer.deepest = select<u64>(member, writer.deepest, lcp > writer.deepestLcp);
  writer.deepestLcp = max(writer.deepestLcp, lcp);
}

export function endSlice(writer: TieWriter): void {
  // Adding a row writes those before it. The added one is dropped.
  addRow(writer, 0, 0, 0);
  writer.size = 0;
  writer.ties.putVarint(0);
  writer.ties.service();
}

export function tieCount(writer: TieWriter): f64 {
  return <f64>writer.tieCount;
}

/** A settled row's entry in an order. */
export function settledEntry(lcp: u32, run: u32, runBits: i32): u64 {
  return (((<u64>lcp) << runBits) | run) << 1;
}

function writeSettled(writer: TieWriter): void {
  const tiles = writer.tiles;
  const run = <u32>(writer.first >> tiles.positionBits);
  writer.order.putVarint(settledEntry(writer.lcp, run, tiles.runBits));
  writer.order.service();
}

function writeTie(writer: TieWriter): void {
  const order = writer.order;
  order.putVarint(((<u64>writer.lcp) << 1) | TIE_MARK);
  order.putVarint(writer.size);
  order.service();

  const isDeep = writer.size >= DEEP_PIVOT_SIZE && writer.deepestLcp > 0;
  const pivot = isDeep ? writer.deepest : writer.leastMasked ^ writer.mask;
  const ties = writer.ties;
  ties.putVarint(writer.size);
  ties.putVarint(writer.depth);
  ties.put(pivot, writer.tiles.memberBytes);
  ties.service();
  writer.tieCount++;
}
