/**
 * How a kernel reads rows, at any widths. A `row` is the address of one, and the next is `rowBytes`
 * further on. A load may run seven bytes past its field.
 *
 * A kernel's entry file exports `setRowLayout`, and its wrapper gets the struct from `Rows.layout`.
 */
import { Field, ROW_LAYOUT_BYTES } from './constants';

@unmanaged
export class RowLayout {
  sequenceMask: u64;
  wideOffsetMask: u64;
  wideLcpMask: u64;
  rowBytes: usize;
  offsetAt: usize;
  lcpAt: usize;
  offsetMask: u32;
  lcpMask: u32;

  @inline sequence(row: usize): i64 {
    return <i64>(load<u64>(row) & this.sequenceMask);
  }

  @inline offset(row: usize): u32 {
    return load<u32>(row + this.offsetAt) & this.offsetMask;
  }

  @inline lcp(row: usize): u32 {
    return load<u32>(row + this.lcpAt) & this.lcpMask;
  }

  /** An offset or an LCP fits 32 bits. These two read all of its field, so that a check sees damage. */
  @inline wideOffset(row: usize): u64 {
    return load<u64>(row + this.offsetAt) & this.wideOffsetMask;
  }

  @inline wideLcp(row: usize): u64 {
    return load<u64>(row + this.lcpAt) & this.wideLcpMask;
  }

  /** For a loop over any one column: a value is the u64 at this address, masked by `fieldMask`. */
  @inline fieldOf(row: usize, field: Field): usize {
    return row + (field == Field.Sequence ? 0 : field == Field.Offset ? this.offsetAt : this.lcpAt);
  }

  @inline fieldMask(field: Field): u64 {
    if (field == Field.Sequence) return this.sequenceMask;
    return field == Field.Offset ? this.wideOffsetMask : this.wideLcpMask;
  }

  /** The address of a row's BWT byte. */
  @inline bwtOf(row: usize): usize {
    return row + this.rowBytes - 1;
  }

  @inline bwt(row: usize): u32 {
    return load<u8>(this.bwtOf(row));
  }

  /** Lowers a row's LCP to `cap`, in memory. */
  @inline capLcp(row: usize, cap: u32): void {
    const field = row + this.lcpAt;
    const mask = this.lcpMask;
    const word = load<u32>(field);
    store<u32>(field, (word & ~mask) | min(word & mask, cap));
  }

  /** The first of the rows from `row` to `end` whose LCP reaches `least`, or else `end`. */
  findLongLcp(row: usize, end: usize, least: u32): usize {
    const step = this.rowBytes;
    const field = this.lcpAt;
    const mask = this.lcpMask;
    while (row < end && (load<u32>(row + field) & mask) < least) row += step;
    return row;
  }

  /** The first of them whose LCP does not. */
  findShortLcp(row: usize, end: usize, least: u32): usize {
    while (row < end && this.lcp(row) >= least) row += this.rowBytes;
    return row;
  }

  /** The first of them whose LCP is not `lcp`. */
  findOtherLcp(row: usize, end: usize, lcp: u32): usize {
    while (row < end && this.lcp(row) == lcp) row += this.rowBytes;
    return row;
  }
}

/** The bits of a field of so many bytes. */
export function maskOf(width: u32): u64 {
  return u64.MAX_VALUE >> (64 - 8 * width);
}

export function setRowLayout(layout: RowLayout, sequence: u32, offset: u32, lcp: u32): void {
  if (offsetof<RowLayout>() > <usize>ROW_LAYOUT_BYTES) ERROR('ROW_LAYOUT_BYTES is out of date');
  layout.offsetAt = sequence;
  layout.lcpAt = sequence + offset;
  layout.rowBytes = sequence + offset + lcp + 1;
  layout.sequenceMask = maskOf(sequence);
  layout.wideOffsetMask = maskOf(offset);
  layout.wideLcpMask = maskOf(lcp);
  layout.offsetMask = <u32>maskOf(offset);
  layout.lcpMask = <u32>maskOf(lcp);
}
