/**
 * The last step of a round: sorts each tie's members by their answers, as multikey quicksort would
 * with whole matches for keys. That gives their order and LCPs, except among members with the same
 * answer, which are a deeper tie. It takes linear time, by radix sort.
 *
 * An *answer* is, from the lowest bit: the member's symbol where it leaves the pivot; whether it is
 * the larger of the two; and the length of their match. A *rank* is an answer recoded to sort: the
 * smaller members by rising length, the pivot, and the larger by falling length.
 */
import { symbolBits } from '../../../core/kernels/packed';
import { RADIX_COUNTS, sortItems } from '../../../core/kernels/radix';
import { Slots, lowBits } from '../../../core/kernels/slots';
import { INDEX_BITS, LARGE_TIE, PAUSED, SLICE_ENDED } from '../../kernels/constants';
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
  /** The rank that was passed on last, and its length. That is -1 before a tie's first. */
  lastRank: u64;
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

/** Splits ties of about `memberCount` members in all. It leaves a large one to large-ties.ts. */
export function splitTies(splitter: Splitter, memberCount: i32): i32 {
  const input = splitter.input;
  while (memberCount > 0) {
    if (!readTie(input)) return SLICE_ENDED;
    splitter.lastLength = -1;
    splitter.lengthBits = 32;
    if (input.unreadCount > splitter.capacity) return LARGE_TIE;
    const size = <i32>input.unreadCount;
    readAnswers(splitter, size);
    sortByRank(splitter, size);
    passOnSorted(splitter, size);
    memberCount -= size;
  }
  return PAUSED;
}

export function rankOf(answer: u64, lengthBits: i32): u64 {
  const bits = symbolBits;
  const length = (answer >> (bits + 1)) & lowBits(lengthBits);
  const flip = -((answer >> bits) & 1) & lowBits(lengthBits + 1);
  return ((length ^ flip) << bits) | (answer & lowBits(bits));
}

/** Members that leave the pivot with a terminator are equal to their ends. */
export function hasEnded(rank: u64): bool {
  return (rank & lowBits(symbolBits)) == 0;
}

/** Takes a tie's members by rank, and those that have ended together by position. */
export function passOn(splitter: Splitter, rank: u64, member: u64): void {
  const lastLength = splitter.lastLength;
  if (i32(rank == splitter.lastRank) & i32(lastLength >= 0) & i32(!hasEnded(rank))) {
    joinTie(splitter.output, member);
    return;
  }
  const coded = rank >> symbolBits;
  const length = <i64>min(coded, coded ^ lowBits(splitter.lengthBits + 1));
  const depth = splitter.input.depth;
  // The first row's LCP is known from the round before.
  const lcp = select<u32>(depth + <u32>min(length, lastLength), 0, lastLength >= 0);
  addRow(splitter.output, member, lcp, depth + <u32>length + 1);
  splitter.lastRank = rank;
  splitter.lastLength = length;
}

function readAnswers(splitter: Splitter, size: i32): void {
  const input = splitter.input;
  let lengths: u32 = 0;
  for (let index = 0; index < size; index++) {
    const member = input.readMember();
    const answer = input.readAnswer(member);
    splitter.members[index] = member;
    splitter.items[index] = answer;
    lengths |= <u32>(answer >> (symbolBits + 1)) + 1;
  }
  splitter.lengthBits = 32 - <i32>clz(lengths);
}

function rankBits(splitter: Splitter): i32 {
  return splitter.lengthBits + 1 + symbolBits;
}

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
    const repeats = i32(slot + 1 < size) & i32(items[slot + 1] >> shift == rank);
    if (repeats & i32(hasEnded(rank))) slot = passOnEnded(splitter, slot, size) - 1;
    else passOn(splitter, rank, splitter.members[<i32>(items[slot] & lowBits(INDEX_BITS))]);
  }
}

/** Sorts the members with the rank of slot `first` by position. Returns the slot after them. */
function passOnEnded(splitter: Splitter, first: i32, size: i32): i32 {
  const items = splitter.items;
  const shift = 64 - rankBits(splitter);
  const rank = items[first] >> shift;
  const bits = 8 * splitter.input.tiles.memberBytes;
  let end = first;
  for (; end < size && items[end] >> shift == rank; end++) {
    items[end] = splitter.members[<i32>(items[end] & lowBits(INDEX_BITS))] << (64 - bits);
  }
  sortItems(items.from(first), end - first, bits, splitter.spare, splitter.radixCounts);
  for (let slot = first; slot < end; slot++) passOn(splitter, rank, items[slot] >> (64 - bits));
  return end;
}
