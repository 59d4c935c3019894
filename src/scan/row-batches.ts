/** The rows with what is known of their suffixes, for those who write a finder of their own. */
import type { Paced } from '../../core/paced.js';
import { bytesFor } from '../../core/rows.js';
import type { IndexReader } from '../store/index-reader.js';
import type { RowBatch } from '../store/row-codec.js';
import { runFinder, type Context } from './context.js';
import { forEachLength } from './lengths.js';
import type { FinderOptions } from './options.js';
import { strayRow } from './rows.js';

/** Of the workspace, for the lengths of the sequences. The rest is left to the batches, until they are collected. */
const LENGTH_SHARE = 0.4;

/** Columns that lie a power of two apart would compete for the same sets of the processor's cache. */
const STAGGER_ROWS = 72;

/** Its `lcp`, `lcpBelow` and `remaining` stop at the first wildcard, unless `matchWildcards` is given. */
export interface SuffixBatch extends RowBatch {
  /** The symbols shared with the row below; 0 in the last row. */
  lcpBelow: Float64Array;
  /** The symbols from the offset to the sequence's end, without the terminator. */
  remaining: Float64Array;
}

/** All rows in order, in batches. The arrays are the receiver's to keep. */
export function scanRows(
  index: IndexReader,
  options: FinderOptions = {},
): AsyncGenerator<SuffixBatch, void> {
  return runFinder(index, options, suffixBatches);
}

export function* suffixBatches(context: Context): Paced<SuffixBatch> {
  const { workspace, rows, sequences, wildcards, store } = context;
  const { kernel } = workspace;
  const [sequence, offset, lcp, lcpBelow, remaining] = Array.from({ length: 5 }, () =>
    workspace.takeNumbers(rows.capacity + STAGGER_ROWS),
  );
  const bwt = workspace.take(rows.capacity);
  const columns = kernel.createColumns(
    sequence.byteOffset,
    offset.byteOffset,
    lcp.byteOffset,
    lcpBelow.byteOffset,
    remaining.byteOffset,
    bwt.byteOffset,
  );
  const gaps = wildcards.reserveGaps();
  yield* wildcards.locate();
  const lengths = sequences.stride > 0 ? 0 : yield* listLengths(context);
  const { count, strands } = sequences;
  kernel.setSequences(
    columns,
    count,
    strands,
    lengths,
    store.manifest.longestSequence,
    gaps,
    store.rows.count,
  );

  for (const rowCount of rows.pass()) {
    const firstRow = rows.block.start;
    const goodCount = kernel.fillColumns(columns, rows.layout, rows.block.address, rowCount);
    if (goodCount < rowCount) throw strayRow(store, firstRow + goodCount);
    // Unlike `slice`, this does not clear the new array first.
    const copy = (column: Float64Array): Float64Array =>
      new Float64Array(column.subarray(0, rowCount));
    yield {
      firstRow,
      rowCount,
      sequence: copy(sequence),
      offset: copy(offset),
      lcp: copy(lcp),
      bwt: bwt.slice(0, rowCount),
      lcpBelow: copy(lcpBelow),
      remaining: copy(remaining),
    };
  }
}

/** Returns the kernel's address of an array with the length of each input sequence. */
function* listLengths(context: Context): Paced<never, number> {
  const { workspace, sequences, store } = context;
  const recordBytes = bytesFor(store.manifest.longestSequence);
  const maxRecords = sequences.inputCount;
  const lengths = workspace.array({
    recordBytes,
    maxRecords,
    isRandom: true,
    share: LENGTH_SHARE,
  });
  const view = Buffer.from(lengths.bytes.buffer, lengths.bytes.byteOffset);
  yield* forEachLength(context, (length, input) => {
    view.writeUIntLE(length, lengths.edit(input), recordBytes);
  });
  return workspace.addressOf(lengths);
}
