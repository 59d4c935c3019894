import { Row } from '../../core/kernels/rows';
import { MEMBER_BYTES } from './constants';
import { Entry, SEQUENCE_MASK, SYMBOL_SHIFT } from './tables';

/** A row of the dictionary that is kept: a suffix of a phrase, with the occurrences that are left to write. */
@unmanaged
export class Member {
  slot: i32;
  endSlot: i32;
  /** Where the suffix starts in its phrase, and how long it is. */
  offset: u32;
  length: u32;
  /** What it shares with the member before. That is its whole length if they are of one class. */
  lcp: u32;
  /** The symbol before the suffix, or 0 at offset 0. */
  symbol: u8;
  isFinal: bool;

  @inline at(index: i32): Member {
    if (offsetof<Member>() > <usize>MEMBER_BYTES) ERROR('MEMBER_BYTES is out of date');
    return changetype<Member>(changetype<usize>(this) + <usize>index * MEMBER_BYTES);
  }

  /** `memory.copy` is a call out of WebAssembly, and slow for so little. */
  @inline copyFrom(source: Member): void {
    const from = changetype<usize>(source);
    v128.store(changetype<usize>(this), v128.load(from));
    store<u64>(changetype<usize>(this), load<u64>(from, 16), 16);
  }

  /** What a row keeps of an entry. The entry's symbol stands before the whole phrase alone. */
  @inline get kept(): v128 {
    const symbolMask = select<u64>(0, (<u64>0xff) << SYMBOL_SHIFT, this.offset);
    return i64x2(SEQUENCE_MASK | symbolMask, -1);
  }

  /** What is added to that: the suffix starts later, and shares as much less with the entry before. */
  @inline get added(): v128 {
    return i32x4(0, (<i32>this.symbol) << (<i32>SYMBOL_SHIFT - 32), this.offset, -this.offset);
  }

  /** The row's LCP is right if the row above is that of the same member's entry before. */
  @inline static writeRow(row: Row, entry: Entry, kept: v128, added: v128): void {
    const fields = v128.load(changetype<usize>(entry));
    v128.store(changetype<usize>(row), i32x4.add(v128.and(fields, kept), added));
  }
}
