/** A merging thread's kernel, with what all its steps share. */
import { EgsaError } from '../core/errors.js';
import { loadKernel, type Region, type Kernel } from '../core/runtime/kernel.js';
import type { OpenFiles } from '../core/files/open-files.js';
import { readPackedText } from '../core/text/packed-text.js';
import { bitsFor } from '../core/rows.js';
import { Steps } from '../core/spill/steps.js';
import { NO_MERGE_COUNTS, type MergeSetup } from './setup.js';
import { requestFieldBytes } from './ties/tiles.js';

/** About so many rows or members go through the kernel in one call. V8 optimises between calls. */
export const CALL_ROWS = 1 << 12;

export class Workspace extends Steps {
  readonly kernel: Kernel<'merge'>;
  readonly runBits: number;
  readonly byteCount: number;
  /** The kernel's `Tiles`. */
  readonly tiles: number;
  /** For the file of a task's order, which stays open from step to step. */
  readonly orderBuffer = this.fileBuffer();
  /** The packed text, in a step that answers requests. */
  text?: OpenFiles;
  /** What the current task has done, and the most that it has had on disk beside the files it leaves. */
  counters = { ...NO_MERGE_COUNTS };
  scratchBytes = 0;

  /** `region` has from `leastMergeBytes` up. `runStarts` has each partition's first position. */
  constructor(
    region: Region,
    readonly setup: MergeSetup,
    runStarts: readonly number[],
  ) {
    super(region, setup.thresholds);
    const { alphabet, positionBits, rounds, rowCount, runCount, packedTextPath } = setup;
    const memory = new Uint8Array(region.memory.buffer);
    const readText = (position: number, count: number, end: number): void => {
      if (position >= rowCount) throw new EgsaError('job', `a match runs off ${packedTextPath}`);
      const text = { alphabet, rowCount, position, count };
      this.text!.use(0, (file) => readPackedText(file, text, memory, end >>> 0));
      this.counters.textReads++;
    };
    this.kernel = loadKernel('merge', region.memory, { ...this.imports, text: { readText } });
    this.kernel.setSymbolBits(alphabet.symbolBits);
    this.byteCount = region.byteCount;
    this.runBits = bitsFor(runCount - 1);

    const starts = this.take(8 * runCount);
    new BigInt64Array(memory.buffer, starts, runCount).set(runStarts.map(BigInt));
    const { rangeShift, rangeCount, rangesPerSegment } = rounds.tiling;
    const tiling = [
      rangeShift,
      rangeCount,
      rangesPerSegment,
      ...requestFieldBytes(rounds.tiling),
    ] as const;
    this.tiles = this.kernel.createTiles(starts, positionBits, this.runBits, ...tiling);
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
}
