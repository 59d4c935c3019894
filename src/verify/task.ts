import type { RowRange } from '../store/rows.js';
import type { Store } from '../store/store.js';
import { BLOCK_ROWS, type VerifyKernel } from './kernel.js';

/** What a task works with, on whichever thread. */
export interface TaskContext {
  store: Store;
  kernel: VerifyKernel;
  /** Reports so many more rows or symbols as done. It throws if the check has been aborted. */
  advance(count: number): Promise<void>;
}

/** Loads each block of the rows into the kernel, and calls `visit`, which may end the pass. */
export async function forEachBlock(
  context: TaskContext,
  { from, to }: RowRange,
  visit: (firstRow: number, rowCount: number) => 'stop' | void,
): Promise<void> {
  for (let firstRow = from; firstRow < to; firstRow += BLOCK_ROWS) {
    const rowCount = context.kernel.block.load(firstRow, to);
    if (visit(firstRow, rowCount) === 'stop') return;
    await context.advance(rowCount);
  }
}
