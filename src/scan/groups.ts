/**
 * The scan as k-mer groups. A *group* is the rows that share their first k symbols: the occurrences of one
 * k-mer. A suffix of fewer symbols is a group of its own. Wildcards are ordinary symbols here, so a finder
 * must drop the k-mers that hold one, as `KmerRuns` does.
 */
import type { Context } from './context.js';
import { MAX_GROUP_SIZE } from './kernels/constants.js';

/** So many stretches of so many rows are a sample. */
const SAMPLE = { stretches: 128, rows: 1024 };

/**
 * The first `rowCount` rows of the context's buffer. Most blocks are whole groups. A group that is longer
 * than the buffer comes twice, in parts: first to be looked at, while its size is not yet known.
 */
export type GroupBlock =
  | { kind: 'groups'; rowCount: number }
  | { kind: 'preview'; rowCount: number; isFirst: boolean }
  | { kind: 'part'; rowCount: number; groupSize: number };

export class KmerGroups {
  /** For each row of a block but a preview, the size of its group. The receiver may overwrite them. */
  readonly sizes: Uint32Array;

  constructor(
    private readonly context: Context,
    readonly k: number,
    /** A finder that reads the LCPs itself is spared the `sizes` of whole groups. */
    private readonly needsSizes = true,
  ) {
    this.sizes = context.workspace.takeWords(context.rows.capacity);
  }

  /** One pass. A buffer starts with a group. Its last one may be cut short, and is read again with the next. */
  *blocks(): Generator<GroupBlock, void> {
    const { rows, progress, store, workspace } = this.context;
    progress.beginPass();
    for (let row = 0; row < store.rows.count;) {
      let rowCount = rows.read(row);
      if (row + rowCount < store.rows.count) {
        rowCount = workspace.kernel.findLastGroup(
          rows.layout,
          rows.block.address,
          rowCount,
          this.k,
        );
      }
      if (rowCount === 0) {
        row = yield* this.longGroup(row);
        continue;
      }
      this.measure(rowCount);
      row += rowCount;
      progress.scanned += rowCount;
      yield { kind: 'groups', rowCount };
    }
  }

  /** Blocks from all over the rows, for an estimate. The groups at their edges are cut short. */
  *sample(): Generator<GroupBlock, void> {
    const { rows, store } = this.context;
    const step = Math.max(SAMPLE.rows, Math.ceil(store.rows.count / SAMPLE.stretches));
    for (let row = 0; row < store.rows.count; row += step) {
      const rowCount = rows.read(row, row + SAMPLE.rows);
      this.measure(rowCount);
      yield { kind: 'groups', rowCount };
    }
  }

  private measure(rowCount: number): void {
    if (!this.needsSizes) return;
    const { rows, workspace } = this.context;
    const sizes = this.sizes.byteOffset;
    workspace.kernel.sizeGroups(rows.layout, rows.block.address, rowCount, this.k, sizes);
  }

  /** Returns the row after it. */
  private *longGroup(firstRow: number): Generator<GroupBlock, number> {
    const { rows, progress, workspace } = this.context;
    const { layout, block, capacity } = rows;
    let endRow = firstRow;
    for (let rowCount = capacity; rowCount === capacity; endRow += rowCount) {
      const isFirst = endRow === firstRow;
      const readCount = rows.read(endRow);
      const first = isFirst ? 1 : 0;
      rowCount = workspace.kernel.findNextGroup(layout, block.address, first, readCount, this.k);
      yield { kind: 'preview', rowCount, isFirst };
    }
    const groupSize = endRow - firstRow;
    for (let row = firstRow; row < endRow; row += capacity) {
      const rowCount = rows.read(row, endRow);
      this.sizes.fill(Math.min(groupSize, MAX_GROUP_SIZE), 0, rowCount);
      progress.scanned += rowCount;
      yield { kind: 'part', rowCount, groupSize };
    }
    return endRow;
  }
}
