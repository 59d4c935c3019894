/** The disk that a job takes. */
import { Alphabet } from '../../core/alphabet.js';
import { rowBytes } from '../../core/rows.js';
import { directoryBytes } from '../../core/run-file.js';
import { countBands, type Plan } from './plan.js';

/** What runs, packed text and queues stay within, unless PRE is given a length. */
const TEMPORARY_BYTES_PER_ROW = 10;

/** An upper estimate of the peak. */
export function temporaryBytes(plan: Plan): number {
  const { collection, slices, partitionCount, method } = plan;
  if (slices.length === 0) return 0;
  const prefixBytes =
    ((method.prefixLength ?? 0) * new Alphabet(collection.symbolCounts).symbolBits) / 8;
  const directories = directoryBytes(partitionCount, slices.length + 2 * countBands(plan));
  return Math.ceil(collection.rowCount * (TEMPORARY_BYTES_PER_ROW + prefixBytes)) + directories;
}

export function rowsBytes(plan: Plan): number {
  return plan.collection.rowCount * rowBytes(plan.widths);
}
