/** The file of the whole packed text. As in memory, its last symbols come first. */
import type { Alphabet } from './alphabet.js';
import { BLOCK_BYTES, type FileDigest } from '../files/checksum.js';
import { FileWriter } from '../files/file-writer.js';
import { withFile, type File } from '../files/files.js';
import { loadKernel, type Arena } from '../runtime/kernel.js';

/** `count` symbols from `position` on, of a text of `rowCount`. */
interface Stretch {
  alphabet: Alphabet;
  rowCount: number;
  position: number;
  count: number;
}

const PIECE_SYMBOLS = 1 << 17;

export function writePackedText(
  textPath: string,
  path: string,
  alphabet: Alphabet,
  arena: Arena,
): FileDigest {
  const kernel = loadKernel('pack', arena.region.memory);
  const codes = arena.copy(alphabet.codes);
  const piece = arena.take(PIECE_SYMBOLS);
  const packed = arena.take(PIECE_SYMBOLS + 8);
  kernel.setSymbolBits(alphabet.symbolBits);

  const writer = new FileWriter(path, arena.take(4 * BLOCK_BYTES));
  try {
    withFile(textPath, 'r', (text) => {
      for (let index = Math.ceil(text.size / PIECE_SYMBOLS) - 1; index >= 0; index--) {
        const count = text.readUpTo(piece, index * PIECE_SYMBOLS);
        piece.fill(0, count);
        kernel.packText(
          piece.byteOffset,
          Math.ceil(count / 8),
          codes.byteOffset,
          packed.byteOffset,
        );
        writer.append(packed.subarray(0, alphabet.packedBytes(count)));
      }
    });
    return writer.finish();
  } finally {
    writer.close();
  }
}

/**
 * Reads `count` symbols from `position`, both multiples of eight, so that they end below index
 * `end` of `target`. Symbols past the end of the text are left as they were.
 */
export function readPackedText(
  file: File,
  { alphabet, rowCount, position, count }: Stretch,
  target: Uint8Array,
  end: number,
): void {
  const endInFile = alphabet.packedBytes(rowCount) - alphabet.packedBytes(position);
  const byteCount = Math.min(alphabet.packedBytes(count), endInFile);
  if (byteCount > 0) file.read(target, endInFile - byteCount, end - byteCount, byteCount);
}
