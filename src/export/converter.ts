/** The typed wrapper of `kernels/export.kernel.ts`: a block of rows in, a block of a file out. */
import { BLOCK_BYTES } from '../../core/files/checksum.js';
import { Arena, createRegion, loadKernel, type Kernel } from '../../core/runtime/kernel.js';
import { MANIFEST_FILE, SEQUENCE_ENTRY_BYTES } from '../store/manifest.js';
import { DamagedIndexError } from '../store/damage.js';
import type { Store } from '../store/store.js';
import type { Column, FileLayout, Layout } from './formats.js';
import { START_BYTES } from './kernels/constants.js';

/** This many rows fill a whole number of checksum blocks, at any width. */
export const BLOCK_ROWS = BLOCK_BYTES;

const MAX_ROW_BYTES = 25;

export class Converter {
  private readonly kernel: Kernel<'export'>;
  private readonly rows: Uint8Array;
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
    const blockBytes = BLOCK_ROWS * MAX_ROW_BYTES;
    const arena = new Arena(createRegion(2 * blockBytes + startCapacity * START_BYTES));
    this.kernel = loadKernel('export', arena.region.memory);
    this.rows = arena.take(blockBytes);
    this.output = arena.take(blockBytes);
    this.starts = arena.take(startCapacity * START_BYTES);
  }

  rowBytesOf({ columns }: FileLayout): number {
    return columns.reduce((sum, column) => sum + this.layout.widths[column], 0);
  }

  /** Reads where the sequences from `first` start. It overwrites the loaded rows. */
  loadStarts(first: number): void {
    const { store, rows, starts } = this;
    this.firstSequence = first;
    this.startCount = Math.min(this.startCapacity, store.manifest.sequenceCount - first);
    for (let done = 0; done < this.startCount; done += BLOCK_ROWS) {
      const count = Math.min(BLOCK_ROWS, this.startCount - done);
      const position = (first + done) * SEQUENCE_ENTRY_BYTES;
      store.file('sequences').read(rows, position, 0, count * SEQUENCE_ENTRY_BYTES);
      const source = [rows.byteOffset, SEQUENCE_ENTRY_BYTES, START_BYTES] as const;
      const target = [starts.byteOffset + done * START_BYTES, START_BYTES, START_BYTES] as const;
      this.kernel.copyColumn(...source, ...target, count);
    }
  }

  /** Reads the block that starts at `firstRow`, and returns its bytes. */
  loadRows(firstRow: number): Uint8Array {
    const { manifest, rowBytes } = this.store;
    this.rowCount = Math.min(BLOCK_ROWS, manifest.rowCount - firstRow);
    const bytes = this.rows.subarray(0, this.rowCount * rowBytes);
    this.store.file('rows').read(bytes, firstRow * rowBytes);
    return bytes;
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
    const { store, rows, output, starts } = this;
    this.kernel.addStarts(
      ...[rows.byteOffset, store.rowBytes, store.manifest.widths.sequence],
      ...[output.byteOffset, this.layout.widths.position, this.rowCount],
      ...[starts.byteOffset, this.firstSequence, this.startCount],
    );
  }

  private copy(column: Column, target: number, stride: number): void {
    const { kernel, rowCount, layout } = this;
    const { rowBytes, manifest, folder } = this.store;
    const { widths } = manifest;
    const rows = this.rows.byteOffset;
    if (column === 'bwt') {
      const terminators = [layout.terminator, layout.firstTerminator] as const;
      kernel.copyBwt(rows, rowBytes, widths.sequence, target, stride, rowCount, ...terminators);
      return;
    }
    const field = column === 'position' ? 'offset' : column;
    const start = { sequence: 0, offset: widths.sequence, lcp: widths.sequence + widths.offset };
    const source = [rows + start[field], rowBytes, widths[field]] as const;
    if (!kernel.copyColumn(...source, target, stride, layout.widths[column], rowCount)) {
      const reason = `it does not agree with the rows, which hold a larger ${field}`;
      throw new DamagedIndexError(folder, MANIFEST_FILE, reason);
    }
  }
}
