/**
 * Two-stage suffix sorting (Itoh and Tanaka, 1999), in the form of Mori's DivSufSort: sort a third
 * of the suffixes directly, and induce the rest. The S* suffixes are those that sais calls LMS.
 *
 *   1. sortByLabel     radix-sorts the S* substrings, each with a few symbols more
 *   2. doubleTies      orders those that tie by prefix doubling over the substrings' ranks
 *   3. induce          places the L-type suffixes in one scan, and the S-type ones in another
 *
 * Steps 1 and 3 are linear. Step 2 has no recursion, and at most log n passes of O(n log n). Beyond
 * the text and the suffix array it needs 8 bytes a symbol at worst.
 */
import { Slots } from '../../../../core/kernels/slots';
import { induce } from '../../kernels/induce';
import { MAX_ALPHABET, MAX_DIGITS, sortByLabel } from '../../kernels/labels';
import { nextStep } from '../../kernels/steps';
import { doubleTies } from './ties';

function sortSuffixes<Code>(
  text: Slots<Code>,
  length: i32,
  alphabetSize: i32,
  suffixArray: Slots<i32>,
  scratch: Slots<i32>,
): void {
  const counts = scratch;
  const tables = counts.from(MAX_ALPHABET);
  const work = tables.from(2 * MAX_DIGITS);
  const count = sortByLabel<Code>(text, length, alphabetSize, suffixArray, counts, tables, work);
  nextStep();
  doubleTies(suffixArray, count, length, work);
  nextStep();
  work.copyFrom(suffixArray, count);
  induce<Code>(text, length, alphabetSize, work, counts, suffixArray, tables);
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
