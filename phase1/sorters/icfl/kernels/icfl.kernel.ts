/**
 * Suffix sorting by the inverse Lyndon factorization (Bonizzoni, De Felice, Zaccagnino and Zizza,
 * "Inverse Lyndon words and inverse Lyndon factorizations of words", 2018). A *local suffix* is a
 * suffix of one factor. Two of them are in their global order unless one is a prefix of the other.
 *
 *   1. factorize     cuts the text into factors, in linear time
 *   2. local sort    sorts the local suffixes, by prefix doubling that stops at a factor's end
 *   3. findChains    finds those that are prefixes of others, and which others
 *   4. mergeChains   merges each such list into its extensions, comparing beyond the shared prefix
 *
 * No step compares a repeat symbol by symbol more than once. Step 2 is O(n log² n) at worst. In
 * step 4 a suffix is passed once for each length at which a factor's end matches it, and by each
 * factor at most once: O(n min(factors, √n)). It needs 16 bytes a symbol at worst.
 */
import { Slots } from '../../../../core/kernels/slots';
import { groupByPrefix } from '../../kernels/buckets';
import { doubleUntilSorted } from '../../kernels/groups';
import { nextStep } from '../../kernels/steps';
import { Chains, findChains, mergeChains } from './chains';
import { factorize } from './factors';

/** The room for a `Chains`, which keeps what follows it aligned. */
const CHAINS_SLOTS = 4;

function sortSuffixes<Code>(
  text: Slots<Code>,
  length: i32,
  alphabetSize: i32,
  suffixArray: Slots<i32>,
  scratch: Slots<i32>,
): void {
  const chains = changetype<Chains>(scratch);
  const ranks = scratch.from(CHAINS_SLOTS);
  const work = ranks.from((length + 1) & ~1);
  factorize<Code>(text, length, ranks, work);
  nextStep();
  const depth = groupByPrefix<Code>(text, length, alphabetSize, suffixArray, ranks, work);
  doubleUntilSorted(suffixArray, ranks, length, depth, changetype<Slots<u64>>(work));
  nextStep();
  findChains<Code>(chains, text, length, suffixArray, ranks, work);
  nextStep();
  mergeChains(chains, suffixArray, length, work.from(2 * length));
}

/** The first step alone, for tests. */
export function markFactors(
  text: Slots<u8>,
  length: i32,
  marks: Slots<i32>,
  work: Slots<i32>,
): void {
  factorize<u8>(text, length, marks, work);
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
