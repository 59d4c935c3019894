/**
 * The LCPs of a partition in text order, by the Φ method (Kärkkäinen, Manzini and Puglisi,
 * "Permuted longest-common-prefix array", 2009). Φ maps a suffix to the one above it. In text order
 * an LCP is at least the previous one less 1, so all comparisons together take linear time.
 */
import { Slots } from '../../core/kernels/slots';
import { matchLength } from './match';

/**
 * `text` has a zero at `length`. A match that runs into it goes on by `continuationMatches`, which
 * is only read when the partition ends inside a sequence. Returns the largest LCP.
 */
export function computeLcps(
  text: Slots<u8>,
  length: i32,
  suffixArray: Slots<i32>,
  continuationMatches: Slots<u32>,
  lcps: Slots<u32>,
): f64 {
  for (let row = 1; row < length; row++) lcps[suffixArray[row]] = suffixArray[row - 1];
  lcps[suffixArray[0]] = length;

  let largest: u32 = 0;
  let known = 0;
  for (let position = 0; position < length; position++, known--) {
    const above = <i32>lcps[position];
    const room = length - max(position, above);
    let matched: i32;
    // Starting short matches afresh lets the loads of many positions overlap.
    if (known < 16) {
      matched = inline.always(matchLength(text.addressOf(position), text.addressOf(above)));
    } else {
      matched = min(known, room);
      matched += inline.always(
        matchLength(text.addressOf(position + matched), text.addressOf(above + matched)),
      );
    }
    known = max(known, matched);
    let lcp = <u32>matched;
    if (matched == room && room > 0) lcp += continuationMatches[min(position, above) + matched];
    lcps[position] = lcp;
    largest = max(largest, lcp);
  }
  return largest;
}
