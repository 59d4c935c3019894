/** The kernel's traversal, as generators that stop at each finding. */
import { EgsaError } from '../../../core/errors.js';
import { bitsFor } from '../../../core/rows.js';
import { readUnsigned } from '../../store/row-codec.js';
import { FINDING_BYTES, Field, INTERVAL_BYTES, Target, VISIT_BYTES } from './kernel.js';
import type { Kernel } from './kernel.js';
import type { Pages } from './pages.js';
import type { Search, Steps } from './search.js';

const VISIT_SLOTS = 1 << 15;

/** The chunks with which flattening pays. */
const CHUNK_ROWS = { least: 8, most: 64 };

export interface Filter {
  target: Target;
  minCount?: number;
  maxCount?: number;
  /** What to count in each interval. Without it, `Field.Groups` is 1. */
  groups?: 'sequences' | 'files';
  minGroups?: number;
  /** Whether the finder needs the intervals within those that pass. */
  needsChildren?: boolean;
}

/** The fields of the kernel's last finding, by `Field`. */
export type Finding = Float64Array;

/** Takes a share of 0.05, and 0.3 more to count groups. */
export class Scan {
  private readonly kernel: Kernel;
  private readonly finding: Finding;
  private readonly stack: Pages;
  private readonly chunkRows: number = 0;
  private leastLength = 1;

  constructor(
    private readonly search: Search,
    filter: Filter,
  ) {
    const {
      target,
      minCount = 0,
      maxCount = Number.MAX_SAFE_INTEGER,
      groups,
      minGroups = 0,
    } = filter;
    const { workspace, store } = search;
    const { longestSequence, sequenceCount, maxLcp } = store.manifest;
    const offsetBits = bitsFor(longestSequence);
    if (offsetBits + bitsFor(sequenceCount) > 64) {
      throw new EgsaError('limit', 'a sequence number and an offset must fit in 64 bits together');
    }
    this.kernel = workspace.kernel;
    this.finding = workspace.takeNumbers(FINDING_BYTES / 8);
    this.kernel.startScan(this.finding.byteOffset, offsetBits);
    this.kernel.startLeftSymbols(workspace.take(8 * 256).byteOffset);
    this.stack = workspace.array({ recordBytes: INTERVAL_BYTES, maxRecords: maxLcp, share: 0.05 });
    this.kernel.startStack(workspace.take(INTERVAL_BYTES).byteOffset, this.stack.address);
    const counts = groups !== undefined && search.sequences.inputCount > 1;
    this.kernel.setFilter(target, minCount, maxCount, minGroups, counts);
    if (counts) this.startGroups(groups);
    const chunkRows = Math.floor((Math.max(minCount, minGroups) - 1) / 2);
    if (!filter.needsChildren && chunkRows >= (search.tuning.leastChunkRows ?? CHUNK_ROWS.least)) {
      this.chunkRows = Math.min(chunkRows, CHUNK_ROWS.most);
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
    for (const pause of this.search.rows.feed(this.chunkRows)) {
      while (this.kernel.advance()) {
        const result = convert(this.finding);
        if (result !== undefined) yield result;
      }
      yield pause;
    }
  }

  /** One pass without a traversal: the rows that follow a sequence's start or a wildcard. */
  *openings(): Steps<number> {
    for (const pause of this.search.rows.feed()) {
      while (this.kernel.advanceToOpening()) yield this.finding[Field.FirstRow];
      yield pause;
    }
  }

  /** At a finding of `Target.Sequences`, an interval around its row: level 1 is the outermost. */
  openInterval(level: number): { firstRow: number; lcp: number } {
    const start = this.stack.at(level);
    const { bytes } = this.stack;
    return { firstRow: readUnsigned(bytes, start, 7), lcp: readUnsigned(bytes, start + 8, 4) };
  }

  private startGroups(groups: 'sequences' | 'files'): void {
    const { workspace, store, sequences, tuning } = this.search;
    const { sources } = store.manifest;
    const slotCount = tuning.visitSlots ?? VISIT_SLOTS;
    const visits = workspace.take(slotCount * VISIT_BYTES);
    const maxRecords = groups === 'files' ? sources.length : sequences.inputCount;
    const share = groups === 'files' ? 0.05 : 0.3;
    const lastRows = workspace.array({ recordBytes: 8, maxRecords, share, isRandom: true });
    this.kernel.startGroups(visits.byteOffset, slotCount, lastRows.address, sequences.strands);
    if (groups === 'sequences') return;
    const starts = workspace.takeNumbers(sources.length);
    starts.set(sources.map(({ firstSequence }) => firstSequence));
    this.kernel.groupByFile(starts.byteOffset, starts.length);
  }
}
