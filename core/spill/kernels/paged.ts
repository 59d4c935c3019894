/** The kernel's side of `../paged-array.ts`: an array of records that may be larger than memory. */
import { create } from '../../kernels/memory';

/** Brings a page into its slot. */
declare function swapPage(paged: usize, page: f64): void;

@unmanaged
export class Paged {
  records: usize;
  /** Per slot, an f64: the page that it holds, plus 1. */
  tags: usize;
  /** Per slot, a byte: whether its page was changed. */
  changed: usize;
  slotMask: u32;
  pageShift: u32;
  residentMask: u32;
  recordBytes: u32;

  /** A record's address. It is valid until another record of this array is used. */
  @inline at(index: i64): usize {
    const page = index >> this.pageShift;
    const tag = load<f64>(this.tags + 8 * ((<u32>page) & this.slotMask));
    if (tag != <f64>(page + 1)) swapPage(changetype<usize>(this), <f64>page);
    return this.records + ((<u32>index) & this.residentMask) * this.recordBytes;
  }

  /** The same, for writing. */
  @inline edit(index: i64): usize {
    const address = this.at(index);
    store<u8>(this.changed + ((<u32>(index >> this.pageShift)) & this.slotMask), 1);
    return address;
  }
}

export function createPaged(
  records: usize,
  tags: usize,
  changed: usize,
  slotCount: u32,
  pageShift: u32,
  recordBytes: u32,
): Paged {
  const paged = create<Paged>();
  paged.records = records;
  paged.tags = tags;
  paged.changed = changed;
  paged.slotMask = slotCount - 1;
  paged.pageShift = pageShift;
  paged.residentMask = (slotCount << pageShift) - 1;
  paged.recordBytes = recordBytes;
  return paged;
}
