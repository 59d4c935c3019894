/** The kernel's side of `../pages.ts`: an array of records that may be larger than memory. */

/** Brings a page into its slot. */
declare function swapPage(paged: usize, page: f64): void;

@unmanaged
export class Paged {
  private records: usize;
  /** Per slot, an f64: the page that it holds, plus 1. */
  private tags: usize;
  /** Per slot, a byte: whether its page was changed. */
  private changed: usize;
  private slotMask: u32;
  private pageShift: u32;
  private residentMask: u32;
  private recordBytes: u32;

  /** A record's address. It holds until another record of this array is asked for. */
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
