/** The passes of the fingerprint that compares the BWT with the text: see `kernels/fingerprint.ts`. */
import { FaultLocator, type Fault } from './fault-locator.js';
import { forEachBlock, type RowSpan, type TaskContext } from './task.js';

const PIECE_BYTES = 1 << 17;

/** The time of a symbol of the text, where that of a row in `checkShare` is 1. */
export const TEXT_COST = 0.125;

/** Subtracts the text's bytes from `from` up to `to`. The text has as many as there are rows. */
export async function subtractText(context: TaskContext, { from, to }: RowSpan): Promise<void> {
  const { store, kernel } = context;
  const sequence = store.sequenceAt(from);
  kernel.seekText(sequence, from - store.span('text', sequence).start);
  for (let position = from; position < to; position += PIECE_BYTES) {
    const byteCount = Math.min(PIECE_BYTES, to - position);
    store.file('text').read(kernel.block, position, 0, byteCount);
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
