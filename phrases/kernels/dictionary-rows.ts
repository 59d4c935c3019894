/** How the kernels read the dictionary's rows. A load may run three bytes past its field. */
import { create } from '../../core/kernels/memory';
import { lowBits } from '../../core/kernels/slots';

/** A `row` is an address, and the next is `stride` further on. */
@unmanaged
export class DictionaryLayout {
  stride: usize;
  offsetAt: usize;
  lcpAt: usize;
  phraseMask: i32;
  offsetMask: u32;
  lcpMask: u32;
  /** Keeps the loads of `warmTable` from being optimised away. */
  warmed: u32;

  @inline phrase(row: usize): i32 {
    return load<i32>(row) & this.phraseMask;
  }

  @inline offset(row: usize): u32 {
    return load<u32>(row + this.offsetAt) & this.offsetMask;
  }

  @inline lcp(row: usize): u32 {
    return load<u32>(row + this.lcpAt) & this.lcpMask;
  }

  @inline bwt(row: usize): u8 {
    return load<u8>(row + this.stride - 1);
  }
}

/** The widths are at most 4. */
export function createDictionaryLayout(phrase: i32, offset: i32, lcp: i32): DictionaryLayout {
  const layout = create<DictionaryLayout>();
  layout.offsetAt = phrase;
  layout.lcpAt = phrase + offset;
  layout.stride = phrase + offset + lcp + 1;
  layout.phraseMask = <i32>lowBits(8 * phrase);
  layout.offsetMask = <u32>lowBits(8 * offset);
  layout.lcpMask = <u32>lowBits(8 * lcp);
  return layout;
}

/** Loads what a table has for some rows' phrases, in a loop short enough for the cache misses to overlap. */
export function warmTable(
  layout: DictionaryLayout,
  row: usize,
  count: i32,
  table: usize,
  itemBytes: usize,
): void {
  const stride = layout.stride;
  const mask = layout.phraseMask;
  let sum: u32 = 0;
  for (const end = row + <usize>count * stride; row < end; row += stride) {
    // An item may lie in two cache lines.
    const item = table + <usize>(load<i32>(row) & mask) * itemBytes;
    sum += load<u32>(item) + load<u32>(item + itemBytes - 4);
  }
  layout.warmed = sum;
}
