/**
 * Step 2, first half: gives occurrences of the same hash and length the same number. That is a guess,
 * which `gather.ts` then proves on their symbols.
 *
 * The variants of a phrase share most of their suffixes. Phase 2 settles such ties for nothing if they
 * lie in one partition, so the dictionary keeps variants together. Each phrase has a *locus*, by which
 * they are ordered. For new text that is its number in order of appearance. A new phrase that closely
 * follows a copy of earlier text takes the locus of that copy. On thirty copies of a genome, that
 * leaves a twentieth of the requests that the order of appearance does.
 */
import { beside, create, createSlots } from '../../core/kernels/memory';
import { countsToStarts } from '../../core/kernels/radix';
import { Slots } from '../../core/kernels/slots';
import { Stream } from '../../core/kernels/streams';
import { TRIGGER_GROUPS } from './constants';
import { Cut } from './cut';
import { Copy } from './gather';
import { FINAL, isFinal, phraseOf } from './parse';

/** Text is new once so many occurrences have passed since two that followed each other before. */
const VARIANT_REACH = 16;

@unmanaged
export class Numbering {
  parse: Slots<i32>;
  occurrenceCount: i32;
  windowLength: u32;

  /** By phrase. Once the phrases are in order, `hashes` has their positions in the dictionary. */
  hashes: Slots<u64>;
  lengths: Slots<u32>;
  /** Once the phrases are in order, each one's place in it. */
  loci: Slots<i32>;
  phraseCount: i32;
  phraseCapacity: i32;

  /** A hash table with linear probing, of phrases from 1. Later it has the phrases in order. */
  slots: Slots<i32>;
  slotCount: i32;

  /** The phrase of the last occurrence, and the last occurrence that was in a copy, with its locus. */
  previous: i32;
  copiedAt: i32;
  copiedLocus: i32;

  /** Distinct phrases, by a hash of the trigger that ends them. */
  groupSizes: Slots<i32>;

  /** How far `placePhrases` has come in the dictionary, and `listCopies` in the text. */
  dictionaryPosition: u64;
  textPosition: u64;
}

export function createNumbering(occurrenceCount: i32, capacity: i32, windowLength: u32): Numbering {
  const numbering = create<Numbering>();
  numbering.parse = createSlots<i32>(occurrenceCount);
  numbering.windowLength = windowLength;
  numbering.hashes = createSlots<u64>(capacity);
  numbering.lengths = createSlots<u32>(capacity);
  numbering.loci = createSlots<i32>(capacity);
  numbering.phraseCapacity = capacity;
  numbering.slotCount = capacity + (capacity >> 2) + 1;
  numbering.slots = createSlots<i32>(numbering.slotCount);
  numbering.slots.clear(numbering.slotCount);
  numbering.previous = -1;
  numbering.copiedAt = -VARIANT_REACH;
  numbering.groupSizes = createSlots<i32>(TRIGGER_GROUPS);
  numbering.groupSizes.clear(TRIGGER_GROUPS);
  return numbering;
}

/** Adds cuts to the parse. Returns false if there are more distinct phrases than it has room for. */
export function numberCuts(numbering: Numbering, cuts: Cut, count: i32): bool {
  for (let index = 0; index < count; index++) {
    const cut = beside(cuts, index);
    let phrase = numbering.previous + 1;
    if (phrase < numbering.phraseCount && isOf(numbering, cut, phrase)) {
      numbering.copiedAt = numbering.occurrenceCount;
      numbering.copiedLocus = numbering.loci[phrase];
    } else {
      phrase = findOrAdd(numbering, cut);
      if (phrase < 0) return false;
    }
    numbering.previous = phrase;
    numbering.parse[numbering.occurrenceCount++] = cut.trigger == 0 ? phrase | FINAL : phrase;
  }
  return true;
}

function isOf(numbering: Numbering, cut: Cut, phrase: i32): bool {
  return numbering.hashes[phrase] == cut.hash && numbering.lengths[phrase] == cut.length;
}

function findOrAdd(numbering: Numbering, cut: Cut): i32 {
  const slots = numbering.slots;
  let slot = <i32>(((cut.hash >> 32) * <u64>numbering.slotCount) >> 32);
  for (; slots[slot] != 0; slot = slot + 1 == numbering.slotCount ? 0 : slot + 1) {
    if (isOf(numbering, cut, slots[slot] - 1)) return slots[slot] - 1;
  }
  if (numbering.phraseCount == numbering.phraseCapacity) return -1;
  const phrase = numbering.phraseCount++;
  const isVariant = numbering.occurrenceCount - numbering.copiedAt < VARIANT_REACH;
  slots[slot] = phrase + 1;
  numbering.hashes[phrase] = cut.hash;
  numbering.lengths[phrase] = cut.length;
  numbering.loci[phrase] = isVariant ? numbering.copiedLocus : phrase;
  numbering.groupSizes[(cut.trigger * 0x9e3779b1) >> (32 - ctz(TRIGGER_GROUPS))] += 1;
  return phrase;
}

export function phraseCount(numbering: Numbering): i32 {
  return numbering.phraseCount;
}

/** No class has more phrases than this: they all end in one trigger, or are all final. */
export function largestGroup(numbering: Numbering): i32 {
  let largest = 0;
  for (let group = 0; group < TRIGGER_GROUPS; group++) {
    largest = max(largest, numbering.groupSizes[group]);
  }
  return largest;
}

/** A counting sort of the phrases by locus. */
export function orderPhrases(numbering: Numbering): void {
  const count = numbering.phraseCount;
  const loci = numbering.loci;
  const starts = numbering.slots;
  starts.clear(count);
  for (let phrase = 0; phrase < count; phrase++) starts[loci[phrase]] += 1;
  countsToStarts(starts, count);
  for (let phrase = 0; phrase < count; phrase++) {
    const place = starts[loci[phrase]];
    starts[loci[phrase]] = place + 1;
    loci[phrase] = place;
  }
  for (let phrase = 0; phrase < count; phrase++) numbering.slots[loci[phrase]] = phrase;
}

/** Lays the next phrases of the dictionary end to end, with terminators, and lists where each ends. */
export function placePhrases(numbering: Numbering, first: i32, end: i32, ends: Slots<f64>): void {
  let position = numbering.dictionaryPosition;
  for (let place = first; place < end; place++) {
    const phrase = numbering.slots[place];
    numbering.hashes[phrase] = position;
    position += <u64>numbering.lengths[phrase] + 1;
    ends[place - first] = <f64>position;
  }
  numbering.dictionaryPosition = position;
}

/**
 * Gives the next occurrences their phrases' final numbers, and sends each one's copy to the stream of
 * its part of the dictionary. A copy is split at the multiples of `pieceLength`, a power of two that
 * divides `partLength`. Returns the address of those occurrences.
 */
export function listCopies(
  numbering: Numbering,
  first: i32,
  end: i32,
  streams: Stream,
  partLength: u32,
  pieceLength: u32,
): usize {
  for (let index = first; index < end; index++) {
    const occurrence = numbering.parse[index];
    const phrase = phraseOf(occurrence);
    const length = numbering.lengths[phrase];
    for (let done: u32 = 0; done < length;) {
      const target = numbering.hashes[phrase] + done;
      const stream = streams.at(<i32>(target / partLength));
      const copy = changetype<Copy>(stream.next);
      copy.position = numbering.textPosition + done;
      copy.offset = <u32>(target % partLength);
      copy.length = min(length - done, pieceLength - (copy.offset & (pieceLength - 1)));
      done += copy.length;
      stream.next += offsetof<Copy>();
      stream.service();
    }
    numbering.textPosition += isFinal(occurrence) ? length + 1 : length - numbering.windowLength;
    numbering.parse[index] = numbering.loci[phrase] | (occurrence & FINAL);
  }
  return numbering.parse.addressOf(first);
}
