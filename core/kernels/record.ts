/**
 * The composite record of a run, for its writer in phase 1 and its reader in phase 2. Each run has
 * its own field widths, as narrow as its partition allows. From the lowest bit:
 *
 *   identity   BWT code, offset, sequence; padded to whole bytes
 *   place      where the sequence starts, LCP
 *   prefix     PRE, packed as text is, so with its first symbol on top; padded to whole bytes
 *
 * Sequence, start and offset count from the partition's beginning. A row that will be induced has
 * an identity only.
 */
import { symbolBits } from './packed';
import { lowBits } from './slots';

@unmanaged
export class RecordLayout {
  offsetMask: u32;
  sequenceMask: u32;
  startMask: u32;
  lcpMask: u32;
  sequenceShift: i32;
  startBits: i32;
  placeBits: i32;
  prefixLength: i32;
  identityBytes: i32;
  recordBytes: i32;

  set(offsetBits: i32, sequenceBits: i32, startBits: i32, lcpBits: i32, prefixLength: i32): void {
    this.offsetMask = <u32>lowBits(offsetBits);
    this.sequenceMask = <u32>lowBits(sequenceBits);
    this.startMask = <u32>lowBits(startBits);
    this.lcpMask = <u32>lowBits(lcpBits);
    this.sequenceShift = symbolBits + offsetBits;
    this.startBits = startBits;
    this.placeBits = startBits + lcpBits;
    this.prefixLength = prefixLength;
    this.identityBytes = (this.sequenceShift + sequenceBits + 7) >> 3;
    this.recordBytes = this.identityBytes + ((this.placeBits + prefixLength * symbolBits + 7) >> 3);
  }

  @inline identity(bwt: u32, offset: u32, sequence: u32): u64 {
    return (<u64>bwt) | ((<u64>offset) << symbolBits) | ((<u64>sequence) << this.sequenceShift);
  }

  @inline place(start: u32, lcp: u32): u64 {
    return (<u64>start) | ((<u64>lcp) << this.startBits);
  }

  @inline bwt(record: usize): u32 {
    return load<u32>(record) & ((1 << symbolBits) - 1);
  }

  @inline offset(record: usize): u32 {
    return (<u32>(load<u64>(record) >> symbolBits)) & this.offsetMask;
  }

  @inline sequence(record: usize): u32 {
    return (<u32>(load<u64>(record) >> this.sequenceShift)) & this.sequenceMask;
  }

  @inline start(record: usize): u32 {
    return load<u32>(record + this.identityBytes) & this.startMask;
  }

  @inline lcp(record: usize): u32 {
    return (<u32>(load<u64>(record + this.identityBytes) >> this.startBits)) & this.lcpMask;
  }

  /** The origin at which position 0 is the first symbol of PRE. */
  @inline prefixOrigin(record: usize): i64 {
    const bitCount = this.placeBits + this.prefixLength * symbolBits;
    return ((<i64>(record + this.identityBytes)) << 3) + bitCount - 1;
  }

  /** Where in its suffix a row's PRE starts, given where the PRE of the row above ended. */
  @inline static prefixStart(lcp: u32, endAbove: u64): u32 {
    return <u32>min<u64>(lcp, endAbove);
  }
}
