import type { Store } from '../store/store.js';
import { SPAN_BYTES } from './cache-sizes.js';

/** A slot holds a sequence's number plus one, its start in the text and its length. */
const SLOT_VALUES = SPAN_BYTES / Float64Array.BYTES_PER_ELEMENT;

/** Where sequences lie in the text: a direct-mapped cache of `sequences.bin`. */
export class SpanCache {
  private readonly slotCount: number;
  private readonly slots: Float64Array;

  constructor(
    private readonly store: Store,
    byteCount: number,
  ) {
    this.slotCount = Math.max(1, Math.floor(byteCount / SPAN_BYTES));
    this.slots = new Float64Array(SLOT_VALUES * this.slotCount);
  }

  start(sequence: number): number {
    return this.slots[this.load(sequence) + 1];
  }

  length(sequence: number): number {
    return this.slots[this.load(sequence) + 2];
  }

  /** Fails unless the suffix that a row names exists and has `symbolCount` symbols or more. */
  checkSuffix(row: number, sequence: number, offset: number, symbolCount: number): void {
    const { store } = this;
    if (sequence < store.manifest.sequenceCount && offset + symbolCount <= this.length(sequence)) {
      return;
    }
    throw store.damaged('rows', `row ${row}, or one near it, does not agree with the text`);
  }

  private load(sequence: number): number {
    const { slots } = this;
    const slot =
      SLOT_VALUES * (sequence < this.slotCount ? sequence | 0 : sequence % this.slotCount);
    if (slots[slot] !== sequence + 1) {
      const { start, length } = this.store.span('text', sequence);
      slots[slot] = sequence + 1;
      slots[slot + 1] = start;
      slots[slot + 2] = length;
    }
    return slot;
  }
}
