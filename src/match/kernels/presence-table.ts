/**
 * Which genomes have each k-mer of some classes of the queries: a hash table with linear probing. A
 * slot starts with a *set*, which has bit 0 for "in use" and bit g + 1 for genome g, and it ends with
 * its key. It has as few bytes as those need, since each part that does not fit costs a pass over the
 * text. So a load may take in bits of a neighbour, and a store only ever adds bits.
 */
import { create, createSlots, take } from '../../../core/kernels/memory';
import { Slots, lowBits } from '../../../core/kernels/slots';
import { classesAt, hasOnlyBases, keyAt } from './classes';
import { below, mix } from './kmer';

/** K-mers whose slots are fetched together. */
const BLOCK_KMERS = 256;

@unmanaged
export class Table {
  k: i32;
  isCanonical: bool;
  firstClass: i32;
  lastClass: i32;
  setBits: i32;
  slotBytes: i32;
  /** The key's bits in the last eight bytes of a slot. */
  keyMask: u64;
  slotCount: i32;
  usedCount: i32;
  slots: usize;
  /** A slot after the last, which stays empty: that of every k-mer with a wildcard. */
  nowhere: usize;
  /** The current block: its size, and its k-mers' offsets, keys and first slots. */
  count: i32;
  offsets: Slots<i32>;
  keys: Slots<u64>;
  homes: Slots<usize>;
  /** Keeps the compiler from dropping loads that only warm the cache. */
  warmth: u32;
}

export function createTable(
  k: i32,
  isCanonical: bool,
  firstClass: i32,
  lastClass: i32,
  setBits: i32,
  slotBytes: i32,
  slotCount: i32,
): Table {
  const table = create<Table>();
  table.k = k;
  table.isCanonical = isCanonical;
  table.firstClass = firstClass;
  table.lastClass = lastClass;
  table.setBits = setBits;
  table.slotBytes = slotBytes;
  table.keyMask = ~lowBits(64 - 2 * k);
  table.slotCount = slotCount;
  table.slots = take(<f64>(slotCount + 1) * slotBytes + 128, false) + 64;
  table.nowhere = table.slots + slotCount * table.slotBytes;
  table.offsets = createSlots<i32>(BLOCK_KMERS + 64);
  table.keys = createSlots<u64>(BLOCK_KMERS + 64);
  table.homes = createSlots<usize>(BLOCK_KMERS + 64);
  return table;
}

export function clearTable(table: Table): void {
  memory.fill(table.slots, 0, (table.slotCount + 1) * table.slotBytes);
  table.usedCount = 0;
}

export function usedSlots(table: Table): i32 {
  return table.usedCount;
}

/**
 * Adds the k-mers of the table's classes among `count` positions, for which there must be room. It
 * lists the slot of each, and returns how many.
 */
export function addKmers(table: Table, symbols: usize, count: i32, listed: Slots<usize>): i32 {
  let listedCount = 0;
  for (let offset = 0; offset < count;) {
    offset = nextBlock(table, symbols, offset, count);
    for (let at = 0, end = table.count; at < end; at++) {
      const slot = inline.always(slotOf(table, at));
      listed[listedCount++] = slot;
      if (slot == table.nowhere) continue;
      table.usedCount += <i32>!isUsed(slot);
      const keyAddress = slot + table.slotBytes - 8;
      store<u64>(keyAddress, load<u64>(keyAddress) | table.keys[at]);
      store<u8>(slot, load<u8>(slot) | 1);
    }
  }
  return listedCount;
}

/** Notes that a genome has the k-mers at `count` positions. */
export function markKmers(table: Table, symbols: usize, count: i32, genome: i32): void {
  const byteOffset = (genome + 1) >> 3;
  for (let offset = 0; offset < count;) {
    offset = nextBlock(table, symbols, offset, count);
    for (let at = 0, end = table.count; at < end; at++) {
      const slot = inline.always(slotOf(table, at));
      const bit = (<u32>isUsed(slot)) << ((genome + 1) & 7);
      store<u8>(slot + byteOffset, load<u8>(slot + byteOffset) | bit);
    }
  }
}

/** Copies the sets of `count` slots that `addKmers` has listed. */
export function copySets(table: Table, listed: Slots<usize>, count: i32, target: Slots<u32>): void {
  const setWords = (table.setBits + 31) >> 5;
  for (let word = 0; word < setWords; word++) {
    const mask = <u32>lowBits(min(32, table.setBits - 32 * word));
    for (let at = 0; at < count; at++) {
      target[at * setWords + word] = load<u32>(listed[at] + 4 * word) & mask;
    }
  }
}

function isUsed(slot: usize): bool {
  return (load<u8>(slot) & 1) != 0;
}

/** The slot that holds a k-mer of the block, or else the empty one that would. */
function slotOf(table: Table, at: i32): usize {
  const key = table.keys[at];
  const keyMask = table.keyMask;
  const slotBytes = table.slotBytes;
  let slot = table.homes[at];
  while ((load<u64>(slot + slotBytes - 8) & keyMask) != key && isUsed(slot)) {
    slot += slotBytes;
    if (slot == table.nowhere) slot = table.slots;
  }
  return slot;
}

/** Makes a block of the table's k-mers from `first` on, and returns the offset at which to go on. */
function nextBlock(table: Table, symbols: usize, first: i32, end: i32): i32 {
  const next = listOffsets(table, symbols, first, end);
  const k = table.k;
  const kBits = <u32>lowBits(k);
  const isCanonical = table.isCanonical;
  const count = table.count;
  const offsets = table.offsets;
  const keys = table.keys;
  const homes = table.homes;
  const slots = table.slots;
  const slotCount = table.slotCount;
  const slotBytes = table.slotBytes;
  const nowhere = table.nowhere;
  for (let at = 0; at < count; at++) {
    const kmer = symbols + offsets[at];
    const key = inline.always(keyAt(kmer, k, kBits, isCanonical));
    const home = slots + below(inline.always(mix(key)), slotCount) * slotBytes;
    keys[at] = key << (64 - 2 * k);
    homes[at] = inline.always(hasOnlyBases(kmer, kBits)) ? home : nowhere;
  }
  let warmth: u32 = 0;
  // The second load is for a probe that runs on into the next line of the cache.
  for (let at = 0; at < count; at++) warmth ^= load<u8>(homes[at]) ^ load<u8>(homes[at], 24);
  table.warmth = warmth;
  return next;
}

function listOffsets(table: Table, symbols: usize, first: i32, end: i32): i32 {
  const k = table.k;
  const offsets = table.offsets;
  const lowest = i8x16.splat(<i8>table.firstClass);
  const span = i8x16.splat(<i8>(table.lastClass - table.firstClass));
  let count = 0;
  let offset = first;
  for (; offset < end && count < BLOCK_KMERS; offset += 64) {
    const address = symbols + offset;
    let chosen =
      inline.always(chosenBits(address, k, lowest, span)) |
      (inline.always(chosenBits(address + 16, k, lowest, span)) << 16) |
      (inline.always(chosenBits(address + 32, k, lowest, span)) << 32) |
      (inline.always(chosenBits(address + 48, k, lowest, span)) << 48);
    if (end - offset < 64) chosen &= ((<u64>1) << (end - offset)) - 1;
    // Four at a time, wanted or not: mostly that is all, and no branch is mispredicted.
    let target = offsets.from(count);
    count += <i32>popcnt(chosen);
    do {
      target[0] = offset + <i32>ctz(chosen);
      chosen &= chosen - 1;
      target[1] = offset + <i32>ctz(chosen);
      chosen &= chosen - 1;
      target[2] = offset + <i32>ctz(chosen);
      chosen &= chosen - 1;
      target[3] = offset + <i32>ctz(chosen);
      chosen &= chosen - 1;
      target = target.from(4);
    } while (chosen != 0);
  }
  table.count = count;
  return offset;
}

/** A bit for each of 16 k-mers whose class is at most `span` above `lowest`. */
function chosenBits(address: usize, k: i32, lowest: v128, span: v128): u64 {
  return i8x16.bitmask(i8x16.le_u(i8x16.sub(inline.always(classesAt(address, k)), lowest), span));
}
