/**
 * Between finding a match and writing it down. A repeat has far more matches than its super-maximal
 * ones, its rare ones or its coverage need, so each start of the batch remembers what it has seen, and
 * drops a match that is sure not to count. What passes is filtered exactly once it has been sorted.
 */
import { beside, create } from '../../../core/kernels/memory';
import { Slots } from '../../../core/kernels/slots';
import { Field, Keep, RESULT_FIELDS } from './constants';
import { genomeEnd, takeResults } from './host';

/** `SIEVE_BYTES` long. */
@unmanaged
class Seen {
  /** The longest match; for `Keep.Rare`, the longest string that is known to be too frequent. */
  length: u32;
  /** The matches of that length; for `Keep.Rare`, the longer ones since it was set. */
  count: u32;
  /** For `Keep.Rare`, the shortest of those. For `Keep.Covering`, the `genome` of `length`. */
  note: u32;
}

@unmanaged
export class Sieve {
  keep: Keep;
  maxOccurrences: f64;
  /** The batch's first position, and what is known of each. */
  from: i64;
  seen: Seen;
  /** It goes up with each genome that has a match. */
  genome: u32;
  genomeEnd: i64;
  results: Slots<f64>;
  resultCount: i32;
  capacity: i32;
}

export function createSieve(
  keep: Keep,
  maxOccurrences: f64,
  from: f64,
  count: i32,
  results: Slots<f64>,
  capacity: i32,
): Sieve {
  const sieve = create<Sieve>();
  sieve.keep = keep;
  sieve.maxOccurrences = maxOccurrences;
  sieve.from = <i64>from;
  if (keep != Keep.All) sieve.seen = create<Seen>(count);
  sieve.results = results;
  sieve.capacity = capacity;
  return sieve;
}

export function emit(sieve: Sieve, start: i64, length: i64, value: i64): void {
  const result = sieve.results.from(sieve.resultCount * RESULT_FIELDS);
  result[Field.Start] = <f64>start;
  result[Field.Length] = <f64>length;
  result[Field.Value] = <f64>value;
  if (++sieve.resultCount < sieve.capacity) return;
  takeResults(sieve.resultCount);
  sieve.resultCount = 0;
}

/**
 * Takes a match, which lies at `text`. False means that it was dropped for a reason that holds for
 * every match of the same string and the same next symbol with that place.
 */
export function offer(sieve: Sieve, start: i64, length: i64, text: i64): bool {
  const keep = sieve.keep;
  const seen = beside(sieve.seen, <i32>(start - sieve.from));
  if (keep == Keep.Longest) return countLongest(sieve, seen, start, <u32>length);
  if (keep == Keep.Rare && !mayBeRare(sieve, seen, <u32>length)) return false;
  if (keep == Keep.Covering && !coversMore(sieve, seen, <u32>length, text)) return false;
  emit(sieve, start, length, text);
  return true;
}

function countLongest(sieve: Sieve, seen: Seen, start: i64, length: u32): bool {
  if (length < seen.length) return false;
  if (length > seen.length) {
    seen.length = length;
    seen.count = 0;
  } else if (seen.count == u32.MAX_VALUE) {
    // The counts of equal results are added up later.
    emit(sieve, start, length, seen.count);
    seen.count = 0;
  }
  seen.count++;
  return true;
}

/** The matches that prove a string too frequent have all passed, so the later filter knows it too. */
function mayBeRare(sieve: Sieve, seen: Seen, length: u32): bool {
  if (length <= seen.length) return false;
  seen.note = seen.count == 0 ? length : min(seen.note, length);
  if (<f64>++seen.count > sieve.maxOccurrences) {
    seen.length = seen.note;
    seen.count = 0;
  }
  return true;
}

function coversMore(sieve: Sieve, seen: Seen, length: u32, text: i64): bool {
  if (text >= sieve.genomeEnd) {
    sieve.genomeEnd = <i64>genomeEnd(<f64>text);
    sieve.genome++;
  }
  if (seen.note == sieve.genome && length <= seen.length) return false;
  seen.note = sieve.genome;
  seen.length = length;
  return true;
}

/** Hands on what is left, after the search of a batch of `count` positions. */
export function closeSieve(sieve: Sieve, count: i32): void {
  if (sieve.keep == Keep.Longest) {
    let reach: i64 = 0;
    for (let offset = 0; offset < count; offset++) {
      const seen = beside(sieve.seen, offset);
      if (seen.count == 0 || offset + <i64>seen.length <= reach) continue;
      reach = offset + <i64>seen.length;
      emit(sieve, sieve.from + offset, seen.length, seen.count);
    }
  }
  takeResults(sieve.resultCount);
}
