/**
 * Step 5: the rows of the result, from the rows of the dictionary and the tables.
 *
 * A suffix within a phrase's last window belongs to the next phrase, and is skipped, unless the phrase
 * is final. No suffix that is kept is a proper prefix of another, unless a terminator follows it. So
 * their order and their LCPs are those of the text's suffixes. Equal ones form a *class*, which has a row
 * for each occurrence of each of its members.
 *
 * The caller takes turns: `addMembers` with some rows of the dictionary, then `writeRows` until that
 * writes none.
 *
 * A compact index keeps its tables on the disk, where they may be damaged. Whatever could then lead to a
 * store outside an array, or to a loop without end, is a trap.
 */
import { create, take } from '../../core/kernels/memory';
import { Row } from '../../core/kernels/rows';
import { DICTIONARY_BATCH_ROWS, ENTRY_BYTES, MEMBER_BYTES, PHRASE_BYTES } from './constants';
import { DictionaryLayout, warmTable } from './dictionary-rows';
import { Member } from './member';
import { ClassMerge, createClassMerge, skipMerged, startMerge } from './merge-class';
import { stopMerge, writeMerged } from './merge-class';
import { RangeMinima, createRangeMinima, summarize } from './range-minima';
import { Entry, Phrase, isKeptSuffix } from './tables';

/** What all threads share. */
@unmanaged
export class Tables {
  phrases: Phrase;
  phraseCount: i32;
  entries: Entry;
  entryLcps: RangeMinima;
}

@unmanaged
export class Expansion {
  phrases: Phrase;
  phraseCount: i32;
  entries: Entry;
  windowLength: u32;
  merge: ClassMerge;

  members: Member;
  memberCount: i32;
  mostMembers: i32;
  /** The first member whose class is not finished, and how far that class is known to reach. */
  classStart: i32;
  classEnd: i32;
  /** The least LCP since the last row that was kept. */
  keptLcp: u32;
  /** The rows to pass over before the next is written. */
  skipCount: i64;
  /** Keeps the loads of `warm` from being optimised away. */
  warmed: u32;
}

/** Checks that each phrase has entries of its own, and makes the range minima of their LCPs. */
export function summarizeTables(
  phrases: Phrase,
  phraseCount: i32,
  entries: Entry,
  entryCount: i32,
): Tables {
  for (let number = 0; number < phraseCount; number++) {
    const phrase = phrases.at(number);
    const endSlot = <u64>(<u32>phrase.firstSlot) + <u64>phrase.count;
    if (phrase.count == 0 || endSlot > <u64>entryCount) unreachable();
  }
  const tables = create<Tables>();
  tables.phrases = phrases;
  tables.phraseCount = phraseCount;
  tables.entries = entries;
  const lcps = changetype<usize>(entries) + offsetof<Entry>('lcp');
  tables.entryLcps = createRangeMinima(lcps, ENTRY_BYTES, entryCount);
  summarize(tables.entryLcps);
  return tables;
}

export function createExpansion(
  tables: Tables,
  windowLength: u32,
  mostMembers: i32,
  mergeSlots: i32,
): Expansion {
  const state = create<Expansion>();
  const entries = tables.entries;
  state.phrases = tables.phrases;
  state.phraseCount = tables.phraseCount;
  state.entries = entries;
  state.windowLength = windowLength;
  state.merge = createClassMerge(entries, tables.entryLcps, windowLength, mergeSlots, mostMembers);
  const memberBytes = <f64>(mostMembers + DICTIONARY_BATCH_ROWS) * MEMBER_BYTES;
  state.members = changetype<Member>(take(memberBytes, false));
  state.mostMembers = mostMembers;
  return state;
}

/**
 * The next members start a class, whose first row has `firstLcp`. If rows are skipped, the first that is
 * written may have a wrong LCP.
 */
export function restart(state: Expansion, firstLcp: f64, skipCount: f64): void {
  stopMerge(state.merge);
  state.memberCount = state.classStart = state.classEnd = 0;
  state.keptLcp = <u32>firstLcp;
  state.skipCount = <i64>skipCount;
}

export function addMembers(
  state: Expansion,
  layout: DictionaryLayout,
  row: usize,
  count: i32,
  warmsEntries: bool,
): void {
  dropFinished(state);
  const phraseCount = state.phraseCount;
  const phrases = state.phrases;
  const windowLength = state.windowLength;
  warmTable(layout, row, count, changetype<usize>(phrases), PHRASE_BYTES);
  const first = state.members.at(state.memberCount);
  let member = first;
  let keptLcp = state.keptLcp;
  for (let index = 0; index < count; index++, row += layout.stride) {
    if (<u32>layout.phrase(row) >= <u32>phraseCount) unreachable();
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
  if (warmsEntries) warm(state, first, member);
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

/** Loads the entries of the members that are not skipped, in loops short enough for the cache misses to overlap. */
function warm(state: Expansion, first: Member, end: Member): void {
  const entries = state.entries;
  for (let left = state.skipCount; first != end; first = first.at(1)) {
    left -= first.endSlot - first.slot;
    if (left < 0) break;
  }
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
 * Moves `classEnd` to the end of the class at `classStart`. Returns false if there is none, or if it may go
 * on in members that are yet to come.
 */
export function findClass(state: Expansion, isLast: bool): bool {
  const members = state.members;
  const memberCount = state.memberCount;
  const start = state.classStart;
  if (start == memberCount) return false;
  let end = max(state.classEnd, start + 1);
  while (end < memberCount && members.at(end).lcp == members.at(end).length) end++;
  if (end - start > state.mostMembers) unreachable();
  state.classEnd = end;
  return end < memberCount || isLast;
}

/** Writes up to `room` rows, and returns how many. `isLast` says that no more members will come. */
export function writeRows(state: Expansion, rows: Row, room: i32, isLast: bool): i32 {
  const merge = state.merge;
  while (state.skipCount > 0 && findClass(state, isLast)) skipClass(state);
  let count = 0;
  while (count < room) {
    if (merge.dealtCount > 0) {
      count += writeMerged(merge, rows.at(count), room - count);
      continue;
    }
    if (!inline.always(findClass(state, isLast))) break;
    const member = state.members.at(state.classStart);
    const memberCount = state.classEnd - state.classStart;
    if (memberCount > 1) {
      startMerge(merge, member, memberCount);
    } else {
      count += writeAlone(state.entries, member, rows.at(count), room - count);
      if (member.slot < member.endSlot) continue;
    }
    state.classStart = state.classEnd;
  }
  return count;
}

/** Passes over the class that has been found, or over as many of its rows as are left to skip. */
function skipClass(state: Expansion): void {
  const members = state.members.at(state.classStart);
  const memberCount = state.classEnd - state.classStart;
  const rowCount = countRows(members, memberCount);
  const skippedCount = min(rowCount, state.skipCount);
  state.skipCount -= skippedCount;
  if (skippedCount < rowCount) {
    if (memberCount == 1) {
      members.slot += <i32>skippedCount;
      return;
    }
    skipMerged(state.merge, members, memberCount, skippedCount);
  }
  state.classStart = state.classEnd;
}

export function countRows(members: Member, count: i32): i64 {
  let rowCount: i64 = 0;
  for (let index = 0; index < count; index++) {
    rowCount += members.at(index).endSlot - members.at(index).slot;
  }
  return rowCount;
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
