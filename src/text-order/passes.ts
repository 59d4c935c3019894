/**
 * Shares out the memory, and cuts the text into as few passes over the rows as that allows. A pass
 * holds a buffer for each of its windows and the start of each of its sequences.
 */
import { bitsFor, bytesFor } from '../../core/rows.js';
import { KIB, MIB } from '../../core/sizes.js';
import { STREAM_OVERHEAD } from '../../core/spill/streams.js';
import type { Tuning } from '../scan/options.js';
import type { Store } from '../store/store.js';

/** Keeps every address below 2^31, and every bucket below 2^31 bytes. */
const MAX_SPARE_BYTES = 1080 * MIB;

/** Shorter chunks make reading a bucket slow, and longer ones gain nothing. */
const CHUNK_BYTES = { least: 6 * KIB, most: 32 * KIB };
/** A window of 2^18 values stays in the processor's cache. It grows to keep the buckets this few. */
const LEAST_WINDOW_SHIFT = 18;
const PREFERRED_BUCKETS = 512;

/** Consecutive sequences, and their positions in the text. */
export interface Pass {
  firstSequence: number;
  sequenceCount: number;
  start: number;
  end: number;
  /** A window has 2 to this power of positions, and a bucket of its own. */
  windowShift: number;
  bucketCount: number;
  chunkBytes: number;
}

export interface OrderPlan {
  byteCount: number;
  /** For the start of a sequence. */
  entryBytes: number;
  passes: Pass[];
}

/** The `windowShift` for so many positions, where memory allows. */
export function preferredShift(positionCount: number): number {
  return Math.max(LEAST_WINDOW_SHIFT, bitsFor(positionCount / PREFERRED_BUCKETS));
}

export function planOrder(store: Store, memoryBytes: number, tuning: Tuning): OrderPlan {
  const { sequences } = store;
  const { count: sequenceCount, strands, stride } = sequences;
  const rowCount = store.rows.count;
  // A ninth is left for the spill's extents and the store's cache. Of the rest, one half is for the
  // buffers and the other for the starts. Later a window may take both.
  const halfBytes = Math.floor((4 * Math.min(MAX_SPARE_BYTES, memoryBytes)) / 9);
  const entryBytes = bytesFor(rowCount);
  const mostShift = tuning.windowShift ?? bitsFor((2 * halfBytes) / 4) - 1;
  const mostBuckets =
    tuning.passBuckets ?? Math.floor(halfBytes / (CHUNK_BYTES.least + STREAM_OVERHEAD));
  const mostSequences =
    tuning.passSequences ?? (stride > 0 ? Infinity : Math.floor(halfBytes / entryBytes));

  const passes: Pass[] = [];
  for (let firstSequence = 0, start = 0; firstSequence < sequenceCount;) {
    const reach = start + mostBuckets * 2 ** mostShift;
    const inReach = (reach < rowCount ? sequences.at(reach) : sequenceCount) - firstSequence;
    // The two strands of a sequence stay together. If they are out of reach, the chunks get shorter.
    const count = strands * Math.max(1, Math.floor(Math.min(inReach, mostSequences) / strands));
    const end = sequences.start(firstSequence + count);
    if (end <= start || end > rowCount) {
      throw store.damaged('sequences', 'its sequences are out of order');
    }
    const windowShift = Math.min(mostShift, preferredShift(end - start));
    const bucketCount = Math.ceil((end - start) / 2 ** windowShift);
    const room = Math.floor(halfBytes / bucketCount) - STREAM_OVERHEAD;
    const chunkBytes = tuning.chunkBytes ?? Math.min(CHUNK_BYTES.most, room);
    const windows = { windowShift, bucketCount, chunkBytes };
    passes.push({ firstSequence, sequenceCount: count, start, end, ...windows });
    [firstSequence, start] = [firstSequence + count, end];
  }
  const bytesOf = ({ bucketCount, chunkBytes, sequenceCount, windowShift }: Pass): number =>
    Math.max(
      bucketCount * (chunkBytes + STREAM_OVERHEAD) + (stride > 0 ? 0 : sequenceCount * entryBytes),
      4 * 2 ** windowShift,
    );
  const byteCount = passes.reduce((most, pass) => Math.max(most, bytesOf(pass)), 0);
  return { byteCount, entryBytes, passes };
}
