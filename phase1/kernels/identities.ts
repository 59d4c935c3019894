/**
 * The identities of a partition's rows: sequence, offset and BWT symbol, packed as
 * `core/kernels/record.ts` says. Mostly they fit four bytes, and a table has them by position: a row
 * then costs one cache miss. Otherwise a bit for each position marks where the sequences start, and
 * counting those bits gives a row's sequence and offset.
 */
import { beside } from '../../core/kernels/memory';
import { IdentityLayout } from '../../core/kernels/record';
import { Slots, lowBits } from '../../core/kernels/slots';
import { Partition, checkRoom } from './partition';

/** The widest identity that is kept in a table. */
const TABLED_BYTES = 4;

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
  /** By position, if the identities are narrow. It takes the place of the blocks. */
  table: Slots<u32>;
  /** By byte. */
  codes: Slots<u8>;
  /** The wrapper sets it, once it knows the next two. */
  layout: IdentityLayout;
  /** Counted from the partition's beginning. They decide how wide the layout's fields must be. */
  largestSequence: i32;
  largestOffset: i32;
}

/**
 * Begins a partition, by finding its sequences. `room` has four bytes a symbol, and one
 * block more. Without sequences, the offset is a single bit that is clear at position 0 alone:
 * `Row.identify` must still know a partition's first position.
 */
export function startIdentities(
  identities: Identities,
  partition: Partition,
  codes: Slots<u8>,
  layout: IdentityLayout,
  withSequences: bool,
  room: usize,
): void {
  checkRoom<Identities>();
  const length = partition.length;
  let block = (identities.blocks = changetype<Block>(room));
  identities.table = Slots.at<u32>(room);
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

/** Fills the table, if the layout is narrow enough. Due once that is set. */
export function tabulateIdentities(identities: Identities, withSequences: bool): void {
  const layout = identities.layout;
  if (layout.byteCount > TABLED_BYTES) return;
  const table = identities.table;
  const before = identities.partition.text.from(-1);
  const length = identities.partition.length;
  const codes = identities.codes;
  const offsetOne = (<u32>1) << (<u32>layout.codeBits);
  const offsetStep = withSequences ? offsetOne : 0;
  const sequenceStep = withSequences ? <u32>((<u64>1) << layout.sequenceShift) : 0;
  // The fields of sequence and offset: at the current sequence's start, and at the current position.
  let startFields = withSequences ? 0 : offsetOne;
  let fields = offsetOne;
  table[0] = codes[before[0]];
  for (let position = 1; position < length; position++, fields += offsetStep) {
    const symbol = before[position];
    if (symbol == 0) {
      startFields += sequenceStep;
      fields = startFields;
    }
    table[position] = fields | codes[symbol];
  }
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
  if (identities.layout.byteCount <= TABLED_BYTES) {
    const table = identities.table;
    for (let index = 0; index < count; index++, target += stride) {
      store<u64>(target, table[suffixes[index]]);
    }
    return;
  }
  const before = identities.partition.text.from(-1);
  const codes = identities.codes;
  // A loop of its own is short enough for its cache misses to overlap.
  for (let index = 0; index < count; index++) spare[index] = codes[before[suffixes[index]]];

  const offsetOne = (<u64>1) << identities.layout.codeBits;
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
