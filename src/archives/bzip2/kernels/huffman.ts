/** A canonical Huffman code. An *entry* is a symbol and the length of its code, or 0 for neither. */
import { Slots } from '../../../../core/kernels/slots';
import { Bits } from './bits';

export const MAX_CODE_BITS: u32 = 20;
export const LENGTH_BITS: u32 = 5;
const MAX_SYMBOLS = 258;

/** Codes of up to this length are found by one look-up. */
const QUICK_BITS: u32 = 10;

export const CODE_BYTES = 4096;

@unmanaged
export class Code {
  /** The entry of each `QUICK_BITS` bits. */
  @inline get quick(): Slots<u16> {
    return changetype<Slots<u16>>(this);
  }

  /** In the order of their codes. */
  @inline get symbols(): Slots<u16> {
    return this.quick.from(1 << QUICK_BITS);
  }

  @inline get lengths(): Slots<u16> {
    return this.symbols.from(MAX_SYMBOLS);
  }

  /** For each length: where its codes end, padded to `MAX_CODE_BITS`; and where its `symbols` do. */
  @inline get codeEnds(): Slots<u32> {
    return changetype<Slots<u32>>(this.lengths.from(MAX_SYMBOLS));
  }

  @inline get symbolEnds(): Slots<u32> {
    return this.codeEnds.from(MAX_CODE_BITS + 1);
  }

  /** The entry of the code with which these `MAX_CODE_BITS` bits start. */
  @inline decode(bits: u32): u32 {
    const entry: u32 = this.quick[bits >> (MAX_CODE_BITS - QUICK_BITS)];
    return entry ? entry : this.search(bits, MAX_CODE_BITS);
  }

  /** Each length is given as steps up and down from the one before. False if one is out of range. */
  read(bits: Bits, symbolCount: i32): bool {
    let length = bits.read(5);
    for (let symbol = 0; symbol < symbolCount; symbol++) {
      while (length - 1 < MAX_CODE_BITS && bits.read(1)) length += bits.read(1) ? -1 : 1;
      if (length - 1 >= MAX_CODE_BITS || bits.isOverrun()) return false;
      this.lengths[symbol] = <u16>length;
    }
    this.assignCodes(symbolCount);
    return true;
  }

  private assignCodes(symbolCount: i32): void {
    let codeEnd: u32 = 0;
    let count = 0;
    for (let length: u32 = 1; length <= MAX_CODE_BITS; length++) {
      for (let symbol = 0; symbol < symbolCount; symbol++) {
        if (this.lengths[symbol] != length) continue;
        this.symbols[count++] = <u16>symbol;
        codeEnd += 1 << (MAX_CODE_BITS - length);
      }
      this.codeEnds[length] = codeEnd;
      this.symbolEnds[length] = count;
    }
    for (let bits = 0; bits < 1 << QUICK_BITS; bits++) {
      this.quick[bits] = <u16>this.search(bits << (MAX_CODE_BITS - QUICK_BITS), QUICK_BITS);
    }
  }

  private search(bits: u32, longest: u32): u32 {
    for (let length: u32 = 1; length <= longest; length++) {
      const end = this.codeEnds[length];
      if (bits >= end) continue;
      const codesAfter = (end - 1 - bits) >> (MAX_CODE_BITS - length);
      return (
        ((<u32>this.symbols[this.symbolEnds[length] - 1 - codesAfter]) << LENGTH_BITS) | length
      );
    }
    return 0;
  }
}
