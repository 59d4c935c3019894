/** Narrows the rows that cover by input file: to k-mers that two files have, and to the files that are printed. */
import type { Paced } from '../../../core/paced.js';
import { loadKernel, type Kernel } from '../../../core/runtime/kernel.js';
import type { Context } from '../../scan/context.js';
import type { RowBlock } from '../../store/row-block.js';
import type { KmerValues } from '../../text-order/kmer-runs.js';

export interface FileRules {
  acrossFiles?: boolean;
  /** For each input file, whether its rows keep their values. Default: all do. */
  isChosen?: readonly boolean[];
}

export class ByFiles implements KmerValues {
  readonly usual = 0;
  readonly k: number;
  readonly skipsReverse?: boolean;
  readonly values: Uint32Array;
  private readonly kernel: Kernel<'files'>;
  /** The addresses of the kernel's `Spans`, or 0: the files, and stretches that are left out and chosen in turn. */
  private readonly files: number;
  private readonly choices: number;
  /** For looking ahead in a group that is longer than the context's buffer. */
  private ahead?: RowBlock;

  /** Each step of `source` must give whole k-mer groups, or a part of one. */
  constructor(
    private readonly context: Context,
    private readonly source: KmerValues,
    { acrossFiles, isChosen }: FileRules,
  ) {
    const { workspace, store } = context;
    ({ k: this.k, skipsReverse: this.skipsReverse, values: this.values } = source);
    this.kernel = loadKernel('files', workspace.arena.region.memory, workspace.imports);
    const starts = store.manifest.sources.map(({ firstSequence }) => firstSequence);
    const isChange = (_: number, at: number): boolean =>
      isChosen![at] !== (at > 0 && isChosen![at - 1]);
    this.files = acrossFiles ? this.createSpans(starts) : 0;
    this.choices = isChosen ? this.createSpans([0, ...starts.filter(isChange)]) : 0;
  }

  *evaluate(pass: number): Paced<number> {
    const { kernel, files, choices, k } = this;
    const { rows } = this.context;
    /** The row after the last long group, and whether that is in one file. */
    let long = { end: 0, isInOneFile: false };
    for (const rowCount of this.source.evaluate(pass)) {
      if (rowCount && files) {
        const { start } = rows.block;
        if (start >= long.end && rows.get(start + rowCount).lcp >= k) {
          long = yield* this.measure(start);
        }
        if (start >= long.end) kernel.clearWithinSpans(files, rowCount, k);
        else if (long.isInOneFile) this.values.fill(0, 0, rowCount);
      }
      if (rowCount && choices) kernel.clearEvenSpans(choices, rowCount);
      yield rowCount;
    }
  }

  private createSpans(starts: number[]): number {
    const { rows, sequences, workspace } = this.context;
    workspace.claim(8 * starts.length);
    const spans = this.kernel.createSpans(
      rows.layout,
      rows.block.address,
      this.values.byteOffset,
      starts.length,
    );
    [...starts, sequences.count].forEach((start, span) => this.kernel.setStart(spans, span, start));
    return spans;
  }

  /** Reads the group that starts at a row. */
  private *measure(start: number): Paced<never, { end: number; isInOneFile: boolean }> {
    const { store, sequences, rows } = this.context;
    const block = (this.ahead ??= store.rows.block(rows.capacity));
    const file = store.manifest.sources[sequences.sourceOf(rows.block.sequence(start))];
    let isInOneFile = true;
    let end = start + 1;
    for (; end < store.rows.count; end++) {
      if (!block.holds(end)) {
        block.load(end);
        yield;
      }
      if (block.lcp(end) < this.k) break;
      const place = block.sequence(end) - file.firstSequence;
      isInOneFile &&= place >= 0 && place < file.sequenceCount;
    }
    return { end, isInOneFile };
  }
}
