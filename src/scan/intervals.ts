/** The scan as LCP intervals: the traversal of `kernels/traversal.ts`, which stops at each finding. */
import { EgsaError } from '../../core/errors.js';
import type { Paced } from '../../core/paced.js';
import { bitsFor } from '../../core/rows.js';
import type { Kernel } from '../../core/runtime/kernel.js';
import type { PagedArray } from '../../core/spill/paged-array.js';
import type { Context } from './context.js';
import { FIELD_COUNT, Target } from './kernels/constants.js';

export { Field, Target } from './kernels/constants.js';

const VISIT_SLOTS = 1 << 15;

/** The chunk sizes at which `pruneSmallIntervals` saves time. */
const CHUNK_ROWS = { least: 8, most: 64 };

/** The largest `maxCount` at which skipping to changes saves time. */
const MOST_STRETCH_ROWS = 512;

export interface Filter {
  target: Target;
  /** Default: 1. */
  minLength?: number;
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

/** Row numbers, which a finding's `FirstBoundary`, `EndBoundary` and `BwtRunCount` point into. */
export interface Children {
  /** Where each child of an open interval starts, but its first. */
  boundaries: PagedArray;
  /** Where each BWT run of the current subtree starts. */
  bwtRuns: PagedArray;
}

export class IntervalScan {
  private readonly kernel: Kernel<'scan'>;
  private readonly finding: Finding;
  /** The addresses of the kernel's structs. */
  private readonly filter: number;
  private readonly stack: number;
  private readonly traversal: number;
  /** The rows are pruned in chunks of so many, unless it is 0. */
  private readonly chunkRows: number = 0;
  private leastLength = 1;

  constructor(
    private readonly context: Context,
    filter: Filter,
  ) {
    const { target, colors, minColors = 0 } = filter;
    const { minCount = 0, maxCount = Number.MAX_SAFE_INTEGER } = filter;
    const { workspace, store, rows, wildcards, tuning } = context;
    const { longestSequence, sequenceCount, maxLcp } = store.manifest;
    const offsetBits = bitsFor(longestSequence);
    if (offsetBits + bitsFor(sequenceCount) > 64) {
      throw new EgsaError('limit', 'a sequence number and an offset must fit in 64 bits together');
    }
    workspace.cache('rows', 'sequences', 'names');
    const kernel = (this.kernel = workspace.kernel);
    const bounds = [minCount, maxCount, minColors] as const;
    this.filter = kernel.createFilter(
      rows.layout,
      wildcards.matchable.byteOffset,
      target,
      ...bounds,
    );
    this.minLength = filter.minLength ?? 1;
    const outer = workspace.array({ recordBytes: kernel.INTERVAL_BYTES.value, maxRecords: maxLcp });
    this.stack = kernel.createStack(workspace.addressOf(outer));
    this.finding = workspace.takeNumbers(FIELD_COUNT);
    this.traversal = kernel.createTraversal(
      this.filter,
      this.stack,
      wildcards.reserveGaps(),
      this.finding.byteOffset,
      offsetBits,
    );
    if (colors && store.sequences.inputCount > 1) this.startColors(colors, minColors);

    const chunkRows = Math.floor((Math.max(minCount, minColors) - 1) / 2);
    const { leastChunkRows = CHUNK_ROWS.least, mostStretchRows = MOST_STRETCH_ROWS } = tuning;
    if (target === Target.Unique && maxCount <= mostStretchRows) {
      kernel.skipToChanges(this.traversal, kernel.createChanges(this.filter));
    } else if (!filter.needsChildren && chunkRows >= leastChunkRows) {
      this.chunkRows = Math.min(chunkRows, CHUNK_ROWS.most);
      kernel.takePlateaus(this.traversal);
    }
  }

  get minLength(): number {
    return this.leastLength;
  }

  /** During a pass it may only rise. */
  set minLength(length: number) {
    this.leastLength = length;
    this.kernel.setMinLength(this.filter, length);
  }

  /** One pass, with the results that `convert` makes of the findings. A finding is valid until the next. */
  *findings<Result>(convert: (finding: Finding) => Result | undefined): Paced<Result> {
    const { kernel, traversal, chunkRows } = this;
    const { rows, wildcards } = this.context;
    const { block, layout } = rows;
    yield* wildcards.locate();
    kernel.rewind(traversal);
    for (const rowCount of rows.pass(wildcards.rowRanges)) {
      if (rowCount > 0) {
        if (chunkRows > 0) kernel.pruneSmallIntervals(layout, block.address, rowCount, chunkRows);
        kernel.feed(traversal, block.address, rowCount, block.start);
        while (kernel.advance(traversal)) {
          const result = convert(this.finding);
          if (result !== undefined) yield result;
        }
      }
      yield;
    }
  }

  /** One pass without a traversal, over the rows that follow a sequence's start or a wildcard. */
  *startRows<Result>(convert: (row: number) => Result | undefined): Paced<Result> {
    const { rows, wildcards } = this.context;
    const { block, layout } = rows;
    const matchable = wildcards.matchable.byteOffset;
    yield* wildcards.locate();
    for (const rowCount of rows.pass()) {
      for (let at = 0; ; at++) {
        at = this.kernel.findStart(layout, block.address, at, rowCount, matchable);
        if (at === rowCount) break;
        const result = convert(block.start + at);
        if (result !== undefined) yield result;
      }
      yield;
    }
  }

  /** At a finding of `Target.Sequences`, an interval around its row: level 1 is the outermost. */
  openInterval(level: number): { firstRow: number; lcp: number } {
    const { kernel, stack } = this;
    return { firstRow: kernel.firstRowAt(stack, level), lcp: kernel.lcpAt(stack, level) };
  }

  /** Has every later pass list the intervals' children. */
  listChildren(): Children {
    const { workspace, store } = this.context;
    const plan = { recordBytes: 8, maxRecords: store.rows.count };
    const [boundaries, bwtRuns] = [workspace.array(plan), workspace.array(plan)];
    const addresses = [workspace.addressOf(boundaries), workspace.addressOf(bwtRuns)] as const;
    this.kernel.listChildren(this.traversal, ...addresses);
    return { boundaries, bwtRuns };
  }

  private startColors(colors: 'sequences' | 'files', minColors: number): void {
    const { kernel, traversal } = this;
    const { workspace, store, sequences, tuning } = this.context;
    const files = colors === 'files' ? store.manifest.sources : [];
    const starts = workspace.takeNumbers(files.length);
    starts.set(files.map(({ firstSequence }) => firstSequence));
    const palette = kernel.createPalette(sequences.strands, starts.byteOffset, starts.length);
    const colorCount = colors === 'files' ? files.length : sequences.inputCount;
    const slotCount = tuning.visitSlots ?? VISIT_SLOTS;
    // A last row for each color must take no more memory than the table of visits would.
    if (minColors === colorCount && colorCount <= 2 * slotCount) {
      kernel.needAllColors(traversal, kernel.createAllColors(palette, colorCount));
      return;
    }
    const lastRows = workspace.array({ recordBytes: 8, maxRecords: colorCount, isRandom: true });
    const visits = kernel.createVisits(palette, slotCount, workspace.addressOf(lastRows));
    kernel.countColors(traversal, visits);
  }
}
