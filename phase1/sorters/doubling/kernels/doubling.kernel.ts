/**
 * Suffix sorting by prefix doubling (Larsson and Sadakane, "Faster suffix sorting", 2007).
 *
 *   1. groupByPrefix       a counting sort by as many symbols as fit 18 bits
 *   2. doubleUntilSorted   sorts each group by ranks further on, twice as far each pass
 *
 * There are at most log n passes of O(n log n). It needs 4 bytes a symbol for the ranks, and 8 for
 * each suffix of the largest group.
 */
import { Slots } from '../../../../core/kernels/slots';
import { groupByPrefix } from '../../kernels/buckets';
import { doubleUntilSorted } from '../../kernels/groups';
import { nextStep } from '../../kernels/steps';

function sortSuffixes<Code>(
  text: Slots<Code>,
  length: i32,
  alphabetSize: i32,
  suffixArray: Slots<i32>,
  scratch: Slots<i32>,
): void {
  const ranks = scratch;
  const work = ranks.from((length + 1) & ~1);
  ranks.clear(length);
  const depth = groupByPrefix<Code>(text, length, alphabetSize, suffixArray, ranks, work);
  nextStep();
  doubleUntilSorted(suffixArray, ranks, length, depth, changetype<Slots<u64>>(work));
}

export function sort(
  text: usize,
  isWide: bool,
  length: i32,
  alphabetSize: i32,
  suffixArray: Slots<i32>,
  scratch: Slots<i32>,
): void {
  if (isWide) sortSuffixes<u16>(Slots.at<u16>(text), length, alphabetSize, suffixArray, scratch);
  else sortSuffixes<u8>(Slots.at<u8>(text), length, alphabetSize, suffixArray, scratch);
}
