/** Adds up what `sums.ts` has sent. */
import { Slots, lowBits } from '../../../core/kernels/slots';
import { Stream } from '../../../core/kernels/streams';
import { MAX_GROUP_SIZE } from '../../scan/kernels/constants';

/**
 * Reads up to `most` terms, and adds those that fall into a window, which has `length` positions of their
 * bucket from `first` on. Returns whether any are left.
 */
export function addTerms(
  terms: Stream,
  most: i32,
  bucketShift: i32,
  window: Slots<u32>,
  first: u32,
  length: u32,
): bool {
  for (; most > 0 && terms.hasMore(); most--) {
    const term = terms.takeVarint();
    const at = <u32>(term & lowBits(bucketShift)) - first;
    if (at < length) window[at] = <u32>min<u64>((term >> bucketShift) + window[at], MAX_GROUP_SIZE);
  }
  return terms.hasMore();
}
