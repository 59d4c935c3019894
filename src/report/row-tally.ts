/** The histograms of the rows, kept by `kernels/report.kernel.ts`. */
import { Arena, createRegion, loadKernel, type Kernel } from '../../core/runtime/kernel.js';
import { MIB } from '../../core/sizes.js';
import type { Store } from '../store/store.js';
import { BIN_COUNT, type Histogram } from './histogram.js';

const BLOCK_ROWS = 8192;

export interface RowFigures {
  /** Rows, by their LCP. */
  lcps: Histogram;
  /** Rows, by the longest prefix of their suffix that occurs elsewhere too. */
  repeated: Histogram;
  /** BWT runs, and the rows in them, by their length. */
  runs: Histogram;
  runRows: Histogram;
}

export class RowTally {
  private readonly kernel: Kernel<'report'>;
  private readonly figures: RowFigures;
  private readonly block: Uint8Array;
  private readonly runStarts: Uint8Array;
  private nextRow = 0;

  constructor(private readonly store: Store) {
    const arena = new Arena(createRegion(MIB));
    const histogram = (): Histogram => {
      const { buffer, byteOffset } = arena.take(8 * BIN_COUNT);
      return new Float64Array(buffer, byteOffset, BIN_COUNT);
    };
    const [lcps, repeated, runs, runRows] = Array.from({ length: 4 }, histogram);
    this.figures = { lcps, repeated, runs, runRows };
    this.block = arena.take(BLOCK_ROWS * store.rowBytes);
    this.runStarts = arena.take(4 * BLOCK_ROWS);
    this.kernel = loadKernel('report', arena.region.memory);
    const { widths } = store.manifest;
    this.kernel.setWidths(widths.sequence, widths.offset, widths.lcp);
  }

  /** Tallies the rows before `endRow` that it has not seen yet. */
  advanceTo(endRow: number): void {
    const { store, kernel, block, runStarts } = this;
    const { lcps, repeated, runs, runRows } = this.figures;
    const runTables = [runStarts.byteOffset, runs.byteOffset, runRows.byteOffset] as const;
    const end = Math.min(endRow, store.manifest.rowCount);
    while (this.nextRow < end) {
      const count = Math.min(BLOCK_ROWS, end - this.nextRow);
      store.file('rows').read(block, this.nextRow * store.rowBytes, 0, count * store.rowBytes);
      kernel.tallyLcps(block.byteOffset, count, lcps.byteOffset, repeated.byteOffset);
      kernel.tallyBwtRuns(block.byteOffset, count, this.nextRow, ...runTables);
      this.nextRow += count;
    }
  }

  /** Call it once, after the last row. */
  finish(): RowFigures {
    const { repeated, runs, runRows } = this.figures;
    this.kernel.finish(this.nextRow, repeated.byteOffset, runs.byteOffset, runRows.byteOffset);
    return this.figures;
  }
}
