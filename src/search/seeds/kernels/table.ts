/**
 * The spellings of all seeds, in a hash table for each length of seed. A *key* is the codes of the
 * latest symbols, each added after a shift by `stepBits`, so its low bits depend only on the last few.
 */
import { Slots } from '../../../../core/kernels/slots';
import { ENTRY_BYTES, TABLE_BYTES } from './constants';
import { queryOf } from './query';

@unmanaged
export class Entry {
  seed: u32;
  /** Its key, until `link` puts the next entry of its chain here, or 0. */
  next: u32;
}

@unmanaged
export class Table {
  /** It shifts the older symbols out of a key, and scatters the others. */
  multiplier: u32;
  slotShift: u32;
  /** A bit for each slot: whether a spelling has it. Most positions get no further. */
  taken: Slots<u32>;
  /** For each word of `taken`, the bits that are set in those before it. */
  ranks: Slots<u32>;
  /** For each slot that is taken, the first entry of its chain. */
  heads: Slots<u32>;
  headCount: i32;
  seedLength: i32;

  @inline slotOf(key: u32): u32 {
    return (key * this.multiplier) >>> this.slotShift;
  }
}

/** The place among the heads of a slot that is taken. */
export function chainOf(taken: Slots<u32>, ranks: Slots<u32>, slot: u32): i32 {
  return ranks[slot >>> 5] + popcnt(taken[slot >>> 5] & ((1 << (slot & 31)) - 1));
}

@unmanaged
export class Seeds {
  /** Of each byte of the text. */
  classes: Slots<u8>;
  /** Of each class. */
  codes: Slots<u8>;
  stepBits: i32;
  mismatches: i32;
  tables: usize;
  tableCount: i32;

  @inline table(index: i32): Table {
    return changetype<Table>(this.tables + index * TABLE_BYTES);
  }
}

const GOLDEN_RATIO: u32 = 0x9e3779b1;

/** It starts with no table. */
export function setSeeds(
  seeds: Seeds,
  classes: Slots<u8>,
  codes: Slots<u8>,
  stepBits: i32,
  mismatches: i32,
  tables: usize,
): void {
  seeds.classes = classes;
  seeds.codes = codes;
  seeds.stepBits = stepBits;
  seeds.mismatches = mismatches;
  seeds.tables = tables;
  seeds.tableCount = 0;
}

/** `taken` and `heads` must be zeros. `slotBits` is from 1 up to the bits of a seed's key. */
export function addTable(
  seeds: Seeds,
  seedLength: i32,
  slotBits: i32,
  taken: Slots<u32>,
  ranks: Slots<u32>,
  heads: Slots<u32>,
): void {
  const table = seeds.table(seeds.tableCount++);
  table.seedLength = seedLength;
  table.multiplier = GOLDEN_RATIO << (32 - seedLength * seeds.stepBits);
  table.slotShift = 32 - slotBits;
  table.taken = taken;
  table.ranks = ranks;
  table.heads = heads;
}

function tableOf(seeds: Seeds, entry: Entry): Table {
  let index = 0;
  while (seeds.table(index).seedLength != queryOf(entry.seed).seedLength) index++;
  return seeds.table(index);
}

/** Puts the entries into their tables. Those of a seed lie together, and a chain gets only one of them. */
export function link(seeds: Seeds, entries: usize, count: i32): void {
  const end = entries + count * ENTRY_BYTES;
  for (let address = entries; address < end; address += ENTRY_BYTES) {
    const entry = changetype<Entry>(address);
    const table = tableOf(seeds, entry);
    const slot = table.slotOf(entry.next);
    table.taken[slot >>> 5] |= 1 << (slot & 31);
  }
  for (let index = 0; index < seeds.tableCount; index++) {
    const table = seeds.table(index);
    const lastWord = <i32>(((<u32>-1) >>> table.slotShift) >>> 5);
    table.headCount = 0;
    for (let word = 0; word <= lastWord; word++) {
      table.ranks[word] = table.headCount;
      table.headCount += popcnt(table.taken[word]);
    }
  }
  for (let address = entries; address < end; address += ENTRY_BYTES) {
    const entry = changetype<Entry>(address);
    const table = tableOf(seeds, entry);
    const chain = chainOf(table.taken, table.ranks, table.slotOf(entry.next));
    const head = table.heads[chain];
    if (head != 0 && changetype<Entry>(head).seed == entry.seed) continue;
    entry.next = head;
    table.heads[chain] = <u32>address;
  }
}

/** Takes the retired queries out of all chains. Other threads may be reading: a dropped entry still leads on. */
export function dropRetired(seeds: Seeds): void {
  for (let index = 0; index < seeds.tableCount; index++) {
    const table = seeds.table(index);
    for (let chain = 0; chain < table.headCount; chain++) {
      let pointer = table.heads.addressOf(chain);
      for (let address = load<u32>(pointer); address != 0;) {
        const entry = changetype<Entry>(address);
        if (queryOf(entry.seed).seedCount == 0) atomic.store<u32>(pointer, entry.next);
        else pointer = address + offsetof<Entry>('next');
        address = entry.next;
      }
    }
  }
}
