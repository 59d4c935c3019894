/**
 * The composite record of a run, for its writer in phase 1 and its reader in phase 2. Its two parts
 * go to different files, since they are needed at different times.
 *
 *   identity   Every row has one. From the lowest bit: BWT code, offset, sequence. Each run has its
 *              own widths, as narrow as its partition allows.
 *   key        Only a compared row has one. A varint of its position and, above that, its LCP. Then
 *              PRE: the symbols from the LCP on, packed as text is, and zeros after a terminator.
 *
 * Position, sequence and offset count from the partition's beginning.
 *
 * A reader knows a row's first symbols from the PREs of the rows above, and then from its own: they
 * *spell out* its prefix. If a row's LCP is as long as what is spelled out of the row above, a PRE
 * could not extend a known prefix. Such a row has none, and the merge takes it to be tied.
 */
import { LAYOUT_BYTES, MAX_DEPTH } from './constants';
import { firstSymbols, symbolBits } from './packed';
import { lowBits } from './slots';
import { firstBytes } from './varint';

/** The widths of an identity's fields. Each run has its own. */
@unmanaged
export class IdentityLayout {
  /** The bits of a word that an identity fills. */
  mask: u64;
  sequenceShift: u64;
  codeBits: u64;
  /** The sequence that the partition starts in, and how far into it. */
  firstSequence: u64;
  firstOffset: u32;
  offsetMask: u32;
  codeMask: i32;
  byteCount: i32;

  @inline at(run: i32): IdentityLayout {
    if (offsetof<IdentityLayout>() > <usize>LAYOUT_BYTES) ERROR('LAYOUT_BYTES is out of date');
    return changetype<IdentityLayout>(changetype<usize>(this) + run * LAYOUT_BYTES);
  }

  @inline code(identity: u64): i32 {
    return (<i32>identity) & this.codeMask;
  }

  @inline offset(identity: u64): u32 {
    return (<u32>(identity >> this.codeBits)) & this.offsetMask;
  }

  @inline sequence(identity: u64): u64 {
    return identity >> this.sequenceShift;
  }
}

export function setLayout(
  layout: IdentityLayout,
  codeBits: i32,
  offsetBits: i32,
  sequenceBits: i32,
  firstSequence: f64,
  firstOffset: f64,
): void {
  layout.byteCount = max(1, (codeBits + offsetBits + sequenceBits + 7) >> 3);
  layout.mask = firstBytes(-1, layout.byteCount);
  layout.codeBits = codeBits;
  layout.codeMask = <i32>lowBits(codeBits);
  layout.offsetMask = <u32>lowBits(offsetBits);
  layout.sequenceShift = codeBits + offsetBits;
  layout.firstSequence = <u64>firstSequence;
  layout.firstOffset = <u32>firstOffset;
}

/** The widths of a key's fields. All runs of a job share it. */
@unmanaged
export class KeyLayout {
  /** The bits of a word that PRE fills. */
  prefixMask: u64;
  prefixLength: i32;
  prefixBytes: i32;
  positionBits: i32;

  /**
   * How much is spelled out of a row with this LCP and a PRE. The next row has one if its LCP is
   * less.
   */
  @inline spelledAfter(lcp: u32): u32 {
    return min<u32>(lcp + this.prefixLength, MAX_DEPTH);
  }
}

export function setKeyLayout(layout: KeyLayout, positionBits: i32, prefixLength: i32): void {
  layout.prefixMask = firstSymbols(prefixLength);
  layout.prefixLength = prefixLength;
  layout.prefixBytes = (prefixLength * symbolBits + 7) >> 3;
  layout.positionBits = positionBits;
}
