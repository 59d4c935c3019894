/**
 * Step 5: the rows of the result, from the rows of the dictionary and the tables.
 *
 * A suffix within a phrase's last window belongs to the next phrase, and is skipped, unless the phrase
 * is final. No suffix that is kept is a proper prefix of another, unless a terminator follows it. So
 * their order and their LCPs are those of the text's suffixes. Equal ones form a *class*, which has a row
 * for each occurrence of each of its members.
 *
 * The caller takes turns: `addMembers` with some rows of the dictionary, then `writeRows` until that
 * leaves room in its batch.
 */
import { create, take } from '../../core/kernels/memory';
import { Row } from '../../core/kernels/rows';
import { DICTIONARY_BATCH_ROWS, ENTRY_BYTES, MEMBER_BYTES, PHRASE_BYTES } from './constants';
import { DictionaryLayout, warmTable } from './dictionary-rows';
import { Member } from './member';
import { ClassMerge, createClassMerge, startMerge, writeMerged } from './merge-class';
import { RangeMinima, createRangeMinima, summarize } from './range-minima';
import { Entry, Phrase, isKeptSuffix } from './tables';

@unmanaged
export class Expansion {
  phrases: Phrase;
  entries: Entry;
  windowLength: u32;
  merge: ClassMerge;

  members: Member;
  memberCount: i32;
  /** The first member whose class is not finished, and how far that class is known to reach. */
  classStart: i32;
  classEnd: i32;
  /** The least LCP since the last row that was kept. */
  keptLcp: u32;
  /** Keeps the loads of `warm` from being optimised away. */
  warmed: u32;
}

/** The range minima of the entries' LCPs. All threads share them. */
export function summarizeEntries(entries: Entry, count: i32): RangeMinima {
  const lcps = changetype<usize>(entries) + offsetof<Entry>('lcp');
  const minima = createRangeMinima(lcps, ENTRY_BYTES, count);
  summarize(minima);
  return minima;
}

/** It starts at a class, whose first row has `firstLcp`. */
export function createExpansion(
  phrases: Phrase,
  entries: Entry,
  entryLcps: RangeMinima,
  windowLength: u32,
  mostMembers: i32,
  mergeSlots: i32,
  firstLcp: f64,
): Expansion {
  const state = create<Expansion>();
  state.phrases = phrases;
  state.entries = entries;
  state.windowLength = windowLength;
  state.merge = createClassMerge(entries, entryLcps, windowLength, mergeSlots, mostMembers);
  const memberBytes = <f64>(mostMembers + DICTIONARY_BATCH_ROWS) * MEMBER_BYTES;
  state.members = changetype<Member>(take(memberBytes, false));
  state.keptLcp = <u32>firstLcp;
  return state;
}

export function addMembers(
  state: Expansion,
  layout: DictionaryLayout,
  row: usize,
  count: i32,
): void {
  dropFinished(state);
  const phrases = state.phrases;
  const windowLength = state.windowLength;
  warmTable(layout, row, count, changetype<usize>(phrases), PHRASE_BYTES);
  const first = state.members.at(state.memberCount);
  let member = first;
  let keptLcp = state.keptLcp;
  for (let index = 0; index < count; index++, row += layout.stride) {
    const phrase = phrases.at(layout.phrase(row));
    const offset = layout.offset(row);
    const length = phrase.length - offset;
    const isKept = isKeptSuffix(phrase.occurrences, length, windowLength);
    keptLcp = min(keptLcp, layout.lcp(row));
    member.slot = phrase.firstSlot;
    member.endSlot = phrase.firstSlot + phrase.count;
    member.offset = offset;
    member.length = length;
    member.lcp = keptLcp;
    member.symbol = layout.bwt(row);
    member.isFinal = phrase.isFinal;
    keptLcp |= -isKept;
    member = member.at(isKept);
    state.memberCount += isKept;
  }
  state.keptLcp = keptLcp;
  warm(state, first, member);
}

/** Moves the members of the unfinished class to the front. */
function dropFinished(state: Expansion): void {
  const finishedCount = state.classStart;
  if (finishedCount == 0) return;
  state.memberCount -= finishedCount;
  state.classStart = 0;
  state.classEnd -= finishedCount;
  const unfinished = changetype<usize>(state.members.at(finishedCount));
  memory.copy(changetype<usize>(state.members), unfinished, state.memberCount * MEMBER_BYTES);
}

/** Loads the entries that the members will need, in loops short enough for the cache misses to overlap. */
function warm(state: Expansion, first: Member, end: Member): void {
  const entries = state.entries;
  let sum: u32 = 0;
  for (let member = first; member != end; member = member.at(1)) {
    sum += entries.at(member.slot).lcp + entries.at(member.endSlot - 1).lcp;
    sum += entries.at((member.slot + member.endSlot) >> 1).lcp;
  }
  for (let member = first; member != end; member = member.at(1)) {
    const isMerged = i32(member.lcp == member.length);
    sum += entries.at(entries.at(member.slot).next & -isMerged).lcp;
  }
  state.warmed = sum;
}

/**
 * Writes up to `room` rows, and returns how many. The last class of the members may go on, so it waits
 * for more of them, unless `isLast`.
 */
export function writeRows(state: Expansion, rows: Row, room: i32, isLast: bool): i32 {
  const members = state.members;
  const memberCount = state.memberCount;
  const merge = state.merge;
  let start = state.classStart;
  let end = state.classEnd;
  let count = 0;
  while (count < room) {
    if (merge.dealtCount > 0) {
      count += writeMerged(merge, rows.at(count), room - count);
      continue;
    }
    if (start == memberCount) break;
    end = max(end, start + 1);
    while (end < memberCount && members.at(end).lcp == members.at(end).length) end++;
    if (end == memberCount && !isLast) break;

    const member = members.at(start);
    if (end - start > 1) {
      startMerge(merge, member, end - start);
      start = end;
    } else {
      count += writeAlone(state.entries, member, rows.at(count), room - count);
      if (member.slot == member.endSlot) start = end;
    }
  }
  state.classStart = start;
  state.classEnd = end;
  return count;
}

/** The rows of a member that is a class of its own are its entries, in order. */
function writeAlone(entries: Entry, member: Member, rows: Row, room: i32): i32 {
  const count = min(room, member.endSlot - member.slot);
  const first = entries.at(member.slot);
  const kept = member.kept;
  const added = member.added;
  for (let index = 0; index < count; index++)
    Member.writeRow(rows.at(index), first.at(index), kept, added);
  rows.lcp = member.lcp;
  member.slot += count;
  // For the rest, if the batch is full.
  member.lcp = first.at(count).lcp - member.offset;
  return count;
}
