import type { File } from '../core/files.js';
import type { Arena } from '../core/kernel.js';
import type { RunKernel } from './run-kernel.js';

const PIECE_BYTES = 1 << 16;
/** In periodic text each comparison starts a period before the last one ended. */
const LOOK_BACK_BYTES = 1 << 12;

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
      this.start = Math.max(0, position - LOOK_BACK_BYTES);
      this.bytes[text.readUpTo(this.bytes, this.start, 0, PIECE_BYTES)] = 0;
    }
    return position - this.start;
  }
}

/** Follows the rare matches that outrun the text that phase 1 has in memory. */
export class DiskComparer {
  private readonly left: Piece;
  private readonly right: Piece;

  constructor(
    private readonly kernel: RunKernel,
    arena: Arena,
  ) {
    this.left = new Piece(arena);
    this.right = new Piece(arena);
  }

  /** Twice the length of the match at two positions, plus 1 if the first suffix is larger. */
  compare(text: File, leftPosition: number, rightPosition: number): number {
    const { left, right } = this;
    for (let matched = 0; ;) {
      const leftAt = left.seek(text, leftPosition + matched);
      const rightAt = right.seek(text, rightPosition + matched);
      const step = this.kernel.matchLength(
        left.bytes.byteOffset + leftAt,
        right.bytes.byteOffset + rightAt,
      );
      matched += step;
      if (Math.max(leftAt, rightAt) + step < PIECE_BYTES) {
        return 2 * matched + Number(left.bytes[leftAt + step] > right.bytes[rightAt + step]);
      }
    }
  }
}
