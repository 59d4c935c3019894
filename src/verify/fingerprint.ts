/** The passes of the fingerprint that compares the BWT with the text: see `kernels/fingerprint.ts`. */
import type { RowRange } from '../store/rows.js';
import { FaultLocator, type Fault } from './fault-locator.js';
import { forEachBlock, type TaskContext } from './task.js';

/** The time of a symbol of the text, where that of a row in `checkShare` is 1. */
export const TEXT_COST = 0.125;

/** Subtracts the text's bytes from `from` up to `to`. The text has as many as there are rows. */
export async function subtractText(context: TaskContext, { from, to }: RowRange): Promise<void> {
  const { store, kernel } = context;
  const sequence = store.sequences.at(from);
  kernel.seekText(sequence, from - store.sequences.start(sequence));
  for (let position = from; position < to; position += kernel.piece.length) {
    const byteCount = Math.min(kernel.piece.length, to - position);
    store.text.read(position, byteCount, kernel.piece);
    kernel.subtractText(byteCount);
    await context.advance(byteCount * TEXT_COST);
  }
}

/** The first row whose BWT symbol is not the text's, given that the fingerprint is not 0. */
export async function findWrongBwt(context: TaskContext): Promise<Fault | undefined> {
  const { kernel, store } = context;
  const everything = { from: 0, to: store.manifest.rowCount };
  kernel.binFingerprint();
  await subtractText(context, everything);
  await forEachBlock(context, everything, (_, rowCount) => kernel.addRows(rowCount));
  const locator = new FaultLocator(store);
  await forEachBlock(context, everything, (firstRow, rowCount) => {
    kernel.findSuspects(rowCount, (row) => locator.fault ?? locator.inspectBwt(firstRow + row));
    return locator.fault ? 'stop' : undefined;
  });
  return locator.fault;
}
