/** Copies symbols into lines. */
import { Slots } from '../../../core/kernels/slots';

export { putJson } from './json';

const LINE_FEED: u8 = 10;

/**
 * Writes `count` symbols through `table`, or as they are if that is 0, and returns the address after
 * them. A `step` of -1 reads backwards. The current line has `room` symbols left, and each later one
 * takes `width`. A full line is ended only when a symbol follows.
 */
export function putSymbols(
  source: usize,
  count: i32,
  step: i32,
  table: Slots<u8>,
  target: usize,
  room: i32,
  width: i32,
): usize {
  for (; count > 0; count -= room, room = width) {
    const end = target + min(count, room);
    if (changetype<usize>(table) == 0) {
      memory.copy(target, source, end - target);
      source += end - target;
      target = end;
    }
    for (; target < end; target++, source += step) store<u8>(target, table[load<u8>(source)]);
    if (count > room) store<u8>(target++, LINE_FEED);
  }
  return target;
}
