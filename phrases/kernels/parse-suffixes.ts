/**
 * Step 4: sorts the suffixes of the parse, and lists their entries. Each function is a pass over a
 * range of the occurrences or slots, and they stand in running order. All are linear, but for a range
 * minimum an occurrence. They share four arrays of the parse's length:
 *
 *   pass              first    second     third      fourth
 *   nameOccurrences   names
 *   sortSuffixes      names    suffixes   (work)     (work)
 *   linkNeighbours    names    suffixes   Φ          parse
 *   measureLcps       names    suffixes   LCPs       parse
 *   invert            slots    suffixes   LCPs       parse
 *   listEntries       slots    entries    LCPs       parse
 */
import { create } from '../../core/kernels/memory';
import { Slots } from '../../core/kernels/slots';
import { sortRanks } from '../../core/kernels/sort-ranks';
import { SLOT_BITS } from './constants';
import { isFinal, phraseOf } from './parse';
import { RangeMinima, createRangeMinima, leastOf, summarize } from './range-minima';
import { Survey } from './survey';
import { Entry, SYMBOL_SHIFT } from './tables';

@unmanaged
export class ParseSuffixes {
  survey: Survey;
  count: i32;
  names: Slots<i32>;
  suffixes: Slots<i32>;
  lcps: Slots<u32>;
  parse: Slots<i32>;
  nameLcps: RangeMinima;

  /** In `measureLcps`: the whole phrases that the next suffix is known to share, and their symbols. */
  matchedCount: i32;
  matchedLength: u32;

  /** In `listEntries`: where the next occurrence is, and the symbol before it. */
  sequence: u64;
  offset: u32;
  symbol: u64;
}

/** The third and fourth arrays lie end to end, and each has room for one number more than `count`. */
export function createParseSuffixes(
  survey: Survey,
  count: i32,
  first: Slots<i32>,
  second: Slots<i32>,
  third: Slots<u32>,
  fourth: Slots<i32>,
): ParseSuffixes {
  const state = create<ParseSuffixes>();
  state.survey = survey;
  state.count = count;
  state.names = first;
  state.suffixes = second;
  state.lcps = third;
  state.parse = fourth;
  state.nameLcps = createRangeMinima(survey.nameLcps.addressOf(0), 4, survey.nameCount);
  summarize(state.nameLcps);
  return state;
}

/**
 * Sorts a made-up text of `count` names, in arrays of twice that length. V8 optimises a function only
 * between calls, and the real sort is one long call, so this has it optimised beforehand.
 */
export function rehearseSort(
  count: i32,
  first: Slots<i32>,
  second: Slots<i32>,
  third: Slots<i32>,
): void {
  // Few names and a long period make the sort recurse.
  for (let index = 0; index < count; index++) first[index] = ((index % 1009) ** 2 % 1009) % 7;
  sortRanks(first, count, 7, second, third);
}

export function nameOccurrences(state: ParseSuffixes, first: i32, end: i32): void {
  const names = state.survey.names;
  for (let index = first; index < end; index++) {
    const occurrence = state.parse[index];
    state.names[index] = names[phraseOf(occurrence)];
    if (isFinal(occurrence)) names[phraseOf(occurrence)] += 1;
  }
}

/** It overwrites the parse, which must then be read again. */
export function sortSuffixes(state: ParseSuffixes): void {
  const work = changetype<Slots<i32>>(state.lcps);
  sortRanks(state.names, state.count, state.survey.nameCount, state.suffixes, work);
}

/** Gives each suffix its Φ: the suffix of the slot before, or -1. */
export function linkNeighbours(state: ParseSuffixes, first: i32, end: i32): void {
  const suffixes = state.suffixes;
  const neighbours = state.lcps;
  for (let slot = first; slot < end; slot++) {
    neighbours[suffixes[slot]] = slot == 0 ? -1 : suffixes[slot - 1];
  }
}

/**
 * Replaces each Φ by the LCP with that suffix, in symbols. As in Kasai's algorithm, a suffix shares at
 * most one phrase fewer than the one before it in the text. A final name is unique, so it ends a match.
 */
export function measureLcps(state: ParseSuffixes, first: i32, end: i32): void {
  const names = state.names;
  let count = state.matchedCount;
  let length = state.matchedLength;
  for (let index = first; index < end; index++) {
    const neighbour = <i32>state.lcps[index];
    if (neighbour < 0) {
      // Nothing is carried to the least suffix: one that shared a phrase would have a smaller one.
      state.lcps[index] = 0;
      continue;
    }
    while (names[index + count] == names[neighbour + count]) {
      length += advanceOf(state, index + count++);
    }
    const smaller = names[neighbour + count];
    state.lcps[index] = length + leastOf(state.nameLcps, smaller + 1, names[index + count] + 1);
    if (count > 0) {
      count--;
      length -= advanceOf(state, index);
    }
  }
  state.matchedCount = count;
  state.matchedLength = length;
}

/** The symbols from the start of an occurrence that is not final to the start of the next. */
function advanceOf(state: ParseSuffixes, index: i32): u32 {
  return state.survey.phrases.at(state.parse[index]).length - state.survey.windowLength;
}

/** Replaces the names by each occurrence's slot. */
export function invert(state: ParseSuffixes, first: i32, end: i32): void {
  const suffixes = state.suffixes;
  const slots = state.names;
  for (let slot = first; slot < end; slot++) slots[suffixes[slot]] = slot;
}

/**
 * Puts the entries of the slots from `firstSlot` up to `endSlot` in the second array, which holds a
 * quarter of all, and one more. A whole pass over the occurrences leaves the state for the next.
 */
export function listEntries(
  state: ParseSuffixes,
  first: i32,
  end: i32,
  firstSlot: i32,
  endSlot: i32,
): void {
  const slots = state.names;
  const entries = changetype<Entry>(state.suffixes);
  let sequence = first == 0 ? 0 : state.sequence;
  let offset = state.offset;
  let symbol = state.symbol;
  for (let index = first; index < end; index++) {
    const occurrence = state.parse[index];
    // An entry of another quarter goes to the spare one, so that no branch is mispredicted.
    const entry = entries.at(<i32>min<u32>(slots[index] - firstSlot, endSlot - firstSlot));
    const next = isFinal(occurrence) ? sequence : <u64>slots[index + 1];
    entry.word = sequence | (next << SLOT_BITS) | (symbol << SYMBOL_SHIFT);
    entry.offset = offset;
    entry.lcp = state.lcps[index];
    if (isFinal(occurrence)) {
      sequence++;
      offset = 0;
      symbol = 0;
    } else {
      offset += advanceOf(state, index);
      symbol = state.survey.lastSymbols[occurrence];
    }
  }
  state.sequence = sequence;
  state.offset = offset;
  state.symbol = symbol;
}
