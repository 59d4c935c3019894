/** The histograms of the rows, kept by `kernels/report.kernel.ts`. */
import { loadKernel, type Kernel } from '../../core/runtime/kernel.js';
import type { Context } from '../scan/context.js';
import { BIN_COUNT, type Histogram } from './histogram.js';

export interface RowFigures {
  /** Rows, by their LCP. */
  lcps: Histogram;
  /** Rows, by the longest prefix of their suffix that occurs elsewhere too. */
  repeated: Histogram;
  /** BWT runs, and the rows in them, by their length. */
  runs: Histogram;
  runRows: Histogram;
}

/** Watches the context's next pass over the rows. */
export class RowTally {
  private readonly kernel: Kernel<'report'>;
  private readonly figures: RowFigures;
  /** The address of the kernel's `Tally`. */
  private readonly address: number;

  constructor(private readonly context: Context) {
    const { workspace, rows } = context;
    const histogram = (): Histogram => workspace.takeNumbers(BIN_COUNT);
    const [lcps, repeated, runs, runRows] = Array.from({ length: 4 }, histogram);
    this.figures = { lcps, repeated, runs, runRows };
    this.kernel = loadKernel('report', workspace.arena.region.memory, workspace.imports);
    this.address = this.kernel.createTally(
      lcps.byteOffset,
      repeated.byteOffset,
      runs.byteOffset,
      runRows.byteOffset,
      rows.capacity,
    );
    const { layout, block } = rows;
    rows.watcher = (count) => {
      this.kernel.tallyLcps(this.address, layout, block.address, count);
      this.kernel.tallyBwtRuns(this.address, layout, block.address, count, block.start);
    };
  }

  /** Call it once, after the last row. */
  finish(): RowFigures {
    this.kernel.finish(this.address, this.context.store.rows.count);
    return this.figures;
  }
}
