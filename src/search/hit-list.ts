/** The hits of a batch, in the order of their patterns, then of their mismatches, and then of the text. */
import os from 'node:os';
import type { Paced } from '../../core/paced.js';
import { bitsFor } from '../../core/rows.js';
import type { Arena } from '../../core/runtime/kernel.js';
import { PagedArray, SLOT_BYTES } from '../../core/spill/paged-array.js';
import { ORDER_BYTES, SortedList } from '../../core/spill/sorted-list.js';
import { spillIn, type Spill } from '../../core/spill/spill.js';
import type { Sequences } from '../store/sequences.js';
import type { Store } from '../store/store.js';
import type { Hit } from './options.js';
import { MAX_MISMATCHES } from './seeds/kernels/constants.js';

const LEVELS = MAX_MISMATCHES + 1;
const MERGED = { recordBytes: 8, pageShift: 13, slotCount: 1 };

/** What a hit takes while it is in memory. */
export const HIT_BYTES = 8 + ORDER_BYTES;

/** The sequence at a position. Successive ones are mostly in the same. */
export class SequenceLocator {
  sequence = 0;
  start = 0;
  /** Where its terminator is. */
  end = -1;

  constructor(private readonly sequences: Sequences) {}

  moveTo(position: number): this {
    if (position >= this.start && position <= this.end) return this;
    const { sequences } = this;
    const { stride } = sequences;
    this.sequence = stride > 0 ? Math.floor(position / stride) : sequences.at(position);
    this.start = sequences.start(this.sequence);
    this.end = this.start + sequences.length(this.sequence);
    return this;
  }
}

/**
 * Spares the list most of the hits that come after a pattern's first `count`. Any `count` different
 * hits show that none above the largest of them is needed.
 */
export class Cutoff {
  private bound = Infinity;
  private largest = 0;
  private seen = 0;

  constructor(private readonly count: number) {}

  admits(key: number): boolean {
    if (key > this.bound) return false;
    this.largest = Math.max(this.largest, key);
    if (++this.seen === this.count) [this.bound, this.largest, this.seen] = [this.largest, 0, 0];
    return true;
  }
}

/** A pattern of a batch. */
export interface Listed {
  number: number;
  cutoff?: Cutoff;
}

/** A hit is one number, whose digits are its pattern, its mismatches, its position and its strand. */
export class HitList {
  private readonly spill: Spill;
  private readonly list: SortedList;
  private readonly locator: SequenceLocator;
  /** A power of two, above any position with its strand. */
  private readonly span: number;
  private rank = 0;

  /** What it takes of an arena, at most. */
  static bytesFor(capacity: number): number {
    return capacity * HIT_BYTES + MERGED.recordBytes * 2 ** MERGED.pageShift + SLOT_BYTES + 512;
  }

  /** The patterns that it can tell apart. */
  static mostPatterns({ text }: Store): number {
    return Math.floor(2 ** (52 - bitsFor(text.length)) / LEVELS);
  }

  /** Hits beyond `capacity` go to a temporary file. */
  constructor(store: Store, arena: Arena, capacity: number, tmpDir = os.tmpdir()) {
    this.spill = spillIn(tmpDir);
    const merged = new PagedArray(this.spill, 0, arena, MERGED);
    this.list = new SortedList(this.spill, 1, arena, merged, { fieldCount: 1, capacity });
    this.locator = new SequenceLocator(store.sequences);
    this.span = 2 ** (bitsFor(store.text.length) + 1);
  }

  /** `position` is on the forward strand. A hit that is added twice is listed once. */
  add({ number, cutoff }: Listed, mismatches: number, position: number, isReverse: boolean): void {
    const key = (number * LEVELS + mismatches) * this.span + 2 * position + Number(isReverse);
    if (!cutoff || cutoff.admits(key)) this.list.add(key);
  }

  sort(): Paced<never> {
    return this.list.sort();
  }

  /** Patterns must be asked for in order. */
  *hitsOf(pattern: number, length: number): Generator<Hit, void> {
    const { list, span } = this;
    const [least, limit] = [pattern * LEVELS * span, (pattern + 1) * LEVELS * span];
    for (let previous = -1; this.rank < list.count; this.rank++) {
      const key = list.get(this.rank, 0);
      if (key >= limit) return;
      if (key < least || key === previous) continue;
      previous = key;
      const mismatches = Math.floor((key - least) / span);
      const stranded = key - least - mismatches * span;
      const position = Math.floor(stranded / 2);
      const { sequence, start: first } = this.locator.moveTo(position);
      const start = position - first;
      const strand = stranded > 2 * position ? '-' : '+';
      yield { sequence, start, end: start + length, strand, mismatches };
    }
  }

  clear(): void {
    this.list.clear();
    this.rank = 0;
  }

  close(): void {
    this.spill.close();
  }
}
