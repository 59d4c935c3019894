/** Step 5: writes the rows of the text. All threads of a process read one copy of the tables. */
import { EgsaError } from '../core/errors.js';
import { withFile } from '../core/files/files.js';
import { BATCH_ROWS, KERNEL_ROW_BYTES } from '../core/kernels/constants.js';
import { RowWriter, fitRowBuffers, rowWriterBytes } from '../core/records/row-writer.js';
import type { Batch, RowTarget, WrittenRows } from '../core/records/row-writer.js';
import { Arena, loadKernel, type Kernel, type Region } from '../core/runtime/kernel.js';
import { scanDictionary, type DictionaryRows } from './dictionary-rows.js';
import { ENTRY_BYTES, MERGE_SLOTS, PHRASE_BYTES, SEAM_BYTES } from './kernels/constants.js';
import { expandingBytes, tablesFileBytes, type Parse } from './sizes.js';

/** Where the tables lie in a shared memory. */
export interface LoadedTables {
  phrases: number;
  entries: number;
  entryLcps: number;
}

/** `region` has `sharedBytes`. */
export function loadTables(region: Region, parse: Parse, tablesPath: string): LoadedTables {
  const arena = new Arena(region);
  const kernel = loadKernel('expand', region.memory, arena.imports);
  const phrases = arena.take(PHRASE_BYTES * parse.phraseCount);
  const entries = arena.take(ENTRY_BYTES * parse.occurrenceCount);
  withFile(tablesPath, 'r', (file) => {
    file.read(phrases, 0);
    file.read(entries, phrases.length);
  });
  const entryLcps = kernel.summarizeEntries(entries.byteOffset, parse.occurrenceCount);
  return { phrases: phrases.byteOffset, entries: entries.byteOffset, entryLcps };
}

export interface ExpandTask {
  index: number;
  tablesPath: string;
  dictionary: DictionaryRows;
  target: RowTarget;
  /** Default: `MERGE_SLOTS`. Tests lower it. */
  mergeSlots?: number;
}

/** One thread's share of step 5. */
export class Expander {
  private readonly arena: Arena;
  private readonly kernel: Kernel<'expand'>;

  /** `region` has `expandingBytes` or more, in the memory of the tables. What is more goes to the writer. */
  constructor(
    region: Region,
    private readonly parse: Parse,
    private readonly tables: LoadedTables,
  ) {
    this.arena = new Arena(region);
    this.kernel = loadKernel('expand', region.memory, this.arena.imports);
  }

  write(task: ExpandTask): Promise<WrittenRows> {
    const { rowCount, rowsPerTask } = this.parse;
    const firstRow = task.index * rowsPerTask;
    const endRow = Math.min(rowCount, firstRow + rowsPerTask);
    this.arena.clear();
    const spareBytes = this.arena.freeBytes - expandingBytes(this.parse);
    const buffers = fitRowBuffers(rowWriterBytes() + spareBytes);
    const writer = new RowWriter(this.kernel, this.arena, buffers);
    return writer.write(task.target, firstRow, this.rowsBetween(task, firstRow, endRow));
  }

  /** A task's rows may start and end inside a class, so it makes a few that are not its own. */
  private *rowsBetween(task: ExpandTask, firstRow: number, endRow: number): Generator<Batch, void> {
    const seam = this.readSeam(task);
    let { row } = seam;
    for (const { address, count } of this.rowsFrom(task, seam)) {
      const [first, end] = [Math.max(row, firstRow), Math.min(row + count, endRow)];
      if (first < end) {
        yield { address: address + (first - row) * KERNEL_ROW_BYTES, count: end - first };
      }
      row += count;
      if (row >= endRow) return;
    }
    throw new EgsaError('job', `${task.tablesPath} does not agree with the dictionary's rows`);
  }

  private readSeam({ index, tablesPath }: ExpandTask): Seam {
    const fields = new Float64Array(SEAM_BYTES / 8);
    const position = tablesFileBytes(this.parse, index);
    withFile(tablesPath, 'r', (file) => file.read(new Uint8Array(fields.buffer), position));
    const [dictionaryRow, row, lcp] = fields;
    return { dictionaryRow, row, lcp };
  }

  /** All rows from a seam on. */
  private *rowsFrom(task: ExpandTask, seam: Seam): Generator<Batch, void> {
    const { kernel, arena, tables, parse } = this;
    const state = kernel.createExpansion(
      tables.phrases,
      tables.entries,
      tables.entryLcps,
      parse.windowLength,
      parse.mostMembers,
      task.mergeSlots ?? MERGE_SLOTS,
      seam.lcp,
    );
    const address = arena.take(BATCH_ROWS * KERNEL_ROW_BYTES).byteOffset;
    let { dictionaryRow } = seam;
    for (const batch of scanDictionary(task.dictionary, dictionaryRow, kernel, arena)) {
      kernel.addMembers(state, batch.layout, batch.address, batch.count);
      dictionaryRow += batch.count;
      const isLast = dictionaryRow === task.dictionary.rowCount;
      for (let count = BATCH_ROWS; count === BATCH_ROWS;) {
        count = kernel.writeRows(state, address, BATCH_ROWS, isLast);
        yield { address, count };
      }
    }
  }
}

/** A `Seam` of the kernels. */
interface Seam {
  dictionaryRow: number;
  row: number;
  lcp: number;
}
