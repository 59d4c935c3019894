/**
 * The text, for comparisons. It is read from the disk until those reads have cost about a fifth of
 * what reading all of it would. From then on it is kept in memory, packed, if it fits the budget.
 */
import { Alphabet } from '../../core/text/alphabet.js';
import { MAX_MEMORY_BYTES } from '../../core/runtime/kernel.js';
import type { Store } from '../store/store.js';
import type { SearchMemory } from './memory.js';
import { OVERHEAD_BYTES, PIECE_BYTES, PackedText } from '../store/packed-text.js';

/** The text is packed after one read per so many of its symbols. */
const SYMBOLS_PER_READ = 8192;

export class TextReader {
  /** Starts with what was read last. */
  piece: Uint8Array = new Uint8Array(PIECE_BYTES);
  /** Infinite if the text does not fit. */
  readonly readsBeforePacking: number;
  private readonly alphabet: Alphabet;
  private readonly regionBytes: number;
  private readCount = 0;
  private reserved?: PackedText;

  constructor(
    private readonly store: Store,
    { text, batch }: SearchMemory,
  ) {
    const { symbolCounts, rowCount } = store.manifest;
    this.alphabet = new Alphabet(symbolCounts);
    const neededBytes = this.alphabet.packedBytes(rowCount) + OVERHEAD_BYTES;
    const fits = neededBytes <= Math.min(text, MAX_MEMORY_BYTES);
    // A small text is not worth loading a kernel for, until it has been read often.
    this.readsBeforePacking = fits ? Math.max(100, rowCount / SYMBOLS_PER_READ) : Infinity;
    this.regionBytes = Math.floor(Math.min(text, neededBytes + batch, MAX_MEMORY_BYTES));
    store.text.offer(Math.max(0, fits ? text - this.regionBytes : text));
  }

  /** Only for a text that fits. */
  get packed(): PackedText {
    return (this.reserved ??= new PackedText(this.store.text, this.alphabet, this.regionBytes));
  }

  /** Fills `piece` with `most` symbols, or with the rest of the text. Returns how many. */
  read(position: number, most: number): number {
    const { store } = this;
    const count = Math.min(most, store.text.length - position);
    // A pattern has no zero byte, so a comparison stops at the last terminator at the latest.
    if (count <= 0) throw store.damaged('text', 'its last sequence has no terminator');
    if (this.reserved?.isLoaded || ++this.readCount > this.readsBeforePacking) {
      const { packed } = this;
      packed.load();
      packed.unpack(position, count);
      this.piece = packed.piece;
    } else {
      store.text.read(position, count, this.piece);
    }
    return count;
  }
}
