/**
 * The composite record of a run, for its writer in phase 1 and its reader in phase 2. Each run has
 * its own field widths, as narrow as its partition allows. A record has three parts, each of whole
 * bytes:
 *
 *   identity   from the lowest bit: BWT code, offset, sequence
 *   place      from the lowest bit: where the sequence starts, LCP
 *   prefix     PRE, packed as text is: its first symbol on top, and UNKNOWN after a stop
 *
 * Sequence, start and offset count from the partition's beginning. A row that will be induced has
 * an identity only.
 */
import { firstSymbols, symbolBits, wordSymbols } from './packed';
import { lowBits } from './slots';

/** The distance between two runs' layouts. Phase 2 keeps more of a run's state in the gap. */
export const LAYOUT_BYTES = 128;

let layouts: usize = 0;
let bwtBits = 0;
let bwtMask = 0;

@unmanaged
export class RecordLayout {
  /** The sequence that the partition starts in, and how far into it. */
  firstSequence: u64;
  firstOffset: u32;
  offsetMask: u32;
  identityMask: u64;
  sequenceShift: i32;
  identityBytes: i32;
  startMask: u32;
  startBits: i32;
  lcpMask: u32;
  /** What a word from the top of the record has of PRE. */
  prefixMask: u64;
  prefixLength: i32;
  prefixBytes: i32;
  recordBytes: i32;

  @inline static of(run: i32): RecordLayout {
    return changetype<RecordLayout>(layouts + run * LAYOUT_BYTES);
  }

  @inline identity(bwt: u32, offset: u32, sequence: u32): u64 {
    return (<u64>bwt) | ((<u64>offset) << bwtBits) | ((<u64>sequence) << this.sequenceShift);
  }

  @inline identityAt(record: usize): u64 {
    return load<u64>(record) & this.identityMask;
  }

  @inline offset(identity: u64): u32 {
    return (<u32>(identity >> bwtBits)) & this.offsetMask;
  }

  @inline sequence(identity: u64): u32 {
    return <u32>(identity >> this.sequenceShift);
  }

  @inline place(start: u32, lcp: u32): u64 {
    return (<u64>start) | ((<u64>lcp) << this.startBits);
  }

  @inline placeAt(record: usize): u64 {
    return load<u64>(record + this.identityBytes);
  }

  @inline start(place: u64): u32 {
    return (<u32>place) & this.startMask;
  }

  @inline lcp(place: u64): u32 {
    return (<u32>(place >> this.startBits)) & this.lcpMask;
  }

  /** As much of PRE as a word holds. */
  @inline prefixAt(record: usize): u64 {
    return load<u64>(record + this.recordBytes - 8) & this.prefixMask;
  }

  /** Where in its suffix a row's PRE starts, given where the PRE of the row above ended. */
  @inline static prefixStart(lcp: u32, endAbove: u64): u32 {
    return <u32>min<u64>(lcp, endAbove);
  }
}

export function bwtOf(identity: u64): i32 {
  return (<i32>identity) & bwtMask;
}

export function setUpLayouts(table: usize, codeBits: i32): void {
  layouts = table;
  bwtBits = codeBits;
  bwtMask = <i32>lowBits(codeBits);
}

export function setLayout(
  run: i32,
  offsetBits: i32,
  sequenceBits: i32,
  startBits: i32,
  lcpBits: i32,
  prefixLength: i32,
): void {
  const layout = RecordLayout.of(run);
  layout.firstSequence = 0;
  layout.firstOffset = 0;
  layout.offsetMask = <u32>lowBits(offsetBits);
  layout.identityMask = lowBits(bwtBits + offsetBits + sequenceBits);
  layout.sequenceShift = bwtBits + offsetBits;
  layout.identityBytes = max(1, (layout.sequenceShift + sequenceBits + 7) >> 3);
  layout.startMask = <u32>lowBits(startBits);
  layout.startBits = startBits;
  layout.lcpMask = <u32>lowBits(lcpBits);
  layout.prefixMask = firstSymbols(min(prefixLength, wordSymbols));
  layout.prefixLength = prefixLength;
  layout.prefixBytes = (prefixLength * symbolBits + 7) >> 3;
  layout.recordBytes = layout.identityBytes + ((startBits + lcpBits + 7) >> 3) + layout.prefixBytes;
}
