/** The passes of the fingerprint that ties the BWT to the text: see `kernels/fingerprint.ts`. */
import { Inspector, type Fault } from './inspector.js';
import { forEachBlock, type RowRange, type TaskContext } from './task.js';

const PIECE_BYTES = 1 << 17;

/** The time of a symbol of the text, where that of a row in `checkShare` is 1. */
export const TEXT_COST = 0.125;

/** Subtracts the text's bytes in a range. The text has as many as there are rows. */
export async function subtractText(context: TaskContext, { from, to }: RowRange): Promise<void> {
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
export async function findForeignRow(context: TaskContext): Promise<Fault | undefined> {
  const { kernel, store } = context;
  const everything = { from: 0, to: store.manifest.rowCount };
  kernel.groupFingerprint();
  await subtractText(context, everything);
  await forEachBlock(context, everything, (_, rowCount) => kernel.addRows(rowCount));
  const inspector = new Inspector(store);
  await forEachBlock(context, everything, (firstRow, rowCount) => {
    kernel.findSuspects(rowCount, (row) => inspector.fault ?? inspector.inspectBwt(firstRow + row));
    return inspector.fault ? 'stop' : undefined;
  });
  return inspector.fault;
}
