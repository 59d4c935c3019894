/**
 * Splits a tie that is too large for memory, by a natural merge sort on disk. A tie has each run's
 * members together and in order. So their ranks (split.ts) come as sorted *lists*, at most as many as
 * there are runs. The lists are spilled as they come, and merged in one pass with a binary heap.
 *
 * A spilled member has a varint after it: how far its rank is above the one before in its list.
 */
import { Slots } from '../../../core/kernels/slots';
import { Stream } from '../../../core/kernels/streams';
import { beside, create, createSlots } from '../../../core/kernels/memory';
import { Splitter, hasEnded, passOn, rankOf } from './split';

/** A list, with the last member that was written to it or read from it. */
@unmanaged
class List {
  rank: u64;
  member: u64;
  stream: Stream;
  private padding: i32;

  @inline precedes(other: List): bool {
    return this.rank != other.rank ? this.rank < other.rank : this.member < other.member;
  }
}

@unmanaged
class Lists {
  splitter: Splitter;
  /** A table with room for a list a run. While spilling, its first holds the member read ahead. */
  first: List;
  /** The lists' addresses, as a binary heap by their current members. */
  heap: Slots<usize>;
  count: i32;
}

/** Ends each list. No member's rank is as high. */
const END_RANK: u64 = (<u64>1) << 48;

export function createLists(splitter: Splitter, streams: Stream, runCount: i32): Lists {
  const lists = create<Lists>();
  lists.splitter = splitter;
  lists.first = create<List>(runCount);
  lists.heap = createSlots<usize>(runCount);
  for (let index = 0; index < runCount; index++) {
    beside(lists.first, index).stream = streams.at(index);
  }
  return lists;
}

/** Spills list number `index` of the splitter's current tie, and returns whether another follows. */
export function spillList(lists: Lists, index: i32, stream: Stream): bool {
  const next = lists.first;
  const memberBytes = lists.splitter.input.tiles.memberBytes;
  // The list before has read this one's first member already, to find its own end.
  let hasNext = index > 0 || readMember(lists.splitter, next);
  let rank: u64 = 0;
  let isInOrder = true;
  while (hasNext && isInOrder) {
    const member = next.member;
    stream.put(member, memberBytes);
    stream.putVarint(next.rank - rank);
    stream.service();
    rank = next.rank;
    hasNext = readMember(lists.splitter, next);
    // Members of one rank are a deeper tie, in any order, unless they have ended: then by position.
    if (next.rank == rank) isInOrder = !hasEnded(rank) || next.member > member;
    else isInOrder = next.rank > rank;
  }
  stream.put(0, memberBytes);
  stream.putVarint(END_RANK - rank);
  lists.count = index + 1;
  return hasNext;
}

/** Puts the tie's next member and its rank in `list`. Returns false if there is none. */
function readMember(splitter: Splitter, list: List): bool {
  const input = splitter.input;
  if (input.unreadCount == 0) return false;
  input.unreadCount--;
  list.member = input.readMember();
  list.rank = rankOf(input.readAnswer(list.member), splitter.lengthBits);
  return true;
}

/** Builds the heap from the bottom up. The lists' streams must be open. */
export function startMerge(lists: Lists): void {
  for (let index = lists.count - 1; index >= 0; index--) {
    const list = beside(lists.first, index);
    list.rank = 0;
    readSpilled(lists, list);
    siftDown(lists.heap, lists.count, index, list);
  }
}

/** Passes on up to `memberCount` members. Returns whether any are left. */
export function mergeLists(lists: Lists, memberCount: i32): bool {
  for (; memberCount > 0; memberCount--) {
    const list = listAt(lists.heap, 0);
    const rank = list.rank;
    if (rank >= END_RANK) return false;
    passOn(lists.splitter, rank, list.member);
    readSpilled(lists, list);
    // The list stays on top while its rank does, so that a deeper tie too has each run's members
    // together.
    if (list.rank != rank || hasEnded(rank)) siftDown(lists.heap, lists.count, 0, list);
  }
  return true;
}

function readSpilled(lists: Lists, list: List): void {
  list.member = list.stream.read(lists.splitter.input.tiles.memberBytes);
  list.rank += list.stream.takeVarint();
}

/** Puts `list` in the place `index`, or as far below as it belongs. */
function siftDown(heap: Slots<usize>, size: i32, index: i32, list: List): void {
  for (let child = 2 * index + 1; child < size; child = 2 * index + 1) {
    if (child + 1 < size && listAt(heap, child + 1).precedes(listAt(heap, child))) child++;
    if (list.precedes(listAt(heap, child))) break;
    heap[index] = heap[child];
    index = child;
  }
  heap[index] = changetype<usize>(list);
}

function listAt(heap: Slots<usize>, index: i32): List {
  return changetype<List>(heap[index]);
}
