/** The typed wrapper of `kernels/export.kernel.ts`: a block of rows in, a block of a file out. */
import { BLOCK_BYTES } from '../../core/files/checksum.js';
import { Arena, createRegion, loadKernel, type Kernel } from '../../core/runtime/kernel.js';
import { Field, START_BYTES } from '../store/kernels/constants.js';
import type { RowBlock } from '../store/row-block.js';
import type { Store } from '../store/store.js';
import type { Column, FileLayout, Layout } from './formats.js';

/** This many rows fill a whole number of checksum blocks, at any width. */
export const BLOCK_ROWS = BLOCK_BYTES;

/** A row of a file has at most three fields of eight bytes, and the BWT. */
const MAX_ROW_BYTES = 25;

/** What the rows' layout and the arena's alignment add to the buffers. */
const SLACK_BYTES = 1024;

const FIELDS = { sequence: Field.Sequence, offset: Field.Offset, lcp: Field.Lcp };

export class Converter {
  private readonly kernel: Kernel<'export'>;
  private readonly rowLayout: number;
  private readonly rows: RowBlock;
  private readonly output: Uint8Array;
  private readonly starts: Uint8Array;
  private rowCount = 0;
  private firstSequence = 0;
  private startCount = 0;

  /** It holds the starts of up to `startCapacity` sequences at a time. */
  constructor(
    private readonly store: Store,
    private readonly layout: Layout,
    private readonly startCapacity: number,
  ) {
    const outputBytes = BLOCK_ROWS * MAX_ROW_BYTES;
    const bufferBytes = store.rows.bufferBytes(BLOCK_ROWS) + outputBytes + SLACK_BYTES;
    const arena = new Arena(createRegion(bufferBytes + startCapacity * START_BYTES));
    this.kernel = loadKernel('export', arena.region.memory);
    this.rowLayout = store.rows.layout(this.kernel, arena);
    this.rows = store.rows.block(BLOCK_ROWS, arena);
    this.output = arena.take(outputBytes);
    this.starts = arena.take(startCapacity * START_BYTES);
  }

  rowBytesOf({ columns }: FileLayout): number {
    return columns.reduce((sum, column) => sum + this.layout.widths[column], 0);
  }

  /** Reads where the sequences from `first` start. */
  loadStarts(first: number): void {
    const { sequences } = this.store;
    this.firstSequence = first;
    this.startCount = Math.min(this.startCapacity, sequences.count - first);
    sequences.readStarts(first, this.startCount, this.starts);
  }

  /** Reads the block that starts at `firstRow`. */
  loadRows(firstRow: number): RowBlock {
    this.rowCount = this.rows.load(firstRow);
    return this.rows;
  }

  /** The buffer for the loaded rows' part of a file. All files share it. */
  blockOf(file: FileLayout): Uint8Array {
    return this.output.subarray(0, this.rowCount * this.rowBytesOf(file));
  }

  /** Fills the block. Its positions are still offsets. */
  convert(file: FileLayout): void {
    let target = this.output.byteOffset;
    for (const column of file.columns) {
      this.copy(column, target, this.rowBytesOf(file));
      target += this.layout.widths[column];
    }
  }

  /** Turns offsets in the block into positions, for the sequences whose starts are loaded. */
  addStarts(): void {
    const { rowLayout, rows, output, starts } = this;
    this.kernel.addStarts(
      ...[rowLayout, rows.address],
      ...[output.byteOffset, this.layout.widths.position, this.rowCount],
      ...[starts.byteOffset, this.firstSequence, this.startCount],
    );
  }

  private copy(column: Column, target: number, stride: number): void {
    const { kernel, rowCount, layout } = this;
    const rows = [this.rowLayout, this.rows.address] as const;
    if (column === 'bwt') {
      const terminators = [layout.terminator, layout.firstTerminator] as const;
      kernel.copyBwt(...rows, target, stride, rowCount, ...terminators);
      return;
    }
    const field = column === 'position' ? 'offset' : column;
    if (
      !kernel.copyColumn(...rows, FIELDS[field], target, stride, layout.widths[column], rowCount)
    ) {
      const reason = `it does not agree with the rows, which hold a larger ${field}`;
      throw this.store.damaged('manifest', reason);
    }
  }
}
