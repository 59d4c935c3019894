/**
 * The scan as distinct k-mers, in sorted order: how often each occurs, and one place where it does. It reads
 * none of their symbols. On both strands a k-mer and its reverse complement are both listed, with one count.
 */
import type { Paced } from '../../core/paced.js';
import { bytesFor } from '../../core/rows.js';
import { complementTable } from '../../core/text/nucleotides.js';
import type { Context } from './context.js';
import { KmerGroups } from './groups.js';
import { hasKmers, warnOfMixedCase } from './kmer-warnings.js';
import { forEachLength } from './lengths.js';
import { strayRow } from './rows.js';

/** Of the workspace, for the starts and lengths of the sequences. */
const EXTENT_SHARE = 0.4;

export interface KmerBounds {
  k: number;
  minCount: number;
  maxCount: number;
}

export class DistinctKmers {
  /** The address of the kernel's `KmerList`, which has room for a bufferful of rows, and two of its columns. */
  readonly list: number;
  readonly counts: Float64Array;
  readonly orientations: Uint8Array;
  private readonly groups: KmerGroups;
  private readonly address: number;

  constructor(
    private readonly context: Context,
    { k, minCount, maxCount }: KmerBounds,
  ) {
    const { workspace, rows } = context;
    const { kernel } = workspace;
    context.requireSymmetry();
    warnOfMixedCase(context);
    this.groups = new KmerGroups(context, k, false);
    this.counts = workspace.takeNumbers(rows.capacity);
    this.orientations = workspace.take(rows.capacity);
    const positions = workspace.takeNumbers(rows.capacity).byteOffset;
    this.list = kernel.createKmerList(
      positions,
      this.orientations.byteOffset,
      this.counts.byteOffset,
    );
    const buffer = [rows.layout, rows.block.address, rows.capacity] as const;
    const question = [k, minCount, maxCount, mayHavePalindromes(context, k)] as const;
    this.address = kernel.createDistinct(...buffer, this.list, ...question);
  }

  /** Due before `lists`, and before the rest of the workspace is claimed. Returns false if there is no k-mer. */
  *prepare(): Paced<never, boolean> {
    const { workspace, wildcards, sequences, store } = this.context;
    if (!hasKmers(this.context, this.groups.k)) return false;
    const gaps = wildcards.reserveGaps();
    yield* wildcards.locate();
    const { count, strands, stride } = sequences;
    const startBytes = bytesFor(store.text.length / strands);
    const extents = stride > 0 ? 0 : yield* listExtents(this.context, startBytes);
    const layout = [extents, startBytes, store.manifest.longestSequence] as const;
    workspace.kernel.setForwardText(this.address, count, strands, ...layout, gaps);
    return true;
  }

  /** One pass. Each step fills the list, and yields its length. */
  *lists(): Paced<number> {
    const { workspace, store } = this.context;
    const { kernel } = workspace;
    let isPreviewed = false;
    for (const block of this.groups.blocks()) {
      let length = 0;
      if (block.kind === 'groups') length = kernel.listDistinct(this.address, block.rowCount);
      else if (block.kind === 'preview') {
        kernel.previewDistinct(this.address, block.rowCount, block.isFirst);
      } else if (isPreviewed) length = kernel.listPreviewed(this.address, block.groupSize);
      isPreviewed = block.kind === 'preview';
      if (length < 0) throw strayRow(store);
      yield length || undefined;
    }
  }
}

/** The middle symbol of a palindrome of odd length is its own complement, as N is. */
function mayHavePalindromes({ store, wildcards }: Context, k: number): boolean {
  const { bothStrands, symbolCounts } = store.manifest;
  const isOwnComplement = (complement: number, byte: number): boolean =>
    complement === byte && symbolCounts[byte] > 0 && wildcards.matchable[byte] > 0;
  return bothStrands && (k % 2 === 0 || complementTable().some(isOwnComplement));
}

/** Returns the kernel's address of an array with each input sequence's start in the forward text, and its length. */
function* listExtents(context: Context, startBytes: number): Paced<never, number> {
  const { workspace, sequences, store } = context;
  const lengthBytes = bytesFor(store.manifest.longestSequence);
  const plan = { recordBytes: startBytes + lengthBytes, maxRecords: sequences.inputCount };
  const extents = workspace.array({ ...plan, isRandom: true, share: EXTENT_SHARE });
  const view = Buffer.from(extents.bytes.buffer, extents.bytes.byteOffset);
  let start = 0;
  yield* forEachLength(context, (length, input) => {
    view.writeUIntLE(length, view.writeUIntLE(start, extents.edit(input), startBytes), lengthBytes);
    start += length + 1;
  });
  return workspace.addressOf(extents);
}
