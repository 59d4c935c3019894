/**
 * The identities of a partition's rows (`core/kernels/record.ts`). They are listed in the order of the
 * text, where each is the one before plus a step, and then gathered in the order of the rows.
 */
import { IdentityLayout } from '../../core/kernels/record';
import { Slots } from '../../core/kernels/slots';
import { length, suffixArray, text } from './lcp';
import { matchLength } from './match';

export let largestSequence: i32 = 0;
export let largestOffset: i32 = 0;

let list: usize = 0;
export let layout = changetype<IdentityLayout>(0);

/** Where the sequence at `start` ends, after its terminator, or else where the partition does. */
function endOfSequence(start: i32): i32 {
  return min(length, start + matchLength(text.addressOf(start), text.addressOf(start)) + 1);
}

export function measureSequences(): void {
  largestSequence = -1;
  largestOffset = 0;
  for (let start = 0; start < length; largestSequence++) {
    const end = endOfSequence(start);
    largestOffset = max(largestOffset, end - 1 - start);
    start = end;
  }
}

/**
 * Without sequences, the offset is one bit that tells position 0 from the rest.
 * Each store here runs over into what comes next, and the last up to seven bytes past the result.
 */
export function listIdentities(
  codes: Slots<u8>,
  withSequences: bool,
  own: IdentityLayout,
  target: usize,
): void {
  const step = (<u64>1) << own.codeBits;
  layout = own;
  list = target;
  if (!withSequences) {
    listStretch(codes, 0, 1, 0, 0);
    listStretch(codes, 1, length, step, 0);
    return;
  }
  for (let start = 0, sequence: u64 = 0; start < length; sequence++) {
    const end = endOfSequence(start);
    listStretch(codes, start, end, sequence << layout.sequenceShift, step);
    start = end;
  }
}

function listStretch(codes: Slots<u8>, start: i32, end: i32, place: u64, step: u64): void {
  const size = layout.byteCount;
  const before = text.from(-1);
  for (let position = start, target = list + start * size; position < end; position++) {
    store<u64>(target, place | codes[before[position]]);
    target += size;
    place += step;
  }
}

/** Stores the identities of some rows `stride` bytes apart. */
export function gatherIdentities(firstRow: i32, count: i32, target: usize, stride: i32): void {
  const suffixes = suffixArray.from(firstRow);
  const size = layout.byteCount;
  const mask = layout.mask;
  const first = list;
  for (let index = 0; index < count; index++, target += stride) {
    store<u64>(target, load<u64>(first + suffixes[index] * size) & mask);
  }
}
