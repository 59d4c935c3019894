/** The scan itself: the rows go through one buffer in the kernel's memory, in order. */
import type { DamagedIndexError } from '../store/damage.js';
import type { RowBlock } from '../store/row-block.js';
import type { Row } from '../store/row-codec.js';
import type { RowRange } from '../store/rows.js';
import type { Store } from '../store/store.js';
import type { Tuning } from './options.js';
import type { ScanProgress } from './progress.js';
import type { Workspace } from './workspace.js';

/** Few enough to be in the processor's cache still when the kernel reads them. */
const BUFFER_ROWS = 8192;

export class RowScan {
  /** The most rows in a bufferful. */
  readonly capacity: number;
  /** The current bufferful, and the row after it. */
  readonly block: RowBlock;
  /** The address of the `RowLayout` by which kernels read it. */
  readonly layout: number;
  /** Is shown each bufferful of the next pass, before anything else is. */
  watcher?: (rowCount: number) => void;

  constructor(
    private readonly store: Store,
    { arena, kernel }: Workspace,
    private readonly progress: ScanProgress,
    private readonly tuning: Tuning,
  ) {
    this.capacity = tuning.bufferRows ?? BUFFER_ROWS;
    this.block = store.rows.block(this.capacity + 1, arena);
    this.layout = store.rows.layout(kernel, arena);
  }

  /** For a finder that knows that it will make more than one. */
  expectPasses(count: number): void {
    this.progress.passes = count;
  }

  /**
   * One pass. Each step leaves the next rows in `block`, and yields how many. It yields 0 for a bufferful
   * that lies within one of the `needless` ranges, and need not read that.
   */
  *pass(needless: readonly RowRange[] = []): Generator<number, void> {
    const { capacity, progress, watcher } = this;
    const rowCount = this.store.rows.count;
    this.watcher = undefined;
    progress.beginPass();
    for (let first = this.tuning.firstRow ?? 0; first < rowCount; first += capacity) {
      const count = Math.min(capacity, rowCount - first);
      const isNeedless = needless.some(({ from, to }) => from <= first && first + count < to);
      if (!isNeedless || watcher) this.block.load(first);
      watcher?.(count);
      progress.scanned += count;
      yield isNeedless ? 0 : count;
    }
  }

  /** Leaves a bufferful from any row in `block`, or the rows up to `end`. Returns how many. */
  read(first: number, end = Infinity): number {
    return this.block.load(first, Math.min(end, first + this.capacity));
  }

  /** Any row. The one after the last is all zeros. */
  get(row: number): Row {
    return this.block.holds(row) ? this.block.get(row) : this.store.rows.get(row);
  }
}

/** The error for a row whose sequence or offset does not exist. */
export function strayRow(store: Store, row?: number): DamagedIndexError {
  return store.damaged('rows', 'a row lies outside the sequences of the sequence table', row);
}
