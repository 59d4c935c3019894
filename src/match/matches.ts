/**
 * The results of the search by seeds, sorted and filtered.
 *
 * Each occurrence of a match's string extends to exactly one match, which contains the first in the
 * query. So the string occurs as often as there are such matches, and the index need not be asked.
 */
import { withFile } from '../../core/files/files.js';
import type { Paced } from '../../core/paced.js';
import type { SortedList } from '../../core/spill/sorted-list.js';
import type { Place } from '../store/sequences.js';
import { searchBatches } from './batches.js';
import { LargestValues } from './largest-values.js';
import { Field, Keep, RESULT_FIELDS } from './kernels/constants.js';
import { planSeeds } from './plan.js';
import type { Search } from './search.js';
import { SearchedText } from './searched-text.js';

/** A sorted result. The end is negated, so that a match comes after all that contain it. */
const [START, NEGATED_END, VALUE, OFFSET] = [0, 1, 2, 3];
const RESULTS_PER_READ = 4096;
const RESULTS_PER_PAUSE = 4096;

/** Positions of the queries' text. The object of a result is valid until the next. */
export interface Stretch {
  start: number;
  end: number;
}

export interface FoundMatch extends Stretch {
  target: Place;
}

/** Each batch's results, in one list that is used again. `add` adds one to it. */
function* sortedBatches(
  search: Search,
  keep: Keep,
  list: SortedList,
  add: (start: number, length: number, value: number) => void,
): Paced<SortedList> {
  const results = new Float64Array(RESULT_FIELDS * RESULTS_PER_READ);
  const bytes = new Uint8Array(results.buffer);
  for (const batch of searchBatches(search, planSeeds(search, search.budget, keep))) {
    if (batch === undefined) {
      yield;
      continue;
    }
    list.clear();
    for (const path of batch.paths) {
      for (let position = 0, byteCount = bytes.length; byteCount === bytes.length;) {
        byteCount = withFile(path, 'r', (file) => file.readUpTo(bytes, position));
        position += byteCount;
        for (let at = 0; at < byteCount / 8; at += RESULT_FIELDS) {
          add(results[at + Field.Start], results[at + Field.Length], results[at + Field.Value]);
        }
        yield;
      }
    }
    yield* list.sort();
    yield list;
  }
}

/** A *group* is the results of one stretch. */
interface Group extends Stretch {
  firstRank: number;
  endRank: number;
}

function* groupsOf(lists: Paced<SortedList>): Paced<Group> {
  const group = { start: 0, end: 0, firstRank: 0, endRank: 0 };
  for (const list of lists) {
    if (list === undefined) yield;
    for (let rank = 0; list && rank < list.count;) {
      const [start, end] = [list.get(rank, START), -list.get(rank, NEGATED_END)];
      group.firstRank = rank;
      do {
        if (++rank % RESULTS_PER_PAUSE === 0) yield;
      } while (
        rank < list.count &&
        list.get(rank, START) === start &&
        -list.get(rank, NEGATED_END) === end
      );
      group.start = start;
      group.end = end;
      group.endRank = rank;
      yield group;
    }
  }
}

/** By start, the longest first, and then by the sequence, strand and start of their targets. */
export function* maximalMatches(search: Search): Paced<FoundMatch> {
  const { maxOccurrences } = search.rules;
  const text = new SearchedText(search.store, search.rules);
  const list = search.sortedList(4);
  const ends = maxOccurrences < Infinity && new LargestValues(search.array(1), maxOccurrences + 1);
  const lists = sortedBatches(search, ends ? Keep.Rare : Keep.All, list, (start, length, at) => {
    const place = text.place(at, length);
    const strand = 2 * place.sequence + Number(place.strand === '-');
    list.add(start, -(start + length), strand, place.start);
  });
  const match: FoundMatch = { start: 0, end: 0, target: { sequence: 0, start: 0, strand: '+' } };
  for (const group of groupsOf(lists)) {
    if (group === undefined) {
      yield;
      continue;
    }
    const { start, end, firstRank, endRank } = group;
    if (ends) {
      ends.dropUpTo(start);
      for (let rank = firstRank; rank < endRank; rank++) ends.add(end);
      if (ends.isFullFrom(end)) continue;
    }
    match.start = start;
    match.end = end;
    for (let rank = firstRank; rank < endRank; rank++) {
      const strand = list.get(rank, VALUE);
      match.target.sequence = Math.floor(strand / 2);
      match.target.strand = strand % 2 === 0 ? '+' : '-';
      match.target.start = list.get(rank, OFFSET);
      yield match;
    }
  }
}

/** The stretches that match and lie in no longer one that does, with their occurrences. */
export function* superMaximalMatches(search: Search): Paced<Stretch & { count: number }> {
  const list = search.sortedList(3);
  const lists = sortedBatches(search, Keep.Longest, list, (start, length, count) =>
    list.add(start, -(start + length), count),
  );
  const match = { start: 0, end: 0, count: 0 };
  for (const group of groupsOf(lists)) {
    if (group === undefined) yield;
    if (group === undefined || group.end <= match.end) continue;
    match.start = group.start;
    match.end = group.end;
    match.count = 0;
    for (let rank = group.firstRank; rank < group.endRank; rank++) {
      match.count += list.get(rank, VALUE);
    }
    if (match.count <= search.rules.maxOccurrences) yield match;
  }
}

/** Stretches that cover, for each sequence's genome, what its matches do. They come by their starts. */
export function* coveringStretches(search: Search): Paced<Stretch & { sequence: number }> {
  const { sequences } = search.store;
  const text = new SearchedText(search.store, search.rules);
  const list = search.sortedList(3);
  const lists = sortedBatches(search, Keep.Covering, list, (start, length, at) =>
    list.add(start, -(start + length), sequences.at(text.stored(at))),
  );
  const stretch = { start: 0, end: 0, sequence: 0 };
  for (const sorted of lists) {
    if (sorted === undefined) yield;
    for (let rank = 0; sorted && rank < list.count; rank++) {
      stretch.start = list.get(rank, START);
      stretch.end = -list.get(rank, NEGATED_END);
      stretch.sequence = list.get(rank, VALUE);
      yield stretch;
    }
  }
}
