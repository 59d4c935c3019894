/**
 * SA-IS, or induced sorting (Nong, Zhang and Chan, "Two efficient algorithms for linear time
 * suffix array construction", 2011), for a text with many distinct, ordered terminators.
 *
 * A suffix is S-type if it is smaller than the next one and L-type if it is larger. An LMS suffix
 * is an S-type one that follows an L-type one; their order gives the order of all the others.
 *
 *   1. sortByLabel   radix-sorts the LMS suffixes by their first dozen symbols or more
 *   2. breakTies     sorts those that still tie, as suffixes of the shorter text of their labels
 *   3. induce        places the L-type suffixes in one scan, and the S-type ones in another
 *
 * The paper does step 1 with two more inducing scans. Packed keys are faster, and see further, so
 * that step 2 has little left to do unless the text is repetitive. Every step is linear. Beyond
 * the text and the suffix array it needs 8 bytes a symbol at worst.
 */
import { Slots } from '../../../../core/kernels/slots';
import { induce } from '../../kernels/induce';
import { MAX_ALPHABET, MAX_DIGITS, sortByLabel } from '../../kernels/labels';
import { nextStep } from '../../kernels/steps';
import { breakTies } from './ties';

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
  breakTies(suffixArray, count, length, work);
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
