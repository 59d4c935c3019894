/**
 * Finds sequences by name. An index has no table for that and may have more names than memory holds,
 * so the wanted names are hashed instead, a batch at a time, and one pass over the index's finds them.
 */
import { bitsFor } from '../../core/rows.js';
import type { Monitor } from '../../core/monitor.js';
import { hashName } from '../store/name-index.js';
import type { ByteRange } from '../store/sequence-cursor.js';
import type { Store } from '../store/store.js';
import { MAX_LINE_BYTES } from './bed-file.js';

/** The room for a name's own bytes, on average. */
const TEXT_BYTES = 32;
/** What a name takes in all: its bytes, four slots at most, and an entry in each of four arrays. */
export const NAME_BYTES = TEXT_BYTES + 16 + 24;

const SEQUENCES_PER_PAUSE = 4096;

export class NameTable {
  /** By a name's number: how many sequences have it, and where the first lies in the text. */
  readonly matches: Uint32Array;
  readonly starts: Float64Array;
  readonly ends: Float64Array;
  /** Open addressing. A slot holds a name's number plus 1. */
  private readonly slots: Uint32Array;
  private readonly text: Buffer;
  private readonly textStarts: Uint32Array;
  private count = 0;

  constructor(capacity: number) {
    this.matches = new Uint32Array(capacity);
    this.starts = new Float64Array(capacity);
    this.ends = new Float64Array(capacity);
    this.slots = new Uint32Array(2 ** bitsFor(2 * capacity - 1));
    this.text = Buffer.alloc(capacity * TEXT_BYTES + MAX_LINE_BYTES);
    this.textStarts = new Uint32Array(capacity + 1);
  }

  /** Whether a name of `MAX_LINE_BYTES` might not fit. */
  get isFull(): boolean {
    return this.textStarts[this.count] + MAX_LINE_BYTES > this.text.length;
  }

  /** The number of a name, which has a character per byte. Equal names get one number. */
  add(name: string): number {
    const start = this.textStarts[this.count];
    const end = start + this.text.write(name, start, 'latin1');
    const slot = this.slotOf({ bytes: this.text, start, end });
    if (this.slots[slot] === 0) {
      this.matches[this.count] = 0;
      this.slots[slot] = ++this.count;
      this.textStarts[this.count] = end;
    }
    return this.slots[slot] - 1;
  }

  nameOf(number: number): string {
    return this.text.toString('latin1', this.textStarts[number], this.textStarts[number + 1]);
  }

  /** Looks the names up among the sequences of the input. */
  async find(store: Store, monitor: Monitor): Promise<void> {
    const cursor = store.sequences.walk();
    while (this.count > 0 && cursor.nextForward()) {
      if (cursor.sequence % SEQUENCES_PER_PAUSE === 0) await monitor.pause();
      const number = this.slots[this.slotOf(cursor.name())] - 1;
      if (number < 0 || this.matches[number]++ > 0) continue;
      this.starts[number] = cursor.start;
      this.ends[number] = cursor.end;
    }
  }

  clear(): void {
    this.count = 0;
    this.slots.fill(0);
  }

  /** The slot that has a name, or the empty one where it belongs. */
  private slotOf(name: ByteRange): number {
    const { slots, text, textStarts } = this;
    const { bytes, start, end } = name;
    const mask = slots.length - 1;
    for (let slot = hashName(name) & mask; ; slot = (slot + 1) & mask) {
      if (slots[slot] === 0) return slot;
      const shift = textStarts[slots[slot] - 1] - start;
      if (textStarts[slots[slot]] !== shift + end) continue;
      let at = start;
      while (at < end && bytes[at] === text[shift + at]) at++;
      if (at === end) return slot;
    }
  }
}
