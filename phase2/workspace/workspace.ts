/**
 * A merging thread's kernel, with what all its steps share. A *step* is a part of a task that lays
 * out the thread's memory for itself.
 */
import { EgsaError } from '../../core/errors.js';
import { loadKernel, type Region, type Kernel } from '../../core/runtime/kernel.js';
import type { OpenFiles } from '../../core/files/open-files.js';
import { readPackedText } from '../../core/text/packed-text.js';
import { bitsFor } from '../../core/rows.js';
import { Steps } from '../../core/spill/steps.js';
import type { Streams } from '../../core/spill/streams.js';
import { CACHE_LINE_BYTES } from './kernels/constants.js';
import { NO_MERGE_COUNTS, type MergeSetup } from './setup.js';
import { requestFieldBytes } from './tiles.js';

/** About so many rows or members go through the kernel in one call. V8 optimises between calls. */
export const CALL_ROWS = 1 << 12;

/** Thrown through the kernel, when comparing whole suffixes has become too costly. */
export class GaveUp extends Error {}

function giveUp(): never {
  throw new GaveUp();
}

export class Workspace extends Steps {
  readonly kernel: Kernel<'merge'>;
  /** The bits that a run's number takes. */
  readonly runBits: number;
  /** All of the thread's memory. */
  readonly byteCount: number;
  /** The address of the kernel's `Tiles`. */
  readonly tiles: number;
  /** For the file of a task's order, which stays open from step to step. */
  readonly orderBuffer = this.fileBuffer();
  /** The packed text, in a step that compares it. */
  text?: OpenFiles;
  /** What the current task has done. */
  counters = { ...NO_MERGE_COUNTS };
  /** The most that it has had on disk beside the files that it leaves. */
  scratchBytes = 0;
  /** Where `warm` has stopped in its table. */
  private warmedCount = 0;

  /** `region` has `leastMergeBytes` or more. `runStarts` has each partition's first position. */
  constructor(
    region: Region,
    readonly setup: MergeSetup,
    runStarts: readonly number[],
  ) {
    super(region, setup.thresholds);
    this.byteCount = region.byteCount;
    this.runBits = bitsFor(setup.runCount - 1);
    const memory = new Uint8Array(region.memory.buffer);
    const readText = (position: number, count: number, end: number): void =>
      this.readText(position, count, memory, end >>> 0);
    this.kernel = loadKernel('merge', region.memory, {
      ...this.imports,
      text: { readText },
      'long-matches': { giveUp },
    });
    this.kernel.setSymbolBits(setup.alphabet.symbolBits);
    this.tiles = this.createTiles(runStarts);
  }

  /** A `step` that waits for the disk. No other may begin until it has settled. */
  async waitingStep<T>(work: () => Promise<T>): Promise<T> {
    this.beginStep();
    try {
      return await work();
    } finally {
      this.endStep();
    }
  }

  /** Due before about `byteCount` bytes go through a table's streams together. It prefetches some in turn. */
  warm({ address, count }: Streams, byteCount: number): void {
    const first = this.warmedCount < count ? this.warmedCount : 0;
    this.warmedCount = Math.min(count, first + Math.ceil((2 * byteCount) / CACHE_LINE_BYTES));
    this.kernel.warmStreams(address, first, this.warmedCount);
  }

  private createTiles(runStarts: readonly number[]): number {
    const { positionBits, runCount, rounds } = this.setup;
    const { rangeShift, rangeCount, rangesPerSegment } = rounds.tiling;
    const { earlierBytes, laterBytes } = requestFieldBytes(rounds.tiling);
    const { buffer, byteOffset } = this.arena.take(8 * runCount);
    new BigInt64Array(buffer, byteOffset, runCount).set(runStarts.map(BigInt));
    return this.kernel.createTiles(
      byteOffset,
      positionBits,
      this.runBits,
      rangeShift,
      rangeCount,
      rangesPerSegment,
      earlierBytes,
      laterBytes,
    );
  }

  /** Serves the kernel's `readText`: packed symbols from `position` on, which end below `end`. */
  private readText(position: number, count: number, memory: Uint8Array, end: number): void {
    const { alphabet, rowCount, packedTextPath } = this.setup;
    // The text ends in a terminator, so only a damaged file lets a match get here.
    if (position >= rowCount) throw new EgsaError('job', `a match runs off ${packedTextPath}`);
    const stretch = { alphabet, rowCount, position, count };
    this.text!.use(0, (file) => readPackedText(file, stretch, memory, end));
    this.counters.textReads++;
  }
}
