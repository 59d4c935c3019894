/** The passes over one thread's share of the rows. */
import { BLOCK_BYTES, sumBlocks } from '../../core/files/checksum.js';
import { readUnsigned } from '../store/row-codec.js';
import { subtractText } from './fingerprint.js';
import { FaultLocator, type Fault } from './fault-locator.js';
import type { LfHost } from './kernel.js';
import { TableCursor } from './table-cursor.js';
import { forEachBlock, type RowSpan, type TaskContext } from './task.js';

export interface Share extends RowSpan {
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
export async function countBwt(context: TaskContext, span: RowSpan): Promise<number[]> {
  const { kernel, store } = context;
  await forEachBlock(context, span, (_, rowCount) => kernel.countBytes(rowCount, store.rowBytes));
  return kernel.takeCounts();
}

export async function checkShare(context: TaskContext, share: Share): Promise<ShareResult> {
  const { kernel, store } = context;
  const locator = new FaultLocator(store);
  const lf = new LfCursors(context, locator, share.cursors);
  await subtractText(context, share);
  let checksum = 0n;
  await forEachBlock(context, share, (firstRow, rowCount) => {
    checksum += sumOwnBlocks(context, firstRow * store.rowBytes, rowCount * store.rowBytes);
    checkTerminators(context, locator, firstRow, rowCount);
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

/** Sums the checksum blocks that start within the loaded bytes, reading on to the last one's end. */
function sumOwnBlocks({ store, kernel }: TaskContext, position: number, byteCount: number): bigint {
  const nextBlock = (at: number): number =>
    Math.min(Math.ceil(at / BLOCK_BYTES) * BLOCK_BYTES, store.manifest.files.rows.bytes);
  const start = nextBlock(position) - position;
  const end = nextBlock(position + byteCount) - position;
  store.file('rows').read(kernel.block, position + byteCount, byteCount, end - byteCount);
  return sumBlocks(kernel.block.subarray(start, end), position + start);
}

/** Row i, for each sequence i, must be (i, its length) with LCP 0. */
function checkTerminators(
  { store, kernel: { block } }: TaskContext,
  locator: FaultLocator,
  firstRow: number,
  rowCount: number,
): void {
  const { widths, sequenceCount } = store.manifest;
  const endRow = Math.min(firstRow + rowCount, sequenceCount);
  if (firstRow >= endRow) return;
  const table = new TableCursor(store, 'text', firstRow);
  let start = table.next();
  for (let row = firstRow, at = 0; row < endRow; row++, at += store.rowBytes) {
    const end = table.next();
    const isRight =
      readUnsigned(block, at, widths.sequence) === row &&
      readUnsigned(block, at + widths.sequence, widths.offset) === end - start - 1 &&
      readUnsigned(block, at + widths.sequence + widths.offset, widths.lcp) === 0;
    if (!isRight) locator.contradiction(row);
    start = end;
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
    store.file('rows').read(bytes, lfRow * store.rowBytes);
    this.loadedTo[symbol] += bytes.length / store.rowBytes;
    return true;
  }

  wrongStep(row: number, symbol: number): void {
    if (this.firstSteps.get(symbol)?.row === this.firstRow + row) return;
    const lfRow = symbol === 0 ? undefined : this.nextRow(symbol) - 1;
    this.locator.contradiction(this.firstRow + row, lfRow);
  }
}
