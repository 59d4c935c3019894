/** The kernel's traversal, as generators that stop at each finding. */
import type { Kernel } from '../../../core/runtime/kernel.js';
import { EgsaError } from '../../../core/errors.js';
import { bitsFor } from '../../../core/rows.js';
import { FIELD_COUNT, Field, Target } from './kernels/constants.js';
import type { Context, Steps } from './driver.js';

const VISIT_SLOTS = 1 << 15;

/** The chunk sizes at which `pruneSmallIntervals` saves time. */
const CHUNK_ROWS = { least: 8, most: 64 };

/** The largest `maxCount` at which skipping to changes saves time. */
const MOST_STRETCH_ROWS = 512;

export interface Filter {
  target: Target;
  minCount?: number;
  maxCount?: number;
  /** What to count in each interval. Without it, `Field.Colors` is 1. */
  colors?: 'sequences' | 'files';
  minColors?: number;
  /** Whether the finder needs the intervals within those that pass. */
  needsChildren?: boolean;
}

/** The fields of the kernel's last finding, by `Field`. */
export type Finding = Float64Array;

/** Takes 0.05 of the workspace, and 0.3 more to count colors. */
export class Scan {
  private readonly kernel: Kernel<'intervals'>;
  private readonly finding: Finding;
  private readonly chunkRows: number = 0;
  private leastLength = 1;

  constructor(
    private readonly context: Context,
    filter: Filter,
  ) {
    const { target, colors, minColors = 0 } = filter;
    const { minCount = 0, maxCount = Number.MAX_SAFE_INTEGER } = filter;
    const { workspace, store } = context;
    const { longestSequence, sequenceCount, maxLcp } = store.manifest;
    const offsetBits = bitsFor(longestSequence);
    if (offsetBits + bitsFor(sequenceCount) > 64) {
      throw new EgsaError('limit', 'a sequence number and an offset must fit in 64 bits together');
    }
    this.kernel = workspace.kernel;
    this.finding = workspace.takeNumbers(FIELD_COUNT);
    this.kernel.startScan(this.finding.byteOffset, offsetBits);
    this.kernel.startLeftSymbols(workspace.take(8 * 256).byteOffset);
    const recordBytes = this.kernel.INTERVAL_BYTES.value;
    const stack = workspace.array({ recordBytes, maxRecords: maxLcp, share: 0.05 });
    this.kernel.startStack(workspace.take(recordBytes).byteOffset, stack.address);
    const counts = colors !== undefined && context.sequences.inputCount > 1;
    this.kernel.setFilter(target, minCount, maxCount, minColors, counts);
    if (counts) this.startColors(colors, minColors);
    const chunkRows = Math.floor((Math.max(minCount, minColors) - 1) / 2);
    const { leastChunkRows = CHUNK_ROWS.least, mostStretchRows = MOST_STRETCH_ROWS } =
      context.tuning;
    if (target === Target.Unique && maxCount <= mostStretchRows) {
      this.kernel.skipToChanges();
    } else if (!filter.needsChildren && chunkRows >= leastChunkRows) {
      this.chunkRows = Math.min(chunkRows, CHUNK_ROWS.most);
      this.kernel.takePlateaus();
    }
  }

  get minLength(): number {
    return this.leastLength;
  }

  /** During a pass it may only rise. */
  set minLength(length: number) {
    this.leastLength = length;
    this.kernel.setMinLength(length);
  }

  /** One pass, with the results that `convert` makes of the findings. */
  *findings<Result>(convert: (finding: Finding) => Result | undefined): Steps<Result> {
    this.kernel.rewind();
    const { rows, wildcards } = this.context;
    for (const pause of rows.feed(this.chunkRows, wildcards.rowRanges)) {
      while (this.kernel.advance()) {
        const result = convert(this.finding);
        if (result !== undefined) yield result;
      }
      yield pause;
    }
  }

  /** One pass without a traversal: the rows that follow a sequence's start or a wildcard. */
  *startRows(): Steps<number> {
    for (const pause of this.context.rows.feed()) {
      while (this.kernel.advanceToStart()) yield this.finding[Field.FirstRow];
      yield pause;
    }
  }

  /** At a finding of `Target.Sequences`, an interval around its row: level 1 is the outermost. */
  openInterval(level: number): { firstRow: number; lcp: number } {
    return { firstRow: this.kernel.firstRowAt(level), lcp: this.kernel.lcpAt(level) };
  }

  private startColors(colors: 'sequences' | 'files', minColors: number): void {
    const { workspace, store, sequences, tuning } = this.context;
    const { sources } = store.manifest;
    const slotCount = tuning.visitSlots ?? VISIT_SLOTS;
    const visits = workspace.take(slotCount * this.kernel.VISIT_BYTES.value);
    const maxRecords = colors === 'files' ? sources.length : sequences.inputCount;
    const share = colors === 'files' ? 0.05 : 0.3;
    const lastRows = workspace.array({ recordBytes: 8, maxRecords, share, isRandom: true });
    this.kernel.startColors(visits.byteOffset, slotCount, lastRows.address, sequences.strands);
    // A scan that needs every color counts none, so the table of visits is free for their last rows.
    if (minColors === maxRecords && 8 * minColors <= visits.length) {
      this.kernel.needAllColors(visits.byteOffset, minColors);
    }
    if (colors === 'sequences') return;
    const starts = workspace.takeNumbers(sources.length);
    starts.set(sources.map(({ firstSequence }) => firstSequence));
    this.kernel.colorByFile(starts.byteOffset, starts.length);
  }
}
