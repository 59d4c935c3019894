/**
 * A block's bits. bzip2 puts the highest bit first, so the bytes are stored backwards from `end`:
 * a little-endian load then has the next bit at its top.
 */
@unmanaged
export class Bits {
  end: usize;
  /** The bits that have been read, and those that there are. Zeros follow them. */
  at: u32;
  limit: u32;

  /** From 1 to 32 bits. */
  read(count: u32): u32 {
    const value = peekBits(this.end, this.at, count);
    this.at += count;
    return value;
  }

  isOverrun(): bool {
    return this.at > this.limit;
  }
}

export function peekBits(end: usize, at: u32, count: u32): u32 {
  return <u32>((load<u64>(end - 8 - (at >> 3)) << (at & 7)) >> (64 - count));
}
