import { Cache } from './records/cache.js';
import type { Records } from './records/records.js';
import { Window } from './records/window.js';

/** The sequences in order, a byte a symbol, each followed by its terminator, which is 0. */
export class Text {
  /** Symbols and terminators. */
  readonly length: number;
  private cache?: Cache;

  constructor(
    private readonly records: Records,
    private readonly cacheSizes: { readonly text: number },
  ) {
    this.length = records.count;
  }

  /** Copies `count` symbols, which must all exist, to `target` from index `at` on. */
  read(position: number, count: number, target: Uint8Array, at = 0): void {
    this.records.read(position, count, target, at);
  }

  /** The same in a new buffer. */
  slice(position: number, count: number): Buffer {
    const symbols = Buffer.allocUnsafe(count);
    this.read(position, count, symbols);
    return symbols;
  }

  /** One symbol, through the cache. */
  symbolAt(position: number): number {
    const cache = (this.cache ??= new Cache(this.records, this.cacheSizes.text));
    return cache.bytes[cache.at(position)];
  }

  /** Memory that a reader has no use for. It may make short reads at random quicker. */
  offer(byteCount: number): void {
    this.records.useSpare?.(byteCount);
  }

  /** For reading in order through `buffer`. A miss fills it, or reads `leastCount` symbols if given. */
  window(buffer: Uint8Array, leastCount?: number): Window {
    return new Window(this.records, buffer, leastCount);
  }
}
