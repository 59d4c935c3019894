/** The wrapper of `kernels/table.ts`: the queries of a batch, and the spellings of their seeds. */
import { bitsFor } from '../../../core/rows.js';
import { Arena, loadKernel, type Kernel } from '../../../core/runtime/kernel.js';
import type { Coding, Meaning } from './coding.js';
import { CHUNK, ENTRY_BYTES, MAX_SEED_SYMBOLS, QUERY_BYTES } from './kernels/constants.js';
import { MAX_QUERY_SYMBOLS, SEEDS_BYTES, TABLE_BYTES } from './kernels/constants.js';
import { CANDIDATE_COST, Planner, type Plan, type Seed } from './plan.js';
import type { Query } from './query.js';

/** A table has up to twice so many slots for each of its spellings, at two bits each. */
const SLOTS_PER_SPELLING = 16;
const HEAD_BYTES = 4;
const SPELLING_BYTES = ENTRY_BYTES + HEAD_BYTES + (2 * SLOTS_PER_SPELLING * 2) / 8;
/** What the arena's alignment may add to all tables. */
const SLACK_BYTES = 4096;

const formBytes = (length: number): number => 2 * CHUNK * Math.max(2, Math.ceil(length / CHUNK));

/**
 * Its room has the entries from the front, and the queries from the back. The hash tables come between
 * them, once their sizes are known.
 */
export class SeedTable {
  readonly kernel: Kernel<'seeds'>;
  readonly planner: Planner;
  /** The address of the kernel's `Seeds`. */
  readonly address: number;
  /** Of its longest form, in symbols. */
  longest = 0;
  /** Expected for each symbol of the text. */
  candidates = 0;
  private readonly room: Uint8Array;
  private readonly entries: Int32Array;
  private readonly fixed: { classes: number; codes: number; tables: number };
  private readonly mostSpellings: number;
  /** For each length of seed. */
  private readonly spellingCounts = new Float64Array(MAX_SEED_SYMBOLS + 1);
  private entryCount = 0;
  private queryBytes = 0;

  constructor(
    private readonly arena: Arena,
    byteCount: number,
    private readonly coding: Coding,
    private readonly mismatches: number,
    textLength: number,
  ) {
    this.kernel = loadKernel('seeds', arena.region.memory);
    this.address = arena.take(SEEDS_BYTES).byteOffset;
    this.fixed = {
      classes: arena.copy(coding.classes).byteOffset,
      codes: arena.copy(coding.codes).byteOffset,
      tables: arena.take(MAX_SEED_SYMBOLS * TABLE_BYTES).byteOffset,
    };
    this.room = arena.take(64 * Math.floor(byteCount / 64));
    this.entries = new Int32Array(this.room.buffer, this.room.byteOffset, this.room.length / 4);
    const capacity = byteCount / SPELLING_BYTES;
    this.mostSpellings = Math.max(coding.codeCount, capacity / 16);
    this.planner = new Planner(coding, textLength, capacity, this.mostSpellings);
  }

  /** Whether both strands of any pattern still fit. */
  get hasRoom(): boolean {
    const spellings = this.entryCount + 2 * this.mostSpellings;
    const queryBytes = this.queryBytes + 2 * (QUERY_BYTES + formBytes(MAX_QUERY_SYMBOLS));
    return spellings * SPELLING_BYTES + queryBytes + SLACK_BYTES <= this.room.length;
  }

  /** A lane retires the query once its comparisons have cost `mostCost`. */
  add(number: number, query: Query, plan: Plan, mostCost: number): void {
    const { kernel, room } = this;
    const { pattern, freeStart, freeEnd } = query;
    const meanings = this.coding.meaningsOf(query.choices);
    const byteCount = formBytes(pattern.length);
    this.queryBytes += QUERY_BYTES + byteCount;
    const form = room.length - this.queryBytes + QUERY_BYTES;
    room.fill(0, form, form + byteCount);
    for (let at = 0; at < pattern.length; at++) {
      const care = form + 2 * at - (at % CHUNK);
      room[care] = meanings[pattern[at]].care;
      room[care + CHUNK] = meanings[pattern[at]].want;
    }
    const address = room.byteOffset + form - QUERY_BYTES;
    const mostWork = Math.min(mostCost / CANDIDATE_COST, 2 ** 32 - 1);
    kernel.setQuery(address, number, pattern.length, freeStart, freeEnd, plan.seedLength, mostWork);
    const firstEntry = this.entryCount;
    for (const seed of plan.seeds) {
      const named = kernel.addSeed(address, seed.start, seed.mismatches);
      this.spell(query, meanings, seed, plan.seedLength, named);
    }
    this.spellingCounts[plan.seedLength] += this.entryCount - firstEntry;
    this.longest = Math.max(this.longest, byteCount / 2);
    this.candidates += plan.candidates;
  }

  /** Makes the hash tables. Nothing can be added then, until it is cleared. */
  link(): void {
    const { kernel, address, coding, room, entryCount } = this;
    const { classes, codes, tables } = this.fixed;
    kernel.setSeeds(address, classes, codes, coding.stepBits, this.mismatches, tables);
    const entryBytes = entryCount * ENTRY_BYTES;
    const between = new Arena({
      memory: this.arena.region.memory,
      start: room.byteOffset + entryBytes,
      byteCount: room.length - entryBytes - this.queryBytes,
    });
    const zeros = (byteCount: number): number => between.take(byteCount).fill(0).byteOffset;
    this.spellingCounts.forEach((count, seedLength) => {
      if (count === 0) return;
      const slotBits = Math.min(seedLength * coding.stepBits, bitsFor(count * SLOTS_PER_SPELLING));
      const bitBytes = Math.max(4, 2 ** slotBits / 8);
      const [taken, ranks, heads] = [bitBytes, bitBytes, count * HEAD_BYTES].map(zeros);
      kernel.addTable(address, seedLength, slotBits, taken, ranks, heads);
    });
    kernel.link(address, room.byteOffset, entryCount);
  }

  clear(): void {
    this.spellingCounts.fill(0);
    this.entryCount = this.queryBytes = this.longest = this.candidates = 0;
  }

  /** Adds an entry for each string of codes that is within the seed's mismatches. */
  private spell(
    query: Query,
    meanings: Meaning[],
    seed: Seed,
    length: number,
    named: number,
  ): void {
    const { pattern, freeStart, freeEnd } = query;
    const { codeCount, stepBits } = this.coding;
    const end = seed.start + length;
    const extend = (at: number, key: number, spare: number): void => {
      if (at === end) {
        this.entries[2 * this.entryCount] = named;
        this.entries[2 * this.entryCount++ + 1] = key;
        return;
      }
      const { codes } = meanings[pattern[at]];
      for (const code of codes) extend(at + 1, ((key << stepBits) + code) | 0, spare);
      if (spare === 0 || at < freeStart || at >= freeEnd) return;
      for (let code = 0; code < codeCount; code++) {
        if (!codes.includes(code)) extend(at + 1, ((key << stepBits) + code) | 0, spare - 1);
      }
    };
    extend(seed.start, 0, seed.mismatches);
  }
}
