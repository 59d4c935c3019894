import type { Records } from './records.js';

/** A buffer of consecutive records, for reads that mostly move forward. */
export class Window {
  /** The caller's buffer, which may be in a kernel's memory. */
  readonly bytes: Buffer;
  private first = 0;
  private end = 0;

  /** A miss reads at least `leastCount` records. */
  constructor(
    private readonly records: Records,
    { buffer, byteOffset, length }: Uint8Array,
    private readonly leastCount = Math.floor(length / records.recordBytes),
  ) {
    this.bytes = Buffer.from(buffer, byteOffset, length);
  }

  /** Where `count` records are in `bytes`, until the next call. Those after the last are zeros. */
  at(first: number, count: number): number {
    if (first < this.first || first + count > this.end) {
      this.load(first, Math.max(count, this.leastCount));
    }
    return (first - this.first) * this.records.recordBytes;
  }

  private load(first: number, count: number): void {
    const { records, bytes } = this;
    const existing = Math.max(0, Math.min(count, records.count - first));
    this.first = this.end = first; // A read that fails leaves the window empty.
    records.read(first, existing, bytes, 0);
    bytes.fill(0, existing * records.recordBytes, count * records.recordBytes);
    this.end = first + count;
  }
}
