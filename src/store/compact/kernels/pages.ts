/** A direct-mapped cache of one part of a compact index. No item that is read from it crosses a page. */
import { create, take } from '../../../../core/kernels/memory';
import { Slots } from '../../../../core/kernels/slots';
import { Part, STRAY_BYTES, STRAY_SLOTS, TAG_BYTES } from './constants';

export declare function readPart(part: Part, position: f64, byteCount: i32, address: usize): void;

@unmanaged
export class Pages {
  part: Part;
  byteCount: i64;
  pageShift: i32;
  slotCount: u32;
  /** Per slot, the page that it holds plus 1. */
  tags: Slots<i64>;
  bytes: usize;

  @inline get pageBytes(): i32 {
    return 1 << this.pageShift;
  }

  @inline holds(position: i64): bool {
    const page = position >> this.pageShift;
    return this.tags[<i32>(<u32>page % this.slotCount)] == page + 1;
  }

  /** The address of a byte, until another is asked for. */
  @inline at(position: i64): usize {
    const page = position >> this.pageShift;
    const slot = <i32>(<u32>page % this.slotCount);
    const address = this.bytes + (slot << this.pageShift);
    if (this.tags[slot] != page + 1) this.load(page, slot, address);
    return address + ((<i32>position) & (this.pageBytes - 1));
  }

  @inline copy(position: i64, count: i32, target: usize): void {
    for (let done = 0; done < count;) {
      const restOfPage = this.pageBytes - ((<i32>(position + done)) & (this.pageBytes - 1));
      const length = min(count - done, restOfPage);
      copyBlocks(this.at(position + done), length, target + done);
      done += length;
    }
  }

  private load(page: i64, slot: i32, address: usize): void {
    const position = page << this.pageShift;
    this.tags[slot] = 0; // A read that fails leaves the slot empty.
    readPart(
      this.part,
      <f64>position,
      <i32>min<i64>(this.pageBytes, this.byteCount - position),
      address,
    );
    this.tags[slot] = page + 1;
  }
}

/** For a phrase, this is quicker than `memory.copy`. It may read and write 63 bytes too many. */
function copyBlocks(source: usize, count: i32, target: usize): void {
  for (let done = 0; done < count; done += 64) {
    v128.store(target + done, v128.load(source + done));
    v128.store(target + done, v128.load(source + done, 16), 16);
    v128.store(target + done, v128.load(source + done, 32), 32);
    v128.store(target + done, v128.load(source + done, 48), 48);
  }
}

/** `pageBytes` is a power of two. */
export function createPages(part: Part, byteCount: f64, pageBytes: i32, slotCount: i32): Pages {
  const pages = create<Pages>();
  pages.part = part;
  pages.byteCount = <i64>byteCount;
  pages.pageShift = ctz(pageBytes);
  pages.slotCount = slotCount;
  pages.tags = Slots.at<i64>(take(<f64>slotCount * TAG_BYTES, true));
  pages.bytes = take(<f64>slotCount * pageBytes, false);
  return pages;
}

/**
 * A pass over the text moves through the dictionary, but for a *stray* now and then: a phrase of a simple
 * repeat, which stands at the first locus that has it. Each would cost a large page, and the same ones come
 * often, so they have small pages of their own.
 */
@unmanaged
export class Pass {
  pages: Pages;
  strays: Pages;
  last: i64;

  /** The cache to ask for the next byte of the pass. */
  @inline cacheFor(position: i64): Pages {
    const isNear = abs(position - this.last) < this.pages.pageBytes;
    this.last = position;
    return isNear || this.pages.holds(position) ? this.pages : this.strays;
  }
}

export function createPass(pages: Pages): Pass {
  const pass = create<Pass>();
  pass.pages = pages;
  pass.strays = createPages(pages.part, <f64>pages.byteCount, STRAY_BYTES, STRAY_SLOTS);
  return pass;
}
