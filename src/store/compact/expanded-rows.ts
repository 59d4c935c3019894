/** The rows of a compact index, which are made as they are read. The first read loads the tables. */
import { rowBytes, type Widths } from '../../../core/rows.js';
import { unlessTrapped, type RowSource } from '../../../phrases/expand.js';
import { readSeam, sectionsOf } from '../../../phrases/tables-file.js';
import { FileRecords, type Records } from '../records/records.js';
import type { CompactIndex } from './compact-index.js';
import { RowMaker, SharedTables, type Seat } from './shared-tables.js';

export class ExpandedRows implements Records {
  readonly count: number;
  readonly recordBytes: number;
  readonly source: RowSource;
  readonly files: Record<'dictionaryRows' | 'tables', FileRecords>;
  private tables?: SharedTables;
  private maker?: RowMaker;

  /** With a `seat`, it reads the tables that another thread has loaded. */
  constructor(
    readonly index: CompactIndex,
    readonly widths: Widths,
    contradiction: () => Error,
    seat?: Seat,
  ) {
    const { paths, parse, dictionary } = index;
    const stride = rowBytes(dictionary.widths);
    this.count = parse.rowCount;
    this.recordBytes = rowBytes(widths);
    this.files = {
      dictionaryRows: new FileRecords(paths.dictionaryRows, dictionary.rowCount, stride),
      tables: new FileRecords(paths.tables, sectionsOf(parse).end, 1),
    };
    this.source = {
      dictionary: {
        ...dictionary,
        read: (first, bytes) =>
          this.files.dictionaryRows.read(first, bytes.length / stride, bytes, 0),
      },
      seam: (number) => readSeam(this.files.tables.file, number),
      contradiction,
    };
    this.maker = seat && new RowMaker(seat, index);
  }

  read(first: number, count: number, target: Uint8Array, at: number): void {
    this.files.tables.checkOpen();
    if (count === 0) return;
    this.maker ??= this.sharedTables().maker;
    this.maker.read(this.source, this.widths, first, count, target, at);
  }

  sharedTables(): SharedTables {
    const load = (): SharedTables => SharedTables.of(this.index, this.files.tables.file);
    return (this.tables ??= unlessTrapped(load, this.source));
  }

  close(): void {
    this.tables = this.maker = undefined;
    this.files.tables.close();
    this.files.dictionaryRows.close();
  }
}
