/**
 * The tables, which step 4 makes and step 5 reads.
 *
 * Sorting the suffixes of the parse sorts the suffixes of the text that start with a phrase. Each gets
 * a *slot*, its rank among them, and an entry there. A phrase's occurrences have consecutive slots, in
 * the order of the text that follows them.
 */
import { ENTRY_BYTES, PHRASE_BYTES, SLOT_BITS } from './constants';
import { FINAL } from './parse';

/** They stand in the order of the dictionary. */
@unmanaged
export class Phrase {
  firstSlot: i32;
  /** How often it occurs, and the mark `FINAL`. */
  occurrences: i32;
  length: u32;

  @inline at(phrase: i32): Phrase {
    if (offsetof<Phrase>() != <usize>PHRASE_BYTES) ERROR('PHRASE_BYTES is out of date');
    return changetype<Phrase>(changetype<usize>(this) + <usize>phrase * PHRASE_BYTES);
  }

  @inline get count(): i32 {
    return this.occurrences & ~FINAL;
  }

  @inline get isFinal(): bool {
    return this.occurrences < 0;
  }
}

/**
 * Whether a suffix of a phrase with those `occurrences` gives rows. One within the last window is the
 * next phrase's, if there is a next.
 */
export function isKeptSuffix(occurrences: i32, suffixLength: u32, windowLength: u32): i32 {
  return i32(occurrences < 0) | i32(suffixLength > windowLength);
}

export const SEQUENCE_MASK: u64 = ((<u64>1) << SLOT_BITS) - 1;
export const SYMBOL_SHIFT: u64 = 56;

/** The row of an occurrence's first suffix. But for `next`, it is laid out as a `Row` of `core`. */
@unmanaged
export class Entry {
  /** From the lowest bit: the sequence, `next`, and the symbol before the occurrence. */
  word: u64;
  offset: u32;
  /** The symbols that it shares with the suffix of the slot before. */
  lcp: u32;

  @inline at(slot: i32): Entry {
    if (offsetof<Entry>() != <usize>ENTRY_BYTES) ERROR('ENTRY_BYTES is out of date');
    return changetype<Entry>(changetype<usize>(this) + <usize>slot * ENTRY_BYTES);
  }

  /** The slot of the next occurrence in the text. After a final one, the sequence's number. */
  @inline get next(): i32 {
    return <i32>((this.word >> SLOT_BITS) & SEQUENCE_MASK);
  }
}
