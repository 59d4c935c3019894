/** Step 5: makes the rows of the text, from any row on. All threads of a process read one copy of the tables. */
import type { File } from '../core/files/files.js';
import { BATCH_ROWS, KERNEL_ROW_BYTES } from '../core/kernels/constants.js';
import type { Batch } from '../core/records/row-writer.js';
import type { Widths } from '../core/rows.js';
import { Arena, loadKernel, type Kernel, type Region } from '../core/runtime/kernel.js';
import { DictionaryScanner } from './dictionary-rows.js';
import type { DictionaryBatch, DictionaryRows } from './dictionary-rows.js';
import { ENTRY_BYTES, PHRASE_BYTES } from './kernels/constants.js';
import type { Parse } from './sizes.js';
import { sectionsOf, type Seam } from './tables-file.js';

/** Reads the tables into a shared `region` of `sharedBytes`. Returns the address of the kernels' `Tables`. */
export function loadTables(region: Region, parse: Parse, file: File): number {
  const { phraseCount, occurrenceCount } = parse;
  const arena = new Arena(region);
  const kernel = loadKernel('expand', region.memory, arena.imports);
  const phrases = arena.take(PHRASE_BYTES * phraseCount);
  const entries = arena.take(ENTRY_BYTES * occurrenceCount);
  const sections = sectionsOf(parse);
  file.read(phrases, sections.phrases);
  file.read(entries, sections.entries);
  return kernel.summarizeTables(
    phrases.byteOffset,
    phraseCount,
    entries.byteOffset,
    occurrenceCount,
  );
}

/** What stays on the disk while rows are made. */
export interface RowSource {
  dictionary: DictionaryRows;
  seam(index: number): Seam;
  /** The error for a dictionary and tables that do not fit each other. */
  contradiction(): Error;
}

/** Runs a call of a kernel that traps on contradictions. */
export function unlessTrapped<T>(
  call: () => T,
  { contradiction }: Pick<RowSource, 'contradiction'>,
): T {
  try {
    return call();
  } catch (error) {
    throw error instanceof WebAssembly.RuntimeError ? contradiction() : error;
  }
}

export interface ExpanderSetup {
  parse: Parse;
  /** From `loadTables`. */
  tables: number;
  dictionaryWidths: Widths;
  mergeSlots: number;
}

/** One thread's share of step 5. */
export class Expander {
  readonly kernel: Kernel<'expand'>;
  /** The kernel's `Expansion`, and its batch of rows. */
  readonly state: number;
  readonly batch: number;
  readonly scanner: DictionaryScanner;
  private readonly parse: Parse;

  /** What the rows so far came from. Absent after a failure, which leaves nothing to go on from. */
  private source?: RowSource;
  private members?: Generator<DictionaryBatch, void>;
  private hasAllMembers = false;
  /** The rows in the batch. Those before `rightRow` were made only on the way to it. */
  private batchRow = 0;
  private endRow = 0;
  private rightRow = 0;

  /** It takes `expanderBytes` of `arena`, which is in the memory of the tables. */
  constructor(arena: Arena, { parse, tables, dictionaryWidths, mergeSlots }: ExpanderSetup) {
    const kernel = (this.kernel = loadKernel('expand', arena.region.memory, arena.imports));
    this.parse = parse;
    this.state = kernel.createExpansion(tables, parse.windowLength, parse.mostMembers, mergeSlots);
    this.batch = arena.take(BATCH_ROWS * KERNEL_ROW_BYTES).byteOffset;
    this.scanner = new DictionaryScanner(dictionaryWidths, kernel, arena);
  }

  /** The rows from `from` up to `to`. It goes on from the last call if it can, and else from a seam. */
  *rows(source: RowSource, from: number, to: number): Generator<Batch, void> {
    if (from >= to) return;
    const isNear = from >= Math.max(this.batchRow, this.rightRow) && from <= this.endRow;
    if (source !== this.source || !isNear) this.seek(source, from, to);
    for (;;) {
      const [first, end] = [Math.max(from, this.batchRow), Math.min(to, this.endRow)];
      const address = this.batch + (first - this.batchRow) * KERNEL_ROW_BYTES;
      if (first < end) yield { address, count: end - first };
      if (this.endRow >= to) return;
      this.source = undefined;
      const room = Math.min(BATCH_ROWS, to - this.endRow);
      const count = unlessTrapped(() => this.writeBatch(source, room), source);
      this.batchRow = this.endRow;
      this.endRow += count;
      this.source = source;
    }
  }

  /** A row's LCP may need the row above, so it stops one short of `from`, unless that starts the seam's class. */
  private seek(source: RowSource, from: number, to: number): void {
    const { spacing, rowCount } = this.parse;
    const { dictionary } = source;
    const index = Math.floor(from / spacing);
    this.source = undefined;
    const { dictionaryRow, skippedCount, lcp } = source.seam(index);
    const classRow = index * spacing - skippedCount;
    this.rightRow = from;
    this.batchRow = this.endRow = Math.max(classRow, from - 1);
    this.kernel.restart(this.state, lcp, this.endRow - classRow);
    const expectedCount = Math.ceil(((to - index * spacing) * dictionary.rowCount) / rowCount) + 16;
    this.members = this.scanner.scan(dictionary, dictionaryRow, dictionary.rowCount, expectedCount);
    this.hasAllMembers = false;
  }

  private writeBatch(source: RowSource, room: number): number {
    const { kernel, state } = this;
    for (;;) {
      const count = kernel.writeRows(state, this.batch, room, this.hasAllMembers);
      if (count > 0) return count;
      const members = this.members!.next().value;
      if (!members) throw source.contradiction();
      kernel.addMembers(state, members.layout, members.address, members.count, true);
      this.hasAllMembers = members.isLast;
    }
  }
}
