/** A *term* is one varint: a value, above its position within its bucket. */
import { lowBits } from '../../../core/kernels/slots';
import { Stream } from '../../../core/kernels/streams';
import { MAX_GROUP_SIZE } from '../../scan/kernels/constants';

/** Adds to the sum of a position. `buckets` lead to the `terms` of a `Sums`. */
export function sendTerm(buckets: Stream, bucketShift: i32, position: u64, value: u64): void {
  const bucket = buckets.at(<i32>(position >> bucketShift));
  const capped = min<u64>(value, MAX_GROUP_SIZE);
  bucket.putVarint((capped << bucketShift) | (position & lowBits(bucketShift)));
  bucket.service();
}
