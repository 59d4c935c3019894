import type { Store } from '../store/store.js';
import { BLOCK_ROWS, type VerifyKernel } from './kernel.js';

/** What a task works with, on whichever thread. */
export interface TaskContext {
  store: Store;
  kernel: VerifyKernel;
  /** Reports so many more rows or symbols as done. It throws if the check has been aborted. */
  advance(count: number): Promise<void>;
}

/** The rows from `from` up to `to`. */
export interface RowSpan {
  from: number;
  to: number;
}

/** Loads each block of the rows into the kernel, and calls `visit`, which may end the pass. */
export async function forEachBlock(
  context: TaskContext,
  { from, to }: RowSpan,
  visit: (firstRow: number, rowCount: number) => 'stop' | void,
): Promise<void> {
  const { store, kernel } = context;
  for (let firstRow = from; firstRow < to; firstRow += BLOCK_ROWS) {
    const rowCount = Math.min(BLOCK_ROWS, to - firstRow);
    store.file('rows').read(kernel.block, firstRow * store.rowBytes, 0, rowCount * store.rowBytes);
    if (visit(firstRow, rowCount) === 'stop') return;
    await context.advance(rowCount);
  }
}
