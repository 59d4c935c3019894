/** What the rest of the package reads an index through: its rows, its text and its sequences. */
import { systemCode } from '../../core/errors.js';
import { rowBytes } from '../../core/rows.js';
import { KIB, MIB } from '../../core/sizes.js';
import { collectionRecords, damagedPart, indexPaths, type IndexPart } from './collection-files.js';
import type { DamagedIndexError } from './damage.js';
import { DATA_FILES, type Collection, type Manifest } from './manifest.js';
import { readManifest } from './read-manifest.js';
import { FileRecords, type Records } from './records.js';
import { Rows } from './rows.js';
import { Sequences } from './sequences.js';
import { Text } from './text.js';

export type DataFile = keyof typeof DATA_FILES;

/** The most bytes that the cache keeps of each part. It takes them only as it reads. */
export type CacheSizes = Record<Exclude<DataFile, 'extras'>, number>;

const DEFAULT_CACHE_SIZES: CacheSizes = {
  rows: 256 * KIB,
  text: 256 * KIB,
  sequences: MIB,
  names: 3 * MIB,
};

/**
 * The text and the sequences of a collection, which need no manifest: a job has them as soon as its
 * input is read. A file is opened when it is first needed.
 */
export class CollectionStore {
  readonly text: Text;
  readonly sequences: Sequences;
  /** The bytes that an `ExtraCursor` reads. An older index has none. */
  readonly extras: Records;
  /** A part's size can be changed until its cache is first used. */
  readonly cacheSizes = { ...DEFAULT_CACHE_SIZES };
  protected readonly files: Partial<Record<DataFile, FileRecords>>;

  constructor(
    readonly folder: string,
    collection: Collection,
  ) {
    const files = collectionRecords(folder, collection);
    this.files = files;
    this.extras = files.extras;
    this.text = new Text(files.text, this.cacheSizes);
    this.sequences = new Sequences(folder, collection, files, this.cacheSizes);
  }

  /** The error for a reader that finds a part wrong. */
  damaged(part: IndexPart, reason: string, row?: number): DamagedIndexError {
    return damagedPart(this.folder, part, reason, row);
  }

  /** For a reader that may be answered from the cache. */
  checkOpen(): void {
    this.files.text!.checkOpen();
  }

  close(): void {
    for (const file of Object.values(this.files)) file.close();
  }
}

/** Opens a collection for the length of a call. */
export function withCollection<T>(
  folder: string,
  collection: Collection,
  use: (store: CollectionStore) => T,
): T {
  const store = new CollectionStore(folder, collection);
  try {
    return use(store);
  } finally {
    store.close();
  }
}

/**
 * A complete index, for the package's own readers. It opens all files at once, and checks their sizes
 * and what it reads from them, but not its arguments: `IndexReader` does that for users.
 */
export class Store extends CollectionStore {
  readonly manifest: Manifest;
  readonly rows: Rows;

  constructor(folder: string) {
    const manifest = readManifest(folder);
    super(folder, manifest);
    const { rowCount, widths } = (this.manifest = manifest);
    this.files.rows = new FileRecords(indexPaths(folder).rows, rowCount, rowBytes(widths));
    this.rows = new Rows(this.files.rows, widths, this.cacheSizes);
    try {
      for (const part of Object.keys(DATA_FILES)) this.checkSize(part as DataFile);
    } catch (error) {
      this.close();
      throw error;
    }
  }

  private checkSize(part: DataFile): void {
    const expected = this.manifest.files[part]?.bytes;
    if (expected === undefined) return;
    let size: number;
    try {
      size = this.files[part]!.file.size;
    } catch (error) {
      throw systemCode(error) === 'ENOENT' ? this.damaged(part, 'the file is missing') : error;
    }
    if (size !== expected) {
      const fault = size < expected ? 'truncated' : 'too long';
      throw this.damaged(part, `it is ${fault}, with ${size} bytes instead of ${expected}`);
    }
  }
}
