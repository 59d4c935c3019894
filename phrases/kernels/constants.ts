/** What the kernels of `phrases` and their wrappers must agree on. Both import this file. */

/** The sizes of `Cut`, `Copy`, `Phrase`, `Entry` and `Member`, and of a stored seam. */
export const CUT_BYTES = 16;
export const COPY_BYTES = 16;
export const PHRASE_BYTES = 12;
export const ENTRY_BYTES = 16;
export const MEMBER_BYTES = 24;
export const SEAM_BYTES = 16;

/** A phrase's start in the dictionary, and a position of the text as an occurrence and an offset. */
export const PHRASE_START_BYTES = 8;
export const PLACE_BYTES = 8;

/** An entry has this many bits for a slot, and for a sequence's number. */
export const SLOT_BITS = 28;

/** A cutter carries at most this much from one piece of text to the next, and loads this far past one. */
export const CARRY_BYTES = 128;

/** Distinct phrases are counted in this many groups, by the trigger that ends them. */
export const TRIGGER_GROUPS = 1 << 16;

/** A merge puts the occurrences of this many consecutive slots in order at a time. */
export const MERGE_SLOTS = 1 << 18;

/** The most rows of the dictionary that go through a kernel at once. */
export const DICTIONARY_BATCH_ROWS = 512;
