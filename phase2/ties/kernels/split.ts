/**
 * The last step of a round: sorts each tie's members by their answers, in linear time by radix sort.
 * It is a step of multikey quicksort that looks at a whole match with the pivot, not at one symbol.
 *
 * An *answer* is, from the lowest bit: the member's symbol where it leaves the pivot; whether it is
 * the larger of the two; and the length of their match. The further a member matches, the nearer to
 * the pivot it sorts. So a *rank* is an answer recoded to sort as a number: the smaller members by
 * rising length, the pivot, and the larger by falling length; and each length by its symbols.
 *
 * The LCP of two neighbours is the tie's depth plus the shorter of their matches. Members with the
 * same rank share their match and one symbol more, and are a deeper tie.
 */
import { symbolBits } from '../../../core/kernels/packed';
import { RADIX_COUNTS, sortItems } from '../../../core/kernels/radix';
import { Slots, lowBits } from '../../../core/kernels/slots';
import { INDEX_BITS, LARGE_TIE, PAUSED, SLICE_ENDED } from '../../workspace/kernels/constants';
import { create, createSlots } from '../../../core/kernels/memory';
import { TieReader, readTie } from './tie-reader';
import { TieWriter, addRow, joinTie } from './tie-writer';

@unmanaged
export class Splitter {
  input: TieReader;
  output: TieWriter;
  /** The most members that the next three arrays hold. */
  capacity: i32;
  members: Slots<u64>;
  items: Slots<u64>;
  spare: Slots<u64>;
  radixCounts: Slots<i32>;

  /** The ranks of the current tie have so many bits for a length. */
  lengthBits: i32;
  /** The rank that was passed on last. */
  lastRank: u64;
  /** The length of its match, or -1 before a tie's first member. */
  lastLength: i64;
}

export function createSplitter(input: TieReader, output: TieWriter, capacity: i32): Splitter {
  const splitter = create<Splitter>();
  splitter.input = input;
  splitter.output = output;
  splitter.capacity = capacity;
  splitter.members = createSlots<u64>(capacity);
  splitter.items = createSlots<u64>(capacity + 1);
  splitter.spare = createSlots<u64>(capacity);
  splitter.radixCounts = createSlots<i32>(RADIX_COUNTS);
  return splitter;
}

/** Splits ties of about `memberCount` members in all. It stops at one that is for large-ties.ts. */
export function splitTies(splitter: Splitter, memberCount: i32): i32 {
  const input = splitter.input;
  while (memberCount > 0) {
    if (!readTie(input)) return SLICE_ENDED;
    splitter.lastLength = -1;
    if (input.unreadCount > splitter.capacity) {
      // Its members are ranked as they are read, before the longest match is known.
      splitter.lengthBits = 32;
      return LARGE_TIE;
    }
    const size = <i32>input.unreadCount;
    readAnswers(splitter, size);
    sortByRank(splitter, size);
    passOnSorted(splitter, size);
    memberCount -= size;
  }
  return PAUSED;
}

/** The pivot's length is cut to all ones, which is more than any member's (`readAnswers`). */
export function rankOf(answer: u64, lengthBits: i32): u64 {
  const bits = symbolBits;
  const length = (answer >> (bits + 1)) & lowBits(lengthBits);
  const isLarger = (answer >> bits) & 1;
  // Inverting a larger member's length, and a bit above it, puts it after the pivot in falling order.
  const flip = -isLarger & lowBits(lengthBits + 1);
  return ((length ^ flip) << bits) | (answer & lowBits(bits));
}

/** Whether a rank's symbol is the terminator. Its members are then equal to their ends, and no tie. */
export function hasEnded(rank: u64): bool {
  return (rank & lowBits(symbolBits)) == 0;
}

/**
 * Gives a member to the output. They must come by rank, and those of a rank that has ended by
 * position.
 */
export function passOn(splitter: Splitter, rank: u64, member: u64): void {
  const lastLength = splitter.lastLength;
  const hasLast = lastLength >= 0;
  // `&` in place of `&&` makes one branch of three that are hard to predict.
  if (i32(rank == splitter.lastRank) & i32(hasLast) & i32(!hasEnded(rank))) {
    joinTie(splitter.output, member);
    return;
  }
  // Undo the inversion of `rankOf`: of the two forms, the length is the one without the top bit.
  const coded = rank >> symbolBits;
  const length = <i64>min(coded, coded ^ lowBits(splitter.lengthBits + 1));
  const depth = splitter.input.depth;
  // The LCP of a tie's first row is in the order of the round before, so it gets 0 here.
  const lcp = select<u32>(depth + <u32>min(length, lastLength), 0, hasLast);
  addRow(splitter.output, member, lcp, depth + <u32>length + 1);
  splitter.lastRank = rank;
  splitter.lastLength = length;
}

/** Also chooses `lengthBits`, as few as keep every member's length below all ones. */
function readAnswers(splitter: Splitter, size: i32): void {
  const input = splitter.input;
  let lengths: u32 = 0;
  for (let index = 0; index < size; index++) {
    const member = input.readMember();
    const answer = input.readAnswer(member);
    splitter.members[index] = member;
    splitter.items[index] = answer;
    const length = <u32>(answer >> (symbolBits + 1));
    // The pivot's length is `u32.MAX_VALUE`, so it wraps to 0 here and does not count.
    lengths |= length + 1;
  }
  splitter.lengthBits = 32 - <i32>clz(lengths);
}

function rankBits(splitter: Splitter): i32 {
  return splitter.lengthBits + 1 + symbolBits;
}

/** Turns each answer into an item of its rank above its index, and sorts those. */
function sortByRank(splitter: Splitter, size: i32): void {
  const items = splitter.items;
  const bits = rankBits(splitter);
  for (let index = 0; index < size; index++) {
    items[index] = (rankOf(items[index], splitter.lengthBits) << (64 - bits)) | index;
  }
  sortItems(items, size, bits, splitter.spare, splitter.radixCounts);
}

function passOnSorted(splitter: Splitter, size: i32): void {
  const items = splitter.items;
  const shift = 64 - rankBits(splitter);
  for (let slot = 0; slot < size; slot++) {
    const rank = items[slot] >> shift;
    const isRepeated = i32(slot + 1 < size) & i32(items[slot + 1] >> shift == rank);
    if (isRepeated & i32(hasEnded(rank))) slot = passOnEnded(splitter, slot, size) - 1;
    else passOn(splitter, rank, memberOf(splitter, items[slot]));
  }
}

function memberOf(splitter: Splitter, item: u64): u64 {
  return splitter.members[<i32>(item & lowBits(INDEX_BITS))];
}

/**
 * Passes on the members that have the rank of the slot `first`, which has ended. Equal suffixes go in
 * the order of their sequences, which is that of their members. Returns the slot after them.
 */
function passOnEnded(splitter: Splitter, first: i32, size: i32): i32 {
  const items = splitter.items;
  const shift = 64 - rankBits(splitter);
  const rank = items[first] >> shift;
  const bits = 8 * splitter.input.tiles.memberBytes;
  let end = first;
  for (; end < size && items[end] >> shift == rank; end++) {
    items[end] = memberOf(splitter, items[end]) << (64 - bits);
  }
  sortItems(items.from(first), end - first, bits, splitter.spare, splitter.radixCounts);
  for (let slot = first; slot < end; slot++) passOn(splitter, rank, items[slot] >> (64 - bits));
  return end;
}
