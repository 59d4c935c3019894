import type { File } from '../core/files/files.js';
import type { Arena, Kernel } from '../core/runtime/kernel.js';

const PIECE_BYTES = 1 << 16;

/** A piece of the text's file, followed by a zero. */
class Piece {
  readonly bytes: Uint8Array;
  private start = -Infinity;

  constructor(arena: Arena) {
    this.bytes = arena.take(PIECE_BYTES + 64);
  }

  /** Brings `position` into the piece, and returns its index there. */
  seek(text: File, position: number): number {
    if (position < this.start || position >= this.start + PIECE_BYTES) {
      this.start = position;
      this.bytes[text.readUpTo(this.bytes, this.start, 0, PIECE_BYTES)] = 0;
    }
    return position - this.start;
  }
}

/** So many of the last long matches are remembered. */
const KNOWN_COUNT = 8;

/** A long match, by the positions of its left side. */
interface Match {
  /** How far the right side is after the left. */
  diagonal: number;
  start: number;
  end: number;
  isLarger: number;
}

/** Follows the rare matches that outrun the text that phase 1 has in memory. */
export class DiskComparer {
  private readonly left: Piece;
  private readonly right: Piece;
  /** Every partition of a periodic stretch asks on the same diagonals. Each would read to its end. */
  private known: Match[] = [];

  constructor(
    private readonly kernel: Kernel<'run'>,
    arena: Arena,
  ) {
    this.left = new Piece(arena);
    this.right = new Piece(arena);
  }

  /** Twice the length of the match at two positions, plus 1 if the first suffix is larger. */
  compare(text: File, leftPosition: number, rightPosition: number): number {
    const { left, right } = this;
    const diagonal = rightPosition - leftPosition;
    for (let end = leftPosition; ;) {
      const known = end > leftPosition ? this.recall(diagonal, end) : undefined;
      if (known) return 2 * (known.end - leftPosition) + known.isLarger;
      const leftAt = left.seek(text, end);
      const rightAt = right.seek(text, end + diagonal);
      const step = this.kernel.matchLength(
        left.bytes.byteOffset + leftAt,
        right.bytes.byteOffset + rightAt,
      );
      end += step;
      // The zero after a piece stopped the match, and not the text.
      if (Math.max(leftAt, rightAt) + step >= PIECE_BYTES) continue;
      const isLarger = Number(left.bytes[leftAt + step] > right.bytes[rightAt + step]);
      if (end - leftPosition > PIECE_BYTES) {
        this.known = [
          { diagonal, start: leftPosition, end, isLarger },
          ...this.known.slice(0, KNOWN_COUNT - 1),
        ];
      }
      return 2 * (end - leftPosition) + isLarger;
    }
  }

  private recall(diagonal: number, position: number): Match | undefined {
    return this.known.find(
      (match) => match.diagonal === diagonal && match.start <= position && position <= match.end,
    );
  }
}
