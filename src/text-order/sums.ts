/**
 * The text order for values that come in any order, and several to a position: each position gets their
 * sum, up to 2^32 - 1. They wait in a bucket of a spill for each stretch of the text. A bucket with more
 * positions than fit in memory is read once for each window of them.
 */
import type { Paced } from '../../core/paced.js';
import { bitsFor } from '../../core/rows.js';
import { loadKernel, type Region } from '../../core/runtime/kernel.js';
import { KIB } from '../../core/sizes.js';
import type { Spill } from '../../core/spill/spill.js';
import { Steps } from '../../core/spill/steps.js';
import type { Context } from '../scan/context.js';
import { preferredShift } from './passes.js';
import { inPieces, type Piece } from './text-order.js';

const READ_BYTES = 64 * KIB;
/** A varint has 61 bits, and a value takes 32 of them. */
const MAX_BUCKET_SHIFT = 29;
const TERMS_PER_PAUSE = 1 << 18;

export interface TermBuckets {
  /** A bucket has 2 to this power of positions. */
  shift: number;
  count: number;
}

export class Sums extends Steps {
  /** Is to be filled by `sendTerm` of `kernels/sums.ts`. */
  readonly terms: Spill;
  readonly buckets: TermBuckets;

  /** It does not touch `region` before `pieces`. */
  constructor(
    private readonly context: Context,
    region: Region,
  ) {
    super(region, { bufferBytes: READ_BYTES, openFiles: 0 });
    const { store, workspace, progress, tuning } = context;
    const { length } = store.text;
    const shift = tuning.termShift ?? Math.min(preferredShift(length), MAX_BUCKET_SHIFT);
    this.buckets = { shift, count: Math.ceil(length / 2 ** shift) };
    this.terms = workspace.newSpill();
    progress.writes++;
  }

  /** For all positions of the text in order: `least`, and what has been sent. */
  *pieces(least: number, pieceValues: number): Paced<Piece> {
    const { store, progress, tuning } = this.context;
    const bucketShift = this.buckets.shift;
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
      terms.open(0, this.terms, Math.floor(position / 2 ** bucketShift));
      while (kernel.addTerms(terms.address, TERMS_PER_PAUSE, ...place)) yield;
      yield* inPieces(this.context, position, window, pieceValues);
    }
    this.endStep();
  }
}
