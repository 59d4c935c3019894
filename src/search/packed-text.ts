/** The text in memory, packed, with room beside it that its kernel can reach. */
import type { Alphabet } from '../../core/text/alphabet.js';
import { Arena, createRegion, loadKernel, type Kernel } from '../../core/runtime/kernel.js';
import type { Store } from '../store/store.js';

/** The most that is read at a time. */
export const PIECE_BYTES = 1 << 16;

/** Room for the kernel's tables and pieces. */
export const OVERHEAD_BYTES = 3 * PIECE_BYTES;

export class PackedText {
  readonly kernel: Kernel<'search'>;
  /** What is left of it is for batches. */
  readonly arena: Arena;
  /** The address after the text, where position 0 lies. */
  readonly end: number;
  /** Starts with what was unpacked last. */
  readonly piece: Uint8Array;
  isLoaded = false;
  private readonly codes: Uint8Array;
  private readonly symbols: Uint8Array;

  /** It only reserves its memory. */
  constructor(
    private readonly store: Store,
    readonly alphabet: Alphabet,
    byteCount: number,
  ) {
    const arena = (this.arena = new Arena(createRegion(byteCount)));
    this.kernel = loadKernel('search', arena.region.memory);
    this.kernel.setSymbolBits(alphabet.symbolBits);
    this.codes = arena.copy(alphabet.codes);
    this.symbols = arena.copy(alphabet.symbols);
    this.piece = arena.take(PIECE_BYTES);
    // A comparison that runs past a damaged text takes these zeros for a terminator.
    arena.take(16);
    const packedBytes = alphabet.packedBytes(store.manifest.rowCount);
    this.end = arena.take(packedBytes + 8).byteOffset + packedBytes;
  }

  load(): void {
    if (this.isLoaded) return;
    const { alphabet, store, piece, codes } = this;
    const { rowCount } = store.manifest;
    // Packing writes past its end, onto earlier symbols, so the last piece goes first.
    for (let index = Math.ceil(rowCount / PIECE_BYTES) - 1; index >= 0; index--) {
      const position = index * PIECE_BYTES;
      const count = Math.min(PIECE_BYTES, rowCount - position);
      store.file('text').read(piece, position, 0, count);
      const target = this.end - alphabet.packedBytes(position + count);
      this.kernel.packText(piece.byteOffset, Math.ceil(count / 8), codes.byteOffset, target);
    }
    this.isLoaded = true;
  }

  unpack(position: number, count: number): void {
    const { end, symbols, piece } = this;
    this.kernel.unpackText(end, position, count, symbols.byteOffset, piece.byteOffset);
  }
}
