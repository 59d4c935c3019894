/**
 * The identities of a partition's rows: sequence, offset and BWT symbol, packed as
 * `core/kernels/record.ts` says. They are first listed in the order of the text, where the offset
 * just counts up. Gathering them in the order of the rows then takes one random read a row.
 */
import { IdentityLayout } from '../../core/kernels/record';
import { Slots } from '../../core/kernels/slots';
import { matchLength } from './match';
import { Partition, checkRoom } from './partition';

@unmanaged
export class Identities {
  partition: Partition;
  /** Counted from the partition's beginning. They decide how wide the layout's fields must be. */
  largestSequence: i32;
  largestOffset: i32;
  layout: IdentityLayout;
  /** By position, `layout.byteCount` bytes each. */
  list: usize;
}

/** Where the sequence at `start` ends, after its terminator, or else where the partition does. */
function endOfSequence(partition: Partition, start: i32): i32 {
  // A terminator matches nothing, so a suffix's match with itself ends there.
  const suffix = partition.text.addressOf(start);
  return min(partition.length, start + matchLength(suffix, suffix) + 1);
}

/** Begins a partition, by measuring its sequences. */
export function startIdentities(identities: Identities, partition: Partition): void {
  checkRoom<Identities>();
  let sequenceCount = 0;
  let longest = 0;
  for (let start = 0; start < partition.length; sequenceCount++) {
    const end = endOfSequence(partition, start);
    longest = max(longest, end - 1 - start);
    start = end;
  }
  identities.partition = partition;
  identities.largestSequence = sequenceCount - 1;
  identities.largestOffset = longest;
}

export function largestSequence(identities: Identities): i32 {
  return identities.largestSequence;
}

export function largestOffset(identities: Identities): i32 {
  return identities.largestOffset;
}

/**
 * Fills `list`, and up to seven bytes after it. Without sequences, the offset is a single bit that
 * is clear at position 0 alone: `Row.identify` must still know a partition's first position.
 */
export function listIdentities(
  identities: Identities,
  codes: Slots<u8>,
  withSequences: bool,
  layout: IdentityLayout,
  list: usize,
): void {
  const partition = identities.partition;
  const offsetOne = (<u64>1) << layout.codeBits;
  identities.layout = layout;
  identities.list = list;
  if (!withSequences) {
    listStretch(identities, codes, 0, 1, 0, 0);
    listStretch(identities, codes, 1, partition.length, offsetOne, 0);
    return;
  }
  for (let start = 0, sequence: u64 = 0; start < partition.length; sequence++) {
    const end = endOfSequence(partition, start);
    listStretch(identities, codes, start, end, sequence << layout.sequenceShift, offsetOne);
    start = end;
  }
}

/** `place` is the first position's identity without its BWT code. Each next one is `step` more. */
function listStretch(
  identities: Identities,
  codes: Slots<u8>,
  start: i32,
  end: i32,
  place: u64,
  step: u64,
): void {
  const size = identities.layout.byteCount;
  const before = identities.partition.text.from(-1);
  let target = identities.list + start * size;
  for (let position = start; position < end; position++) {
    store<u64>(target, place | codes[before[position]]);
    target += size;
    place += step;
  }
}

/** Stores the identities of some rows `stride` bytes apart. */
export function gatherIdentities(
  identities: Identities,
  firstRow: i32,
  count: i32,
  target: usize,
  stride: i32,
): void {
  const suffixes = identities.partition.suffixArray.from(firstRow);
  const size = identities.layout.byteCount;
  const mask = identities.layout.mask;
  const list = identities.list;
  for (let index = 0; index < count; index++, target += stride) {
    store<u64>(target, load<u64>(list + suffixes[index] * size) & mask);
  }
}
