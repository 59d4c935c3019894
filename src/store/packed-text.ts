/** The text in memory, packed, with room beside it for a kernel that reads it. */
import type { Alphabet } from '../../core/text/alphabet.js';
import { Arena, createRegion, loadKernel, type Kernel } from '../../core/runtime/kernel.js';
import type { Text } from './text.js';

/** The most that is read at a time. */
export const PIECE_BYTES = 1 << 16;

/** Room for the kernel's tables and pieces. */
export const OVERHEAD_BYTES = 3 * PIECE_BYTES;

export class PackedText {
  /** What is left of it is the caller's. */
  readonly arena: Arena;
  /** The address after the text, where position 0 lies. */
  readonly end: number;
  /** Starts with what was unpacked last. */
  readonly piece: Uint8Array;
  isLoaded = false;
  private readonly kernel: Kernel<'text'>;
  private readonly codes: Uint8Array;
  private readonly symbols: Uint8Array;

  /** It only reserves its memory. */
  constructor(
    private readonly text: Text,
    readonly alphabet: Alphabet,
    byteCount: number,
  ) {
    const arena = (this.arena = new Arena(createRegion(byteCount)));
    this.kernel = loadKernel('text', arena.region.memory);
    this.kernel.setSymbolBits(alphabet.symbolBits);
    this.codes = arena.copy(alphabet.codes);
    this.symbols = arena.copy(alphabet.symbols);
    this.piece = arena.take(PIECE_BYTES);
    // A comparison that runs past a damaged text takes these zeros for a terminator.
    arena.take(16);
    const packedBytes = alphabet.packedBytes(text.length);
    this.end = arena.take(packedBytes + 8).byteOffset + packedBytes;
  }

  load(): void {
    if (this.isLoaded) return;
    const { alphabet, text, piece, codes } = this;
    // Packing writes past its end, onto earlier symbols, so the last piece goes first.
    for (let index = Math.ceil(text.length / PIECE_BYTES) - 1; index >= 0; index--) {
      const position = index * PIECE_BYTES;
      const count = Math.min(PIECE_BYTES, text.length - position);
      text.read(position, count, piece);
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
