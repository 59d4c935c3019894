/**
 * The text, for comparisons. It is read from the disk until those reads have cost about a fifth of
 * what reading all of it would. From then on it is kept in memory, packed, if it fits the budget.
 */
import { Alphabet } from '../../core/alphabet.js';
import { Arena, MAX_MEMORY_BYTES, createRegion, loadKernel } from '../../core/kernel.js';
import type { PackKernel } from '../../core/packed-text.js';
import type { Store } from '../store/store.js';

/** The most that is read at a time. */
export const PIECE_BYTES = 1 << 16;

/** The text is packed after one read per so many of its symbols. */
const SYMBOLS_PER_READ = 8192;

/** Room for the kernel's tables and pieces. */
const OVERHEAD_BYTES = 3 * PIECE_BYTES;

interface SearchKernel extends PackKernel {
  unpackText(end: number, position: number, count: number, symbols: number, target: number): void;
}

export class TextReader {
  /** Starts with what was read last. */
  piece: Uint8Array = new Uint8Array(PIECE_BYTES);
  private readonly alphabet: Alphabet;
  private readonly packedBytes: number;
  private readsLeft: number;
  private unpack?: (position: number, count: number) => void;

  constructor(
    private readonly store: Store,
    byteCount: number,
  ) {
    const { symbolCounts, rowCount } = store.manifest;
    this.alphabet = new Alphabet(symbolCounts);
    this.packedBytes = this.alphabet.packedBytes(rowCount);
    const fits = this.packedBytes + OVERHEAD_BYTES <= Math.min(byteCount, MAX_MEMORY_BYTES);
    // A small text is not worth loading a kernel for, until it has been read often.
    this.readsLeft = fits ? Math.max(100, rowCount / SYMBOLS_PER_READ) : Infinity;
  }

  /** Fills `piece` with `most` symbols, or with the rest of the text. Returns how many. */
  read(position: number, most: number): number {
    const { store } = this;
    const count = Math.min(most, store.manifest.rowCount - position);
    // A pattern has no zero byte, so a comparison stops at the last terminator at the latest.
    if (count <= 0) throw store.damaged('text', 'its last sequence has no terminator');
    if (!this.unpack && --this.readsLeft < 0) this.pack();
    if (this.unpack) this.unpack(position, count);
    else store.file('text').read(this.piece, position, 0, count);
    return count;
  }

  private pack(): void {
    const { alphabet, store } = this;
    const { rowCount } = store.manifest;
    const arena = new Arena(createRegion(this.packedBytes + OVERHEAD_BYTES));
    const kernel = loadKernel<SearchKernel>('search', arena.region.memory);
    const [codes, symbols, piece] = [256, 256, PIECE_BYTES].map((size) => arena.take(size));
    const start = arena.take(this.packedBytes + 8).byteOffset;
    const end = start + this.packedBytes;
    codes.set(alphabet.codes);
    symbols.set(alphabet.symbols);
    kernel.setSymbolBits(this.alphabet.symbolBits);
    // Packing writes past its end, onto earlier symbols, so the last piece goes first.
    for (let index = Math.ceil(rowCount / PIECE_BYTES) - 1; index >= 0; index--) {
      const position = index * PIECE_BYTES;
      const count = Math.min(PIECE_BYTES, rowCount - position);
      store.file('text').read(piece, position, 0, count);
      const target = end - this.alphabet.packedBytes(position + count);
      kernel.packText(piece.byteOffset, Math.ceil(count / 8), codes.byteOffset, target);
    }
    const [symbolsAddress, pieceAddress] = [symbols.byteOffset, piece.byteOffset];
    this.piece = piece;
    this.unpack = (position, count) =>
      kernel.unpackText(end, position, count, symbolsAddress, pieceAddress);
  }
}
