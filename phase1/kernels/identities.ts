/**
 * The identities of a partition's rows: sequence, offset and BWT symbol, packed as
 * `core/kernels/record.ts` says. A bit for each position marks where the sequences start, and counting
 * those bits gives a row's sequence and offset. That table is small enough to stay in the cache.
 */
import { beside } from '../../core/kernels/memory';
import { IdentityLayout } from '../../core/kernels/record';
import { Slots, lowBits } from '../../core/kernels/slots';
import { Partition, checkRoom } from './partition';

const BLOCK_SHIFT = 6;
const BLOCK_LENGTH = 1 << BLOCK_SHIFT;

/** The sequences of `BLOCK_LENGTH` positions. */
@unmanaged
class Block {
  /** A bit for each position at which a sequence starts, but for the partition's first. */
  starts: u64;
  /** The sequence before those, and the position at which that one starts. */
  sequence: u32;
  sequenceStart: i32;
}

@unmanaged
export class Identities {
  partition: Partition;
  blocks: Block;
  /** By byte. */
  codes: Slots<u8>;
  /** The wrapper sets it, once it knows the next two. */
  layout: IdentityLayout;
  /** Counted from the partition's beginning. They decide how wide the layout's fields must be. */
  largestSequence: i32;
  largestOffset: i32;
}

/**
 * Begins a partition, by finding its sequences. `blocks` is room for a quarter of a byte a symbol, and one
 * block more. Without sequences, the offset is a single bit that is clear at position 0 alone:
 * `Row.identify` must still know a partition's first position.
 */
export function startIdentities(
  identities: Identities,
  partition: Partition,
  codes: Slots<u8>,
  layout: IdentityLayout,
  withSequences: bool,
  blocks: usize,
): void {
  checkRoom<Identities>();
  const length = partition.length;
  let block = (identities.blocks = changetype<Block>(blocks));
  let sequence = 0;
  let sequenceStart = 0;
  let longest = 0;
  for (let first = 0; first < length; first += BLOCK_LENGTH, block = beside(block, 1)) {
    block.starts = withSequences ? findStarts(partition, first) : 0;
    block.sequence = sequence;
    block.sequenceStart = sequenceStart;
    for (let starts = block.starts; starts != 0; starts &= starts - 1, sequence++) {
      const start = first + <i32>ctz(starts);
      longest = max(longest, start - sequenceStart);
      sequenceStart = start;
    }
  }
  identities.partition = partition;
  identities.codes = codes;
  identities.layout = layout;
  identities.largestSequence = sequence;
  identities.largestOffset = withSequences ? max(longest, length - sequenceStart) - 1 : 1;
}

/** The `starts` of the block at the position `first`. */
function findStarts(partition: Partition, first: i32): u64 {
  const before = partition.text.addressOf(first - 1);
  let starts: u64 = 0;
  for (let at = 0; at < BLOCK_LENGTH; at += 16) {
    starts |= (<u64>i8x16.bitmask(i8x16.eq(v128.load(before + at), i8x16.splat(0)))) << at;
  }
  if (first == 0) starts &= ~(<u64>1);
  const left = partition.length - first;
  return left < BLOCK_LENGTH ? starts & lowBits(left) : starts;
}

export function largestSequence(identities: Identities): i32 {
  return identities.largestSequence;
}

export function largestOffset(identities: Identities): i32 {
  return identities.largestOffset;
}

/** Stores the identities of some rows `stride` bytes apart. `spare` is room for a number each. */
export function gatherIdentities(
  identities: Identities,
  firstRow: i32,
  count: i32,
  target: usize,
  stride: i32,
  spare: Slots<u32>,
): void {
  const suffixes = identities.partition.suffixArray.from(firstRow);
  const before = identities.partition.text.from(-1);
  const codes = identities.codes;
  // A loop of its own is short enough for its cache misses to overlap.
  for (let index = 0; index < count; index++) spare[index] = codes[before[suffixes[index]]];

  const offsetOne = (<u64>1) << identities.layout.codeBits;
  if (identities.largestSequence == 0) {
    const largestOffset = identities.largestOffset;
    for (let index = 0; index < count; index++, target += stride) {
      const offset = <u64>(<u32>min(suffixes[index], largestOffset));
      store<u64>(target, offset * offsetOne + spare[index]);
    }
    return;
  }
  const blocks = identities.blocks;
  const sequenceOne = (<u64>1) << identities.layout.sequenceShift;
  for (let index = 0; index < count; index++, target += stride) {
    const position = suffixes[index];
    const block = beside(blocks, position >> BLOCK_SHIFT);
    // The position's own bit comes to the top, and those after it drop out.
    const starts = block.starts << (~position & (BLOCK_LENGTH - 1));
    const sequence = popcnt(starts) + block.sequence;
    const offset = select<u64>(clz(starts), <u32>(position - block.sequenceStart), starts != 0);
    store<u64>(target, sequence * sequenceOne + offset * offsetOne + spare[index]);
  }
}
