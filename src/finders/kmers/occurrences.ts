/** A value for each row, from how often the k-mer that it starts with occurs. */
import type { Paced } from '../../../core/paced.js';
import { loadKernel, type Kernel } from '../../../core/runtime/kernel.js';
import type { Context } from '../../scan/context.js';
import { KmerGroups, type GroupBlock } from '../../scan/groups.js';
import type { KmerValues } from '../../text-order/kmer-runs.js';

/** The usual value is sought among those below this. */
const USUAL_BOUND = 1024;

export interface Question {
  k: number;
  /** With it, a value is 1 if the k-mer occurs so often, and else 0. Without, it is the count. */
  minCount?: number;
  /** Gives each k-mer's first occurrence the value 0. */
  keepFirst?: boolean;
}

export class Occurrences implements KmerValues {
  readonly skipsReverse = true;
  readonly k: number;
  readonly values: Uint32Array;
  readonly usual: number;
  private readonly groups: KmerGroups;
  private readonly kernel: Kernel<'occurrences'>;
  /** The address of the kernel's `Firsts`. */
  private readonly firsts: number;

  constructor(
    context: Context,
    private readonly question: Question,
  ) {
    const { workspace, rows, store } = context;
    context.requireSymmetry();
    this.k = question.k;
    this.groups = new KmerGroups(context, question.k);
    this.values = this.groups.sizes;
    this.kernel = loadKernel('occurrences', workspace.arena.region.memory, workspace.imports);
    this.firsts = this.kernel.createFirsts(
      rows.layout,
      rows.block.address,
      this.values.byteOffset,
      rows.capacity,
      question.k,
      store.manifest.bothStrands,
      store.manifest.longestSequence,
    );
    this.usual = this.guessUsual();
  }

  *evaluate(pass: number): Paced<number> {
    const { kernel, firsts } = this;
    const { keepFirst } = this.question;
    for (const block of this.groups.blocks()) {
      if (block.kind === 'preview') {
        if (keepFirst) kernel.seekFirst(firsts, pass, block.rowCount, block.isFirst);
        yield;
        continue;
      }
      this.compare(block);
      if (keepFirst && block.kind === 'groups') kernel.spareFirsts(firsts, pass, block.rowCount);
      if (keepFirst && block.kind === 'part') kernel.spareFound(firsts, pass, block.rowCount);
      yield block.rowCount;
    }
  }

  /** Turns sizes into 1 or 0, if that is the question. */
  private compare(block: GroupBlock): void {
    const { kernel, values } = this;
    const { minCount } = this.question;
    if (minCount === undefined) return;
    if (block.kind === 'part') values.fill(Number(block.groupSize >= minCount), 0, block.rowCount);
    else kernel.compareCounts(values.byteOffset, block.rowCount, minCount);
  }

  /** In one genome most k-mers occur once, and in a pangenome once a genome. A bad guess costs only time and disk. */
  private guessUsual(): number {
    const tally = new Uint32Array(USUAL_BOUND);
    for (const block of this.groups.sample()) {
      this.compare(block);
      for (const value of this.values.subarray(0, block.rowCount)) {
        if (value < USUAL_BOUND) tally[value]++;
      }
    }
    return tally.indexOf(Math.max(...tally));
  }
}
