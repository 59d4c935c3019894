/** One of a collection's files, read from front to back and held to its size and checksum. */
import { BLOCK_BYTES, formatChecksum, loadChecksums } from '../../../core/files/checksum.js';
import { sumBlocks, type FileDigest } from '../../../core/files/checksum.js';
import { systemCode } from '../../../core/errors.js';
import { File } from '../../../core/files/files.js';
import {
  collectionRecords,
  contradictionIn,
  damagedPart,
  indexPaths,
  storedAs,
} from '../collection-files.js';
import type { DamagedIndexError } from '../damage.js';
import {
  COMPACT_FILES,
  MANIFEST_FILE,
  storedFiles,
  type IndexFile,
  type StoredCollection,
} from '../manifest.js';
import type { Records } from '../records/records.js';

export const CHECKSUM_FAULT = `its checksum is not the one in ${MANIFEST_FILE}`;

/** What ends a sequence in the text, and a name among the names. */
export const END_MARKS = { text: 0, names: 0x0a };

type Bytes = Pick<File, 'readUpTo' | 'size' | 'close'>;

/** A compact index's text, as if it were a file. */
function asFile(text: Records): Bytes {
  return {
    size: text.count,
    readUpTo(piece, position) {
      text.read(position, piece.length, piece, 0);
      return piece.length;
    },
    close: () => text.close(),
  };
}

/** `loadChecksums` must have finished. */
export class FilePass {
  /** The bytes read so far. */
  position = 0;
  private readonly file: Bytes;
  private readonly digest: FileDigest;
  private readonly isSpelled: boolean;
  private sum = 0n;

  constructor(
    private readonly folder: string,
    private readonly collection: StoredCollection,
    private readonly part: IndexFile,
  ) {
    this.isSpelled = storedAs(part, collection) !== part;
    this.digest = this.isSpelled ? collection.files.text : storedFiles(collection)[part]!;
    try {
      this.file = this.isSpelled
        ? asFile(collectionRecords(folder, collection).text)
        : File.open(indexPaths(folder)[part]);
    } catch (error) {
      throw systemCode(error) === 'ENOENT' ? this.damaged('the file is missing') : error;
    }
  }

  get hasEnded(): boolean {
    return this.position === this.digest.bytes;
  }

  /** The next piece: `buffer`, which must be whole checksum blocks, or its start at the file's end. */
  next(buffer: Uint8Array): Uint8Array {
    const piece = buffer.subarray(0, Math.min(buffer.length, this.digest.bytes - this.position));
    if (this.file.readUpTo(piece, this.position) < piece.length) {
      throw this.damaged('it is truncated');
    }
    this.sum += sumBlocks(piece, this.position);
    this.position += piece.length;
    return piece;
  }

  /** After the last piece: fails unless the file is what the manifest says. */
  finish(): void {
    if (this.file.size > this.digest.bytes) throw this.damaged('it is too long');
    if (formatChecksum(this.sum) === this.digest.checksum) return;
    throw this.isSpelled
      ? contradictionIn(this.folder, 'dictionary')
      : this.damaged(CHECKSUM_FAULT);
  }

  damaged(reason: string): DamagedIndexError {
    return damagedPart(this.folder, storedAs(this.part, this.collection), reason);
  }

  close(): void {
    this.file.close();
  }
}

/** Reads a whole file, and fails unless it is what the manifest says. `visit` sees each piece. */
export async function checkFile(
  { folder, manifest }: { folder: string; manifest: StoredCollection },
  part: IndexFile,
  visit: (piece: Uint8Array, position: number) => Promise<void>,
  buffer: Uint8Array = new Uint8Array(4 * BLOCK_BYTES),
): Promise<void> {
  await loadChecksums();
  const pass = new FilePass(folder, manifest, part);
  try {
    while (!pass.hasEnded) {
      const { position } = pass;
      await visit(pass.next(buffer), position);
    }
    pass.finish();
  } finally {
    pass.close();
  }
}

/** The same of the files that only a compact index has. */
export async function checkCompactFiles(
  index: { folder: string; manifest: StoredCollection },
  visit: (piece: Uint8Array) => Promise<void>,
): Promise<void> {
  if (!index.manifest.compact) return;
  for (const part of Object.keys(COMPACT_FILES)) await checkFile(index, part as IndexFile, visit);
}
