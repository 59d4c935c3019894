/**
 * The text order for values that come in any order, and several to a position: each position gets their
 * sum, up to 2^32 - 1. They wait in a bucket of a spill for each stretch of the text. A bucket with more
 * positions than fit in memory is read once for each window of them.
 */
import { EgsaError } from '../../core/errors.js';
import type { Paced } from '../../core/paced.js';
import { bitsFor } from '../../core/rows.js';
import { loadKernel, type Region } from '../../core/runtime/kernel.js';
import { KIB } from '../../core/sizes.js';
import type { Spill } from '../../core/spill/spill.js';
import { Steps } from '../../core/spill/steps.js';
import { STREAM_OVERHEAD, type Writers } from '../../core/spill/streams.js';
import type { Context } from '../scan/context.js';
import { CHUNK_BYTES, preferredShift } from './passes.js';
import { inPieces, type Piece } from './text-order.js';

const READ_BYTES = 64 * KIB;
/** For the streams' tables, and for alignment. */
const SPARE_BYTES = KIB;
/** A varint has 61 bits, and a value takes 32 of them. */
const MAX_BUCKET_SHIFT = 29;
const TERMS_PER_PAUSE = 1 << 18;

export class Sums extends Steps {
  /** A bucket has 2 to this power of positions. */
  readonly bucketShift: number;
  private readonly bucketCount: number;
  private readonly roomBytes: number;
  private readonly spill: Spill;
  private buckets?: Writers;

  /** It does not touch `region` before `start`, so that can be the memory of a `TextOrder` that ends by then. */
  constructor(
    private readonly context: Context,
    region: Region,
  ) {
    super(region, { bufferBytes: READ_BYTES, openFiles: 0 });
    const { store, workspace, progress, tuning } = context;
    const { length } = store.text;
    this.roomBytes = region.byteCount - SPARE_BYTES;
    const affordable = Math.floor(this.roomBytes / (CHUNK_BYTES.least + STREAM_OVERHEAD));
    const mostBuckets = Math.min(affordable, tuning.passBuckets ?? Infinity);
    const wantedShift = tuning.windowShift ?? Math.min(preferredShift(length), MAX_BUCKET_SHIFT);
    this.bucketShift = Math.max(wantedShift, bitsFor(length / mostBuckets));
    if (this.bucketShift > MAX_BUCKET_SHIFT) {
      throw new EgsaError('limit', 'so long a text needs more --memory');
    }
    this.bucketCount = Math.ceil(length / 2 ** this.bucketShift);
    this.spill = workspace.newSpill();
    progress.writes++;
  }

  /** The streams for `sendTerm` of `kernels/sums.ts`. The kernel that sends must have them served. */
  start(): Writers {
    const { spill, bucketCount } = this;
    this.beginStep();
    const room = Math.floor(this.roomBytes / bucketCount) - STREAM_OVERHEAD;
    const chunkBytes = this.context.tuning.chunkBytes ?? Math.min(CHUNK_BYTES.most, room);
    return (this.buckets = this.writers(bucketCount, spill.append.bind(spill), chunkBytes));
  }

  /** For all positions of the text in order: `least`, and what has been sent. */
  *pieces(least: number, pieceValues: number): Paced<Piece> {
    const { store, progress, tuning } = this.context;
    const { bucketShift } = this;
    this.buckets?.flush();
    this.endStep();
    this.beginStep();
    progress.phase = 'write';
    const kernel = loadKernel('sums', this.arena.region.memory, this.imports);
    const terms = this.spillReaders(1, tuning.readBytes);
    const mostShift = tuning.windowShift ?? bitsFor(this.arena.freeBytes / 4) - 1;
    const windowLength = 2 ** Math.min(bucketShift, mostShift);
    const { buffer, byteOffset } = this.arena.take(4 * windowLength);
    for (let position = 0; position < store.text.length; position += windowLength) {
      const length = Math.min(windowLength, store.text.length - position);
      const window = new Uint32Array(buffer, byteOffset, length).fill(least);
      const place = [bucketShift, byteOffset, position % 2 ** bucketShift, length] as const;
      terms.open(0, this.spill, Math.floor(position / 2 ** bucketShift));
      while (kernel.addTerms(terms.address, TERMS_PER_PAUSE, ...place)) yield;
      yield* inPieces(this.context, position, window, pieceValues);
    }
    this.endStep();
  }
}
