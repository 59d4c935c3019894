/**
 * Finds the pairs of a branch among the k-mers of a table. K-mers are grouped by a hash of the matched
 * positions. A small group is compared pair by pair, and a large one is split (`branch.ts`) and grouped again.
 * So a family of n similar k-mers costs n times a few splits, and then only as much as it has near pairs.
 *
 * An *item* is the address of an entry, under its hash. A pair is checked against the whole branch, so a
 * collision of hashes costs only time.
 */
import { create, createSlots } from '../../../../core/kernels/memory';
import { RADIX_COUNTS, sortItems } from '../../../../core/kernels/radix';
import { Slots, bitsFor, lowBits } from '../../../../core/kernels/slots';
import { Branch, canSplit, narrowBranch, pushBranch, splitBranch } from './branch';
import { Entry, KmerTable, hashKmer } from './kmer-table';

/** What the search takes for each k-mer of the table: an item, and room to sort it. */
export const ITEM_BYTES = 16;

/** Three passes of the radix sort. */
const MAX_HASH_BITS = 27;

@unmanaged
export class Search {
  table: KmerTable;
  /** So many k-mers are compared pair by pair. */
  fewKmers: i32;
  items: Slots<u64>;
  spare: Slots<u64>;
  counts: Slots<i32>;
  varying: Slots<u64>;
}

export function createSearch(table: KmerTable, fewKmers: i32): Search {
  const search = create<Search>();
  search.table = table;
  search.fewKmers = fewKmers;
  search.items = createSlots<u64>(table.capacity);
  search.spare = createSlots<u64>(table.capacity);
  search.counts = createSlots<i32>(RADIX_COUNTS);
  search.varying = createSlots<u64>(table.wordCount);
  return search;
}

/** Adds to each entry's `neighbours` what a branch has for it. Its own other occurrences owe no mismatch. */
export function countNeighbours(search: Search, branch: Branch): void {
  const table = search.table;
  for (let index = 0; index < table.count; index++) {
    const entry = table.entry(index);
    if (branch.owedCount == 0) entry.neighbours = entry.occurrences - 1;
    search.items[index] = changetype<usize>(entry);
  }
  searchGroups(search, search.items, table.count, branch);
}

function entryOf(item: u64): Entry {
  return changetype<Entry>(<usize>item);
}

function searchGroups(search: Search, items: Slots<u64>, count: i32, branch: Branch): void {
  const planeCount = search.table.planeCount;
  const wordCount = branch.wordCount;
  const matched = branch.matched;
  const salt = changetype<usize>(branch);
  const hashBits = min(MAX_HASH_BITS, bitsFor(count) + 4);
  const below = lowBits(64 - hashBits);
  for (let index = 0; index < count; index++) {
    const entry = entryOf(items[index]);
    const words = entry.words;
    const hash = inline.always(hashKmer(words, matched, planeCount, wordCount, salt));
    items[index] = (hash & ~below) | changetype<usize>(entry);
  }
  sortItems(items, count, hashBits, search.spare, search.counts);
  for (let start = 0, end = 1; end < count; start = end++) {
    while (end < count && (items[end] ^ items[start]) <= below) end++;
    const size = end - start;
    if (size > search.fewKmers) searchLarge(search, items.from(start), size, pushBranch(branch));
    else if (size > 1) compareAll(planeCount, items.from(start), size, branch);
  }
}

/** It uses the branch up. */
function searchLarge(search: Search, items: Slots<u64>, count: i32, branch: Branch): void {
  findVarying(search, items, count);
  if (!narrowBranch(branch, search.varying)) return;
  while (canSplit(branch)) {
    const hasOthers = splitBranch(branch);
    searchGroups(search, items, count, branch.next);
    if (!hasOthers) return;
  }
  compareAll(search.table.planeCount, items, count, branch);
}

function findVarying(search: Search, items: Slots<u64>, count: i32): void {
  const planeCount = search.table.planeCount;
  const wordCount = search.table.wordCount;
  const first = entryOf(items[0]).words;
  for (let word = 0; word < wordCount; word++) {
    let varying: u64 = 0;
    for (let index = 1; index < count; index++) {
      const other = entryOf(items[index]).words;
      varying |= inline.always(differences(first, other, word, planeCount, wordCount));
    }
    search.varying[word] = varying;
  }
}

/** The positions of one word at which two k-mers differ. */
function differences(
  one: Slots<u64>,
  other: Slots<u64>,
  word: i32,
  planeCount: i32,
  wordCount: i32,
): u64 {
  let bits: u64 = 0;
  for (; planeCount > 0; planeCount--, word += wordCount) bits |= one[word] ^ other[word];
  return bits;
}

/** The first word of the first two planes, which is all of a short k-mer of DNA, turns most pairs down. */
function compareAll(planeCount: i32, items: Slots<u64>, count: i32, branch: Branch): void {
  const wordCount = branch.wordCount;
  const most = <u64>branch.mismatches;
  for (let index = 1; index < count; index++) {
    const one = entryOf(items[index]);
    const words = one.words;
    const low = words[0];
    const high = words[wordCount];
    for (let earlier = 0; earlier < index; earlier++) {
      const other = entryOf(items[earlier]);
      const otherWords = other.words;
      if (popcnt((otherWords[0] ^ low) | (otherWords[wordCount] ^ high)) > most) continue;
      const isPair = inline.always(isInBranch(words, otherWords, planeCount, branch));
      one.neighbours += select<u64>(other.occurrences, 0, isPair);
      other.neighbours += select<u64>(one.occurrences, 0, isPair);
    }
  }
}

/** An owed set that is not in use is empty. */
function isInBranch(one: Slots<u64>, other: Slots<u64>, planeCount: i32, branch: Branch): bool {
  const wordCount = branch.wordCount;
  let mismatches: u64 = 0;
  let inMatched: u64 = 0;
  let inFirst: u64 = 0;
  let inSecond: u64 = 0;
  for (let word = 0; word < wordCount; word++) {
    const bits = inline.always(differences(one, other, word, planeCount, wordCount));
    mismatches += popcnt(bits);
    inMatched |= bits & branch.matched[word];
    inFirst |= bits & branch.owed(0)[word];
    inSecond |= bits & branch.owed(1)[word];
  }
  const isPaid = i32(inFirst != 0) + i32(inSecond != 0) == <i32>branch.owedCount;
  return (i32(mismatches <= <u64>branch.mismatches) & i32(inMatched == 0) & i32(isPaid)) != 0;
}
