/** A hash table of distinct k-mers. However often one occurs, it is compared once. */
import { create, createSlots, take } from '../../../../core/kernels/memory';
import { Slots } from '../../../../core/kernels/slots';
import { wordsFor } from './planes';

const MULTIPLIER: u64 = 0x9e3779b97f4a7c15;

/** The words of each plane in turn follow it. */
@unmanaged
export class Entry {
  occurrences: u64;
  /** The occurrences of the other k-mers that have been found near it. */
  neighbours: u64;

  @inline get words(): Slots<u64> {
    return Slots.at<u64>(changetype<usize>(this) + offsetof<Entry>());
  }
}

/** A hash of the positions of a mask, in its top bits. Each salt gives another function. */
export function hashKmer(
  words: Slots<u64>,
  mask: Slots<u64>,
  planeCount: i32,
  wordCount: i32,
  salt: u64,
): u64 {
  let hash = (salt + 1) * MULTIPLIER;
  for (let plane = 0, at = 0; plane < planeCount; plane++) {
    for (let word = 0; word < wordCount; word++) {
      hash = (hash ^ (words[at++] & mask[word])) * MULTIPLIER;
      hash = (hash ^ (hash >> 32)) * MULTIPLIER;
      hash ^= hash >> 29;
    }
  }
  return hash;
}

/** A number below `count`, from the top bits of a hash. */
export function choose(hash: u64, count: i32): i32 {
  return <i32>(((hash >> 32) * <u64>count) >> 32);
}

@unmanaged
export class KmerTable {
  planeCount: i32;
  /** Of one plane of a k-mer. */
  wordCount: i32;
  /** A mask of all k positions. */
  everywhere: Slots<u64>;
  entries: usize;
  entryBytes: usize;
  capacity: i32;
  count: i32;
  /** The address of an entry, or 0. At most half of them are in use. */
  slots: Slots<usize>;
  slotCount: i32;

  @inline entry(index: i32): Entry {
    return changetype<Entry>(this.entries + <usize>index * this.entryBytes);
  }

  /** A k-mer's entry, which is added if it is new. Null if there is no room for that. */
  @inline find(words: Slots<u64>): Entry | null {
    const slots = this.slots;
    const everywhere = this.everywhere;
    const planeCount = this.planeCount;
    const wordCount = this.wordCount;
    const length = planeCount * wordCount;
    const hash = inline.always(hashKmer(words, everywhere, planeCount, wordCount, 0));
    let slot = choose(hash, this.slotCount);
    while (slots[slot] != 0 && !areEqual(changetype<Entry>(slots[slot]).words, words, length)) {
      if (++slot == this.slotCount) slot = 0;
    }
    if (slots[slot] == 0 && this.count < this.capacity) {
      const entry = this.entry(this.count++);
      entry.occurrences = entry.neighbours = 0;
      for (let at = 0; at < length; at++) entry.words[at] = words[at];
      slots[slot] = changetype<usize>(entry);
    }
    return changetype<Entry | null>(slots[slot]);
  }
}

function areEqual(one: Slots<u64>, other: Slots<u64>, length: i32): bool {
  let difference: u64 = 0;
  for (let at = 0; at < length; at++) difference |= one[at] ^ other[at];
  return difference == 0;
}

/** What the table takes for each k-mer that it has room for. */
export function tableBytesPerKmer(k: i32, planeCount: i32): i32 {
  return <i32>offsetof<Entry>() + 8 * planeCount * wordsFor(k) + 2 * sizeof<usize>();
}

export function createTable(k: i32, planeCount: i32, capacity: i32): KmerTable {
  const table = create<KmerTable>();
  table.planeCount = planeCount;
  table.wordCount = wordsFor(k);
  table.everywhere = createSlots<u64>(table.wordCount);
  for (let word = 0; word < table.wordCount; word++) table.everywhere[word] = u64.MAX_VALUE;
  table.entryBytes = offsetof<Entry>() + 8 * planeCount * table.wordCount;
  table.entries = take(<f64>capacity * <f64>table.entryBytes, false);
  table.capacity = capacity;
  table.slots = createSlots<usize>(2 * capacity);
  return table;
}

/** Empties it for up to `most` k-mers. Few of them use few slots, which stay in the processor's cache. */
export function clearTable(table: KmerTable, most: f64): void {
  table.count = 0;
  table.slotCount = 2 * <i32>min<f64>(most, table.capacity);
  table.slots.clear(table.slotCount);
}
