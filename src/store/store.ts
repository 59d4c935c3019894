/** What the rest of the package reads an index through: its rows, its text and its sequences. */
import { EgsaError, systemCode } from '../../core/errors.js';
import { rowBytes } from '../../core/rows.js';
import type { Budget } from '../../core/runtime/budget.js';
import { KIB, MIB, formatSize } from '../../core/sizes.js';
import { countHelpers, helperBytes, leastMemoryBytes, storeBytes } from '../../phrases/compact.js';
import { collectionRecords, compactIndexOf, contradictionIn } from './collection-files.js';
import { damagedPart, indexPaths, storedAs, type IndexPart } from './collection-files.js';
import { ExpandedRows } from './compact/expanded-rows.js';
import type { ParsedText } from './compact/parsed-text.js';
import { ReadAhead } from './compact/read-ahead.js';
import type { Seat } from './compact/shared-tables.js';
import type { DamagedIndexError } from './damage.js';
import { storedFiles, type DATA_FILES, type IndexFile } from './manifest.js';
import type { Collection, Manifest, StoredCollection } from './manifest.js';
import { readManifest } from './read-manifest.js';
import { FileRecords, type Records } from './records/records.js';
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
  protected readonly files: ReturnType<typeof collectionRecords> & { rows?: Records };

  constructor(
    readonly folder: string,
    private readonly collection: StoredCollection,
  ) {
    const files = collectionRecords(folder, collection);
    this.files = files;
    this.extras = files.extras;
    this.text = new Text(files.text, this.cacheSizes);
    this.sequences = new Sequences(folder, collection, files, this.cacheSizes);
  }

  /** The error for a reader that finds a part wrong. */
  damaged(part: IndexPart, reason: string, row?: number): DamagedIndexError {
    return damagedPart(this.folder, storedAs(part, this.collection), reason, row);
  }

  /** For a reader that may be answered from the cache. */
  checkOpen(): void {
    this.files.sequences.checkOpen();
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
  /** What stands behind `rows` in a compact index. */
  readonly expanded?: ExpandedRows;
  private readonly readAhead?: ReadAhead;

  /** A worker that reads rows gets a `seat` from `lendSeat`. */
  constructor(folder: string, seat?: Seat) {
    const manifest = readManifest(folder);
    super(folder, manifest);
    const { rowCount, widths, compact } = (this.manifest = manifest);
    if (compact) {
      const contradiction = (): Error => contradictionIn(folder, 'dictionaryRows');
      this.expanded = new ExpandedRows(
        compactIndexOf(folder, manifest),
        widths,
        contradiction,
        seat,
      );
      this.readAhead = new ReadAhead(this.expanded);
    }
    this.files.rows =
      this.readAhead ?? new FileRecords(indexPaths(folder).rows, rowCount, rowBytes(widths));
    this.rows = new Rows(this.files.rows, widths, this.cacheSizes);
    try {
      this.checkSizes();
    } catch (error) {
      this.close();
      throw error;
    }
  }

  /** What a reader has of its budget, beside the store. Fails if that is too little. */
  share(budget: Budget): Budget {
    const parse = this.expanded?.index.parse;
    if (!parse) return budget;
    const leastBytes = leastMemoryBytes(parse);
    if (budget.memoryBytes >= leastBytes) return budget.holding(storeBytes(parse));
    throw new EgsaError(
      'limit',
      `the compact index ${this.folder} needs --memory ${leastBytes / MIB}M or more, and has ` +
        `${formatSize(budget.memoryBytes)}; raise it`,
    );
  }

  /** The same for a reader that scans the rows on one thread. The store may use the others to have them ready. */
  shareToScan(whole: Budget): Budget {
    const budget = this.share(whole);
    if (!this.readAhead) return budget;
    const { parse } = this.readAhead.rows.index;
    this.readAhead.helperCount = countHelpers(parse, whole);
    return budget.holding(this.readAhead.helperCount * helperBytes(parse));
  }

  /** `use` runs a worker that opens the same index, and must not settle before that has ended. */
  lendSeat<T>(use: (seat?: Seat) => Promise<T>): Promise<T> {
    return this.expanded ? this.expanded.sharedTables().lend(use) : use();
  }

  /** Every file is opened now, since the index may be replaced while it is read. */
  private checkSizes(): void {
    const { text, rows, ...tables } = this.files;
    const groups = this.expanded
      ? [this.expanded.files, (text as ParsedText).files]
      : [{ rows, text }];
    for (const [part, records] of [...groups, tables].flatMap(Object.entries)) {
      this.checkSize(part as IndexFile, records);
    }
  }

  private checkSize(part: IndexFile, records: FileRecords): void {
    const expected = storedFiles(this.manifest)[part]?.bytes;
    if (expected === undefined) return;
    let size: number;
    try {
      size = records.file.size;
    } catch (error) {
      throw systemCode(error) === 'ENOENT' ? this.damaged(part, 'the file is missing') : error;
    }
    if (size !== expected) {
      const fault = size < expected ? 'truncated' : 'too long';
      throw this.damaged(part, `it is ${fault}, with ${size} bytes instead of ${expected}`);
    }
  }
}
