/** The passes over one thread's share of the rows. */
import type { RowRange } from '../store/rows.js';
import { subtractText } from './fingerprint.js';
import { FaultLocator, type Fault } from './fault-locator.js';
import type { LfHost } from './kernel.js';
import { forEachBlock, type TaskContext } from './task.js';

export interface Share extends RowRange {
  /** Per symbol, the row of its bucket that the share's first LF step leads to. */
  cursors: number[];
}

/** A share's first LF step with a symbol. Its LCP depends on earlier shares: `joinShares` checks it. */
export interface FirstStep {
  row: number;
  lfRow: number;
  /** From the share's first row to `row`. */
  leastLcp: number;
}

export interface ShareResult {
  fault?: Fault;
  /** Of the checksum blocks that start in the share. */
  checksum: bigint;
  /** Of the share's rows, and of as many symbols of the text. */
  fingerprint: bigint;
  maxLcp: number;
  lcpSum: number;
  firstSteps: Map<number, FirstStep>;
  /** Per symbol, the least LCP after its last LF step, or in the whole share if it has none. */
  trailingLcps: number[];
  /** Per symbol, the first row of its bucket that no LF step has led to yet. */
  cursors: number[];
}

/** The first row of each symbol's bucket, and the row count last. */
export function bucketStarts(symbolCounts: readonly number[]): number[] {
  const starts = [0];
  for (const count of symbolCounts) starts.push(starts.at(-1)! + count);
  return starts;
}

/** Counts the BWT symbols, which tells the next share where its cursors start. */
export async function countBwt(context: TaskContext, span: RowRange): Promise<number[]> {
  const { kernel } = context;
  await forEachBlock(context, span, (_, rowCount) => kernel.countBwt(rowCount));
  return kernel.takeCounts();
}

export async function checkShare(context: TaskContext, share: Share): Promise<ShareResult> {
  const { kernel, store } = context;
  const locator = new FaultLocator(store);
  const lf = new LfCursors(context, locator, share.cursors);
  await subtractText(context, share);
  let checksum = 0n;
  await forEachBlock(context, share, (firstRow, rowCount) => {
    checksum += kernel.block.checksum();
    checkTerminators(context, locator);
    lf.check(firstRow, rowCount);
    kernel.measureLcps(rowCount);
    kernel.addRows(rowCount);
    return locator.exhausted ? 'stop' : undefined;
  });
  return {
    fault: locator.fault,
    checksum,
    fingerprint: kernel.fingerprint(),
    ...kernel.lcpFigures(),
    firstSteps: lf.firstSteps,
    trailingLcps: share.cursors.map((_, symbol) => kernel.leastLcp(symbol)),
    cursors: share.cursors.map((_, symbol) => lf.nextRow(symbol)),
  };
}

/** Row i, for each sequence i, must be (i, its length) with LCP 0. */
function checkTerminators({ store, kernel: { block } }: TaskContext, locator: FaultLocator): void {
  const endRow = Math.min(block.end, store.sequences.count);
  if (block.start >= endRow) return;
  const cursor = store.sequences.walk(block.start);
  for (let row = block.start; row < endRow && cursor.next(); row++) {
    const isRight =
      block.sequence(row) === row && block.offset(row) === cursor.length && block.lcp(row) === 0;
    if (!isRight) locator.contradiction(row);
  }
}

/** Feeds the kernel's cursors, and passes each wrong LF step to the locator. */
class LfCursors implements LfHost {
  readonly firstSteps = new Map<number, FirstStep>();
  private readonly bucketStarts: number[];
  /** Per symbol, the row after those that its cursor has been given. */
  private readonly loadedTo: number[];
  private firstRow = 0;

  constructor(
    private readonly context: TaskContext,
    private readonly locator: FaultLocator,
    cursors: readonly number[],
  ) {
    this.bucketStarts = bucketStarts(context.store.manifest.symbolCounts);
    this.loadedTo = [...cursors];
  }

  check(firstRow: number, rowCount: number): void {
    this.firstRow = firstRow;
    this.context.kernel.checkLf(rowCount, this);
  }

  nextRow(symbol: number): number {
    return this.loadedTo[symbol] - this.context.kernel.unreadRows(symbol);
  }

  refill(row: number, symbol: number, leastLcp: number): boolean {
    const { store, kernel } = this.context;
    const lfRow = this.loadedTo[symbol];
    const rowsLeft = this.bucketStarts[symbol + 1] - lfRow;
    if (rowsLeft <= 0) return false;
    if (!this.firstSteps.has(symbol)) {
      this.firstSteps.set(symbol, { row: this.firstRow + row, lfRow, leastLcp });
    }
    const bytes = kernel.renewCursor(symbol, rowsLeft);
    const rowCount = bytes.length / store.rows.rowBytes;
    store.rows.read(lfRow, rowCount, bytes);
    this.loadedTo[symbol] += rowCount;
    return true;
  }

  wrongStep(row: number, symbol: number): void {
    if (this.firstSteps.get(symbol)?.row === this.firstRow + row) return;
    const lfRow = symbol === 0 ? undefined : this.nextRow(symbol) - 1;
    this.locator.contradiction(this.firstRow + row, lfRow);
  }
}
