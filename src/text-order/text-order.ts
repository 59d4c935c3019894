/**
 * Brings a value for each row back into the order of the text, by a distribution sort. The text is cut
 * into *windows* whose values fit in memory. A pass over the rows sends each value to its window's
 * bucket of a spill; then each bucket is read, and its values are put in their places.
 *
 * A window starts out filled with the *usual* value, so the rows that have it are not sent at all.
 */
import type { Paced } from '../../core/paced.js';
import { loadKernel, type Kernel } from '../../core/runtime/kernel.js';
import { KIB } from '../../core/sizes.js';
import type { Spill } from '../../core/spill/spill.js';
import { Steps } from '../../core/spill/steps.js';
import type { Context } from '../scan/context.js';
import { strayRow } from '../scan/rows.js';
import { START_BYTES } from '../store/kernels/constants.js';
import { MAX_RECORD_BYTES, PADDING_BYTES } from './kernels/constants.js';
import { planOrder, type OrderPlan, type Pass } from './passes.js';

const PIECE_VALUES = 16_384;
/** Of the table of starts, and of a bucket. */
const READ_BYTES = 64 * KIB;
const READ_STARTS = READ_BYTES / START_BYTES;
/** What a step takes beside what is planned: one read, and the structs. */
const SPARE_BYTES = 2 * READ_BYTES;

/** Where the values come from. */
export interface RowValues {
  usual: number;
  /** Leaves the positions of reverse complements at `usual`. */
  skipsReverse?: boolean;
  /** In the workspace: a value for each row of the context's buffer. */
  values: Uint32Array;
  /**
   * Goes through all rows, once for each pass, whose `Pass` struct it gets. Each step leaves the next
   * few rows in the context's buffer, fills `values`, and yields how many they are.
   */
  evaluate(pass: number): Paced<number>;
}

/** The values from a position of the text on. They are in the workspace, until the next are asked for. */
export interface Piece {
  position: number;
  values: Uint32Array;
}

/** Hands on the values of a window that starts at `position`, and counts them for the progress. */
export function* inPieces(
  { progress }: Context,
  position: number,
  window: Uint32Array,
  pieceValues: number,
): Paced<Piece> {
  for (let at = 0; at < window.length; at += pieceValues) {
    const values = window.subarray(at, at + pieceValues);
    yield { position: position + at, values };
    progress.written += values.length;
    yield;
  }
}

/** It takes all that the workspace has left to claim. */
export class TextOrder extends Steps {
  /** The most values in a piece. */
  readonly pieceValues: number;
  private readonly kernel: Kernel<'order'>;
  private readonly plan: OrderPlan;
  private readonly spill: Spill;
  /** The address of a list of rows of the buffer. */
  private readonly chosen: number;

  constructor(private readonly context: Context) {
    const { store, workspace, progress, tuning } = context;
    const plan = planOrder(store, workspace.claimRest(), tuning);
    const { memory } = workspace.arena.region;
    const { byteOffset: start, length: byteCount } = workspace.take(plan.byteCount + SPARE_BYTES);
    super({ memory, start, byteCount }, { bufferBytes: READ_BYTES, openFiles: 0 });
    workspace.requireDisk();
    this.plan = plan;
    this.spill = workspace.newSpill();
    this.kernel = loadKernel('order', memory, this.imports);
    this.pieceValues = tuning.pieceValues ?? PIECE_VALUES;
    this.chosen = workspace.takeWords(context.rows.capacity).byteOffset;
    progress.passes = plan.passes.length;
    progress.writes++;
  }

  /** The values of all positions of the text, in order. */
  *pieces(source: RowValues): Paced<Piece> {
    for (const pass of this.plan.passes) {
      yield* this.distribute(pass, source);
      yield* this.gather(pass, source.usual);
      this.spill.close();
    }
  }

  private *distribute(pass: Pass, source: RowValues): Paced<never> {
    const { kernel, chosen, spill } = this;
    const { store, sequences, rows } = this.context;
    this.beginStep();
    const sink = spill.append.bind(spill);
    const buckets = this.writers(pass.bucketCount, sink, pass.chunkBytes);
    const struct = this.loadPass(pass);
    const input = [struct, rows.layout, rows.block.address, source.values.byteOffset] as const;
    const skipMask = source.skipsReverse ? sequences.strands - 1 : 0;
    const filter = [source.usual, skipMask, sequences.count] as const;
    for (const rowCount of source.evaluate(struct)) {
      const count = kernel.chooseRows(...input, rowCount ?? 0, ...filter, chosen);
      if (
        count < 0 ||
        !kernel.sendRows(...input, chosen, count, buckets.address, pass.windowShift)
      ) {
        throw strayRow(store);
      }
      yield;
    }
    buckets.flush();
    this.endStep();
  }

  /** The address of the kernel's struct for a pass. */
  private loadPass({ firstSequence, sequenceCount, start, end }: Pass): number {
    const { kernel } = this;
    const { store, sequences } = this.context;
    const { stride } = sequences;
    const { entryBytes } = this.plan;
    const entryCount = stride > 0 ? 0 : sequenceCount + 1;
    const table = this.take(entryCount * entryBytes + PADDING_BYTES);
    const struct = kernel.createPass(firstSequence, sequenceCount, stride, table, entryBytes);
    const starts = this.arena.take(READ_BYTES);
    for (let done = 0; done < entryCount; done += READ_STARTS) {
      const count = Math.min(READ_STARTS, entryCount - done);
      sequences.readStarts(firstSequence + done, count, starts);
      if (!kernel.putStarts(struct, done, starts.byteOffset, count, start, end)) {
        throw store.damaged('sequences', 'its sequences are out of order');
      }
    }
    return struct;
  }

  private *gather({ windowShift, bucketCount, start, end }: Pass, usual: number): Paced<Piece> {
    const { progress } = this.context;
    progress.phase = 'write';
    this.beginStep();
    const { buffer, byteOffset } = this.arena.take(4 * 2 ** windowShift);
    const whole = new Uint32Array(buffer, byteOffset, 2 ** windowShift);
    const records = this.arena.take(this.context.tuning.readBytes ?? READ_BYTES);
    for (let bucket = 0; bucket < bucketCount; bucket++) {
      const position = start + bucket * whole.length;
      const window = whole.subarray(0, Math.min(whole.length, end - position)).fill(usual);
      this.place(bucket, records, window, windowShift);
      yield* inPieces(this.context, position, window, this.pieceValues);
    }
    this.endStep();
  }

  /** Puts a bucket's values into its window. A record that a read may have cut is left to the next. */
  private place(bucket: number, records: Uint8Array, window: Uint32Array, shift: number): void {
    const size = this.spill.size(bucket);
    for (let done = 0; done < size;) {
      const byteCount = this.spill.read(bucket, records, done);
      const limit = done + byteCount === size ? byteCount : byteCount - MAX_RECORD_BYTES;
      done += this.kernel.placeRecords(records.byteOffset, limit, window.byteOffset, shift);
    }
  }
}
