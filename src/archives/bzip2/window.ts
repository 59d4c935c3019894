/** The part of a bzip2 file that is in memory, and the places in it where a block may start. */
import type { Chunks } from '../archive.js';

export const BLOCK_MAGIC = 0x314159265359;
export const MAGIC_BITS = 48;

/** Blocks start at any bit. For each bit of a byte: the five whole bytes of the magic after it. */
const MARKS = Array.from({ length: 8 }, (_, bit) => {
  const mark = Buffer.alloc(5);
  mark.writeUIntBE(Math.floor(BLOCK_MAGIC / 2 ** bit) % 2 ** 40, 0, 5);
  return mark;
});

/** Positions count from the start of the file. */
export class Window {
  /** The bits at which a mark was seen, in order. A block's own bytes may hold one by chance. */
  readonly marks: number[] = [];
  /** The bytes before this one are no longer needed. */
  firstNeeded = 0;
  /** The byte after the last that has been read. */
  end = 0;
  isAtEnd = false;
  private start = 0;

  constructor(
    private readonly source: Chunks,
    private readonly buffer: Buffer,
  ) {}

  /** Reads on until it has the bytes up to `end`, and returns whether the file has them. */
  async reach(end: number): Promise<boolean> {
    while (this.end < end && !this.isAtEnd) {
      const { value: chunk } = await this.source.next();
      if (chunk) this.append(chunk);
      else this.isAtEnd = true;
    }
    return this.end >= end;
  }

  bytes(start: number, end: number): Buffer {
    return this.buffer.subarray(start - this.start, end - this.start);
  }

  /** Up to 48 bits, or undefined if the file ends before them. */
  async readBits(first: number, count: number): Promise<number | undefined> {
    const [start, end] = [Math.floor(first / 8), Math.ceil((first + count) / 8)];
    if (!(await this.reach(end))) return undefined;
    const all = BigInt(`0x${this.bytes(start, end).toString('hex')}`);
    return Number(BigInt.asUintN(count, all >> BigInt(8 * end - first - count)));
  }

  private append(chunk: Uint8Array): void {
    const { buffer, firstNeeded } = this;
    buffer.copyWithin(0, firstNeeded - this.start, this.end - this.start);
    this.start = firstNeeded;
    buffer.set(chunk, this.end - this.start);
    // A mark may have begun in the chunk before.
    const from = Math.max(this.start, this.end - 4);
    const fresh = this.bytes(from, (this.end += chunk.length));
    const found: number[] = [];
    MARKS.forEach((mark, bit) => {
      for (let at = -1; (at = fresh.indexOf(mark, at + 1)) >= 0;) {
        found.push(8 * (from + at - 1) + bit);
      }
    });
    for (const bit of found.sort((one, other) => one - other)) this.marks.push(bit);
  }
}
