/** Chooses the widths of a run's fields. */
import type { Alphabet } from '../core/alphabet.js';
import { bitsFor } from '../core/rows.js';
import { KEY_BITS, type PrefixChoice, type RecordLayout } from '../core/run-file.js';

/**
 * What runs and packed text may take a symbol, so that with the queues of induced rows all
 * temporary files stay within 10 bytes.
 */
export const RUN_AND_TEXT_BYTES = 9.5;

/** The same if PRE is to be longer than a key, which is worth less than the room for queues. */
const LONG_RUN_AND_TEXT_BYTES = 8;

/** The largest value of each field in a partition, and what share of its rows is compared. */
export interface RunShape {
  offset: number;
  sequence: number;
  start: number;
  lcp: number;
  comparedShare: number;
}

/** Without a `prefixLength`, PRE gets `prefixBits`, or what the disk allows. */
export function chooseLayout(
  shape: RunShape,
  { codeBits, symbolBits }: Alphabet,
  { prefixLength, prefixBits }: PrefixChoice,
): RecordLayout {
  const offsetBits = bitsFor(shape.offset);
  const sequenceBits = bitsFor(shape.sequence);
  const startBits = bitsFor(shape.start);
  const lcpBits = bitsFor(shape.lcp);
  if (prefixLength === undefined) {
    const fixedBytes = symbolBits / 8 + Math.ceil((codeBits + offsetBits + sequenceBits) / 8);
    const bitsWithin = (byteCount: number): number =>
      8 *
      (Math.floor((byteCount - fixedBytes) / shape.comparedShare) -
        Math.ceil((startBits + lcpBits) / 8));
    const inKey = Math.min(KEY_BITS, bitsWithin(RUN_AND_TEXT_BYTES));
    const bits = Math.max(0, inKey, Math.min(prefixBits, bitsWithin(LONG_RUN_AND_TEXT_BYTES)));
    prefixLength = Math.floor(bits / symbolBits);
  }
  return { offsetBits, sequenceBits, startBits, lcpBits, prefixLength };
}
