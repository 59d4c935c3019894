/**
 * Brings a value for each row back into the order of the text, by a distribution sort. The text is cut
 * into *windows* whose values fit in memory. A pass over the rows sends each value to its window's
 * bucket on disk; then each bucket is read, and its values are put in their places.
 *
 * A window starts out filled with the *usual* value, so the rows that have it are not sent at all.
 */
import os from 'node:os';
import { countBytes } from '../../../core/spill/bucket-file.js';
import { loadChecksums } from '../../../core/files/checksum.js';
import { createRegion, loadKernel, type Kernel } from '../../../core/runtime/kernel.js';
import { KIB } from '../../../core/sizes.js';
import { Steps } from '../../../core/spill/steps.js';
import { Monitor } from '../../../core/monitor.js';
import { SEQUENCE_ENTRY_BYTES } from '../../store/manifest.js';
import type { Store } from '../../store/store.js';
import type { FinderOptions } from '../intervals/options.js';
import { checkWritable } from '../intervals/workspace.js';
import { PADDING_BYTES } from './kernels/constants.js';
import { planOrder, type OrderPlan, type OrderTuning, type Pass } from './passes.js';
import { ScratchBuckets } from './scratch-buckets.js';

/** Few enough to stay in the processor's cache from one kernel to the next. */
const BUFFER_ROWS = 8192;
const PIECE_VALUES = 16_384;
const READ_BYTES = 64 * KIB;
const READ_ENTRIES = READ_BYTES / SEQUENCE_ENTRY_BYTES;

/** The time of a position on its way out, as a share of that of a row on its way in. */
const WRITE_COST = 0.5;

export type OrderOptions = Omit<FinderOptions, 'matchWildcards' | 'alphabet'>;

/** Where the values come from. */
export interface RowValues {
  usual: number;
  /** Leaves the positions of reverse complements at `usual`. */
  skipsReverse?: boolean;
  /**
   * Goes through all rows, once for each pass, whose `Pass` struct it gets. Each step leaves the next
   * few in the order's `rows` and `values`, and yields how many. That may be 0, for a pause.
   */
  evaluate(pass: number): Iterable<number>;
}

/** The values from a position of the text on. They are in the kernel's memory, until the next are asked for. */
export interface Piece {
  position: number;
  values: Uint32Array;
}

export class TextOrder extends Steps {
  readonly bufferRows: number;
  readonly pieceValues: number;
  readonly rows: Uint8Array;
  readonly values: Uint32Array;
  private readonly chosen: number;
  private readonly kernel: Kernel<'order'>;
  private readonly plan: OrderPlan;
  private readonly monitor: Monitor;
  private readonly startedAt = performance.now();
  private phase: 'scan' | 'write' = 'scan';
  /** Rows in all passes, and positions. */
  private readonly done = { scan: 0, write: 0 };

  /** Until `pieces` is called, a finder may take up to 2 MiB of the memory for itself. */
  constructor(
    readonly store: Store,
    private readonly options: OrderOptions,
    tuning: OrderTuning,
  ) {
    const plan = planOrder(store, options, tuning);
    super(createRegion(plan.byteCount), { bufferBytes: READ_BYTES, openFiles: 0 });
    checkWritable(options.tmpDir ?? os.tmpdir());
    this.plan = plan;
    this.kernel = this.load('order');
    this.bufferRows = tuning.bufferRows ?? BUFFER_ROWS;
    this.pieceValues = tuning.pieceValues ?? PIECE_VALUES;
    this.rows = this.arena.take(this.bufferRows * store.rowBytes + PADDING_BYTES);
    this.values = this.takeValues(this.bufferRows);
    this.chosen = this.take(4 * this.bufferRows);
    const { signal } = options;
    this.monitor = new Monitor({ signal, onProgress: () => this.report() }, undefined);
  }

  /** A kernel in this memory that reads rows. */
  load<Name extends 'order' | 'kmers'>(name: Name): Kernel<Name> {
    const kernel = loadKernel<'order' | 'kmers'>(name, this.arena.region.memory, this.imports);
    const { sequence, offset, lcp } = this.store.manifest.widths;
    kernel.setWidths(sequence, offset, lcp);
    return kernel as Kernel<Name>;
  }

  /** Fills `rows` from a row on, up to `endRow` at most. Returns how many it has. */
  readRows(firstRow: number, endRow = this.store.manifest.rowCount): number {
    const { rowBytes } = this.store;
    const count = Math.min(this.bufferRows, endRow - firstRow);
    this.store.file('rows').read(this.rows, firstRow * rowBytes, 0, count * rowBytes);
    return count;
  }

  /** Lets signals and progress through, if they are due. */
  pause(): Promise<void> {
    return this.monitor.pause();
  }

  /** The values of all positions of the text, in order. */
  async *pieces(source: RowValues): AsyncGenerator<Piece, void> {
    await loadChecksums();
    const [folder, buffer] = [this.options.tmpDir ?? os.tmpdir(), this.fileBuffer()];
    for (const pass of this.plan.passes) {
      const buckets = new ScratchBuckets(folder, buffer, this.plan.fileChunks);
      try {
        await this.distribute(pass, source, buckets);
        yield* this.gather(pass, source.usual, buckets);
      } finally {
        buckets.close();
      }
    }
    this.report();
  }

  private async distribute(pass: Pass, source: RowValues, buckets: ScratchBuckets): Promise<void> {
    const { kernel, store, chosen } = this;
    const { sequenceCount, bothStrands } = store.manifest;
    const [rows, values] = [this.rows.byteOffset, this.values.byteOffset];
    const filter = [
      source.usual,
      Number(bothStrands && !!source.skipsReverse),
      sequenceCount,
    ] as const;
    this.phase = 'scan';
    this.beginStep();
    const sink = buckets.append.bind(buckets);
    const writers = this.writers(pass.bucketCount, sink, pass.chunkBytes);
    const struct = this.loadPass(pass);
    const target = [writers.address, pass.windowShift] as const;
    for (const rowCount of source.evaluate(struct)) {
      const count = kernel.chooseRows(struct, rows, values, rowCount, ...filter, chosen);
      if (count < 0 || !kernel.sendRows(struct, rows, values, chosen, count, ...target)) {
        throw store.damaged('rows', 'a row lies outside the sequences of the sequence table');
      }
      this.done.scan += rowCount;
      await this.pause();
    }
    writers.flush();
    buckets.endFile();
    this.endStep();
  }

  /** The address of the kernel's struct for a pass. */
  private loadPass({ firstSequence, sequenceCount, start, end }: Pass): number {
    const { kernel, store } = this;
    const { stride, entryBytes } = this.plan;
    const entryCount = stride > 0 ? 0 : sequenceCount + 1;
    const starts = this.take(entryCount * entryBytes + PADDING_BYTES);
    const struct = kernel.createPass(firstSequence, sequenceCount, stride, starts, entryBytes);
    const entries = this.arena.take(READ_BYTES);
    for (let done = 0; done < entryCount; done += READ_ENTRIES) {
      const count = Math.min(READ_ENTRIES, entryCount - done);
      const position = (firstSequence + done) * SEQUENCE_ENTRY_BYTES;
      store.file('sequences').read(entries, position, 0, count * SEQUENCE_ENTRY_BYTES);
      if (!kernel.putStarts(struct, done, entries.byteOffset, count, start, end)) {
        throw store.damaged('sequences', 'its sequences are out of order');
      }
    }
    return struct;
  }

  private async *gather(pass: Pass, usual: number, buckets: ScratchBuckets): AsyncGenerator<Piece> {
    const { windowShift, start, end } = pass;
    this.phase = 'write';
    this.beginStep();
    const whole = this.takeValues(2 ** windowShift);
    const records = this.readers(1, buckets.files);
    for (let bucket = 0; bucket < pass.bucketCount; bucket++) {
      const position = start + bucket * whole.length;
      const window = whole.subarray(0, Math.min(whole.length, end - position)).fill(usual);
      for (const [file, chunks] of buckets.find(bucket).entries()) {
        records.open(0, file, chunks);
        const byteCount = countBytes(chunks);
        this.kernel.placeRecords(records.address, byteCount, window.byteOffset, windowShift);
      }
      for (let at = 0; at < window.length; at += this.pieceValues) {
        const values = window.subarray(at, at + this.pieceValues);
        yield { position: position + at, values };
        this.done.write += values.length;
        await this.pause();
      }
    }
    this.endStep();
  }

  private takeValues(count: number): Uint32Array {
    const { buffer, byteOffset } = this.arena.take(4 * count);
    return new Uint32Array(buffer, byteOffset, count);
  }

  private report(): void {
    const { phase, done } = this;
    const { rowCount } = this.store.manifest;
    const totals = { scan: this.plan.passes.length * rowCount, write: rowCount };
    const share = (done.scan + WRITE_COST * done.write) / (totals.scan + WRITE_COST * totals.write);
    const seconds = (performance.now() - this.startedAt) / 1000;
    const secondsLeft = share > 0 ? (seconds * (1 - share)) / share : undefined;
    const total = totals[phase];
    this.options.onProgress?.({ phase, done: done[phase], total, unit: 'rows', secondsLeft });
  }
}
