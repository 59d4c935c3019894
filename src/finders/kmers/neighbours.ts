/**
 * For each position, how many k-mers are within E mismatches of its own. Two such k-mers have one of their first
 * E + 1 *seeds* in common, which are k / (E + 1) symbols each. So:
 *
 * 1. The scan tells which seeds are repeated, and the text order brings that to their positions.
 * 2. Each of those sends the symbols around it (`kernels/flanks.ts`) to a bucket of a spill, by a hash of the seed.
 * 3. Threads take the buckets, and compare the k-mers in each (`bucket-search.ts`).
 * 4. What they have found is summed by position.
 */
import type { Paced } from '../../../core/paced.js';
import { loadKernel } from '../../../core/runtime/kernel.js';
import { KIB, MIB } from '../../../core/sizes.js';
import type { Spill } from '../../../core/spill/spill.js';
import { Steps } from '../../../core/spill/steps.js';
import { STREAM_OVERHEAD, type Writers } from '../../../core/spill/streams.js';
import type { Context } from '../../scan/context.js';
import type { Workers } from '../../scan/workspace.js';
import type { OrderedValues } from '../../text-order/kmer-runs.js';
import { Sums } from '../../text-order/sums.js';
import { TextOrder, type Piece, type RowValues } from '../../text-order/text-order.js';
import { SEARCH_BYTES, type SearchPlan } from './bucket-search.js';
import { Occurrences } from './occurrences.js';
import { PlaneCodes, checkPackable } from './plane-codes.js';
import { searchBuckets } from './search-threads.js';

const MAX_BYTES = 96 * MIB;
/** A bucket for so many rows mostly stays in the processor's cache. */
const BUCKET_ROWS = 1 << 16;
const BUFFER_BYTES = { least: 6 * KIB, most: 16 * KIB };
/** Steps 2 and 3, in scans. */
const SEARCH_COST = 8;

export interface NeighbourQuestion {
  k: number;
  mismatches: number;
  threads?: number;
}

export class Neighbours extends Steps implements OrderedValues {
  readonly k: number;
  readonly pieceValues: number;
  private readonly codes: PlaneCodes;
  private readonly plan: SearchPlan;
  /** The value 1 for each row whose seed is repeated. */
  private readonly repeats: RowValues;
  private readonly workers: Workers;
  private readonly order: TextOrder;
  private readonly sums: Sums;

  /** Steps 2 to 4 use one region in turn. */
  constructor(
    private readonly context: Context,
    { k, mismatches, threads }: NeighbourQuestion,
  ) {
    checkPackable(k, 'with --mismatches');
    const { workspace, progress, tuning } = context;
    const { memory } = workspace.arena.region;
    const { byteOffset: start, length: byteCount } = workspace.take(workspace.claim(MAX_BYTES));
    super({ memory, start, byteCount }, { bufferBytes: BUFFER_BYTES.most, openFiles: 0 });
    this.k = k;
    this.codes = new PlaneCodes(context);
    this.sums = new Sums(context, this.arena.region);
    // Where all of a k-mer may differ, there is one empty seed, which every k-mer has.
    const seedLength = Math.floor(k / (mismatches + 1));
    const seeds = { seedLength, seedCount: seedLength > 0 ? mismatches + 1 : 1 };
    const { planeCount } = this.codes;
    this.plan = { k, mismatches, planeCount, ...seeds, sums: this.sums.buckets, tuning };
    // Unlike `Occurrences`, this does not skip the reverse strand, whose k-mers are neighbours too.
    const counts = new Occurrences(context, { k: seedLength, minCount: 2 });
    const evaluate = counts.evaluate.bind(counts);
    this.repeats = { usual: counts.usual, values: counts.values, evaluate };
    this.workers = workspace.claimWorkers(threads, SEARCH_BYTES);
    this.order = new TextOrder(context);
    this.pieceValues = this.order.pieceValues;
    progress.searchCost = SEARCH_COST;
  }

  *pieces(): Paced<Piece> {
    const { context, plan, workers, sums } = this;
    const records = context.workspace.newSpill();
    const bucketCount = yield* this.distribute(records);
    const { region } = this.arena;
    yield* searchBuckets(context, {
      plan,
      records,
      bucketCount,
      terms: sums.terms,
      region,
      workers,
    });
    records.close();
    // Each k-mer is near itself.
    yield* sums.pieces(1, this.pieceValues);
  }

  /** Steps 1 and 2. Returns the number of buckets. */
  private *distribute(records: Spill): Paced<never, number> {
    this.beginStep();
    const { codes, arena } = this;
    const { k, mismatches, planeCount, seedLength, seedCount } = this.plan;
    const { store, wildcards } = this.context;
    const kernel = loadKernel('neighbours', arena.region.memory, this.imports);
    const flanks = kernel.createFlanks(k, planeCount, seedLength, seedCount);
    const branch = kernel.createBranches(k, mismatches);
    kernel.startBranch(branch, k, seedLength, 0);
    const lead = (seedCount - 1) * seedLength;
    const symbols = arena.take(lead + this.pieceValues + k);
    const tables = [wildcards.matchable.byteOffset, this.take(4 * symbols.length)] as const;
    const words = this.take(codes.bytesFor(symbols.length + 128));
    const text = kernel.createPlanes(words, planeCount, arena.copy(codes.codes).byteOffset);
    const buckets = this.bucketsOf(records);
    const output = [text, branch, buckets.address, buckets.count] as const;
    let strand = kernel.IS_FORWARD.value;
    const flip = store.manifest.bothStrands ? strand : 0;
    for (const piece of this.order.pieces(this.repeats)) {
      if (piece) {
        const { position } = piece;
        const { byteOffset: flags, length: count } = piece.values;
        const from = Math.max(0, position - lead);
        const to = Math.min(store.text.length, position + count + k);
        store.text.read(from, to - from, symbols.fill(0), from - (position - lead));
        strand = kernel.flagSeeds(
          flanks,
          flags,
          count,
          symbols.byteOffset,
          ...tables,
          strand,
          flip,
        );
        kernel.packPlanes(text, 0, symbols.byteOffset, lead + count + k);
        kernel.sendRecords(flanks, flags, count, position, ...output);
      }
      yield;
    }
    buckets.flush();
    this.endStep();
    return buckets.count;
  }

  /** They take the rest of the step's memory, but for what alignment needs. */
  private bucketsOf(records: Spill): Writers {
    const { store, tuning } = this.context;
    const room = this.arena.freeBytes - KIB;
    const wanted = tuning.passBuckets ?? Math.ceil(store.rows.count / BUCKET_ROWS);
    const count = Math.min(wanted, Math.floor(room / (BUFFER_BYTES.least + STREAM_OVERHEAD)));
    const bufferBytes = Math.min(BUFFER_BYTES.most, Math.floor(room / count) - STREAM_OVERHEAD);
    return this.writers(count, records.append.bind(records), tuning.chunkBytes ?? bufferBytes);
  }
}
