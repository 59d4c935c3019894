/**
 * Prefetching for tables of streams. A processor prefetches for only a few streams, so each new cache
 * line of the others would be waited for alone.
 */
import { Stream } from '../../../core/kernels/streams';
import { CACHE_LINE_BYTES } from './constants';

/**
 * Loads the next lines of the streams from `first` up to `end`, in a loop short enough for their misses
 * to overlap. The result only keeps the loads from being optimised away.
 */
export function warmStreams(streams: Stream, first: i32, end: i32): i32 {
  let sum = 0;
  for (let index = first; index < end; index++) {
    const next = streams.at(index).next;
    sum += <i32>load<u8>(next, CACHE_LINE_BYTES) + <i32>load<u8>(next, 2 * CACHE_LINE_BYTES);
  }
  return sum;
}
