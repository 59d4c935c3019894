/**
 * For each position, how many k-mers are within E mismatches of its own. Two such k-mers have one of their first
 * E + 1 *seeds* in common, which are k / (E + 1) symbols each. So:
 *
 * 1. The scan tells which seeds are repeated, and the text order brings that to their positions.
 * 2. Each of those sends the symbols around it (`kernels/flanks.ts`) to a bucket of a spill, by a hash of the seed.
 * 3. A bucket's distinct k-mers are compared in memory (`kernels/pairs.ts`), once for each seed of a k-mer. If
 *    they are too many, the bucket is spread over smaller ones, by the same splits (`kernels/branch.ts`).
 * 4. What each has found is summed by position.
 */
import { EgsaError } from '../../../core/errors.js';
import type { Paced } from '../../../core/paced.js';
import { loadKernel, type Kernel } from '../../../core/runtime/kernel.js';
import { KIB, MIB } from '../../../core/sizes.js';
import type { Spill } from '../../../core/spill/spill.js';
import { Steps } from '../../../core/spill/steps.js';
import { STREAM_OVERHEAD, type SpillReaders, type Writers } from '../../../core/spill/streams.js';
import type { Context } from '../../scan/context.js';
import type { OrderedValues } from '../../text-order/kmer-runs.js';
import { Sums } from '../../text-order/sums.js';
import { TextOrder, type Piece } from '../../text-order/text-order.js';
import { Reading } from './kernels/constants.js';
import { Occurrences } from './occurrences.js';
import { PlaneCodes, checkPackable } from './plane-codes.js';

const MAX_BYTES = 96 * MIB;
/** A larger table would keep a signal waiting while it is searched. */
const MAX_TABLE_KMERS = 1 << 19;
const FEW_KMERS = 48;
/** A bucket for so many rows mostly stays in the processor's cache. */
const BUCKET_ROWS = 1 << 16;
const BUFFER_BYTES = { least: 6 * KIB, most: 16 * KIB };
const READ_BYTES = 64 * KIB;
/** For the structs of a step, and for alignment. */
const SPARE_BYTES = 16 * KIB;
/** A bucket is spread over so many. */
const FAN_OUT = 32;
/** K-mers that so many hashes in a row have kept together cannot be told apart. */
const MAX_STALLS = 12;
/** Steps 2 and 3, in scans. */
const SEARCH_COST = 8;

/** What step 3 works with. The numbers are addresses in the kernel. */
interface Bench {
  table: number;
  search: number;
  records: SpillReaders;
  parts: Writers;
  sums: Writers;
}

/** A bucket that is to be searched for the pairs of a branch. */
interface Lot {
  spill: Spill;
  bucket: number;
  seed: number;
  branch: number;
  /** How often its records have been spread, and how many of the last times most of them stayed together. */
  depth: number;
  stalls: number;
}

export class Neighbours extends Steps implements OrderedValues {
  readonly pieceValues: number;
  private readonly kernel: Kernel<'neighbours'>;
  private readonly codes: PlaneCodes;
  private readonly seedLength: number;
  private readonly seedCount: number;
  private readonly repeats: Occurrences;
  private readonly order: TextOrder;
  private readonly sums: Sums;
  /** The addresses of the kernel's `Flanks`, and of the bottom of its stack of branches. */
  private readonly flanks: number;
  private readonly root: number;
  /** A spill for each depth, and the one that is being filled. */
  private readonly spills: Spill[] = [];
  private target?: Spill;

  constructor(
    private readonly context: Context,
    readonly k: number,
    mismatches: number,
  ) {
    checkPackable(k, 'with --mismatches');
    const { workspace, progress } = context;
    const { memory } = workspace.arena.region;
    const { byteOffset: start, length: byteCount } = workspace.take(workspace.claim(MAX_BYTES));
    super({ memory, start, byteCount }, { bufferBytes: READ_BYTES, openFiles: 0 });
    this.kernel = loadKernel('neighbours', memory, this.imports);
    this.codes = new PlaneCodes(context);
    // Where all of a k-mer may differ, there is one empty seed, which every k-mer has.
    this.seedLength = Math.floor(k / (mismatches + 1));
    this.seedCount = this.seedLength > 0 ? mismatches + 1 : 1;
    this.flanks = this.kernel.createFlanks(
      k,
      this.codes.planeCount,
      this.seedLength,
      this.seedCount,
    );
    this.root = this.kernel.createBranches(k, mismatches);
    this.repeats = new Occurrences(context, { k: this.seedLength, minCount: 2 });
    this.order = new TextOrder(context);
    this.sums = new Sums(context, this.order.arena.region);
    this.pieceValues = this.order.pieceValues;
    progress.searchCost = SEARCH_COST;
  }

  *pieces(): Paced<Piece> {
    const spill = this.context.workspace.newSpill();
    const bucketCount = yield* this.distribute(spill);
    yield* this.searchAll(spill, bucketCount);
    spill.close();
    // Each k-mer is near itself.
    yield* this.sums.pieces(1, this.pieceValues);
  }

  /** Steps 1 and 2. Returns the number of buckets. */
  private *distribute(spill: Spill): Paced<never, number> {
    const { kernel, flanks, root, codes, repeats, k, seedLength } = this;
    const { store, wildcards, tuning } = this.context;
    this.beginStep();
    const lead = (this.seedCount - 1) * seedLength;
    const symbols = this.arena.take(lead + this.pieceValues + k);
    const tables = [wildcards.matchable.byteOffset, this.take(4 * symbols.length)] as const;
    const words = this.take(codes.bytesFor(symbols.length + 128));
    const text = kernel.createPlanes(
      words,
      codes.planeCount,
      this.arena.copy(codes.codes).byteOffset,
    );
    const room = this.arena.freeBytes - SPARE_BYTES;
    const wanted = tuning.passBuckets ?? Math.ceil(store.rows.count / BUCKET_ROWS);
    const bucketCount = Math.min(wanted, Math.floor(room / (BUFFER_BYTES.least + STREAM_OVERHEAD)));
    const bufferBytes = Math.min(
      BUFFER_BYTES.most,
      Math.floor(room / bucketCount) - STREAM_OVERHEAD,
    );
    const buckets = this.writers(
      bucketCount,
      spill.append.bind(spill),
      tuning.chunkBytes ?? bufferBytes,
    );
    kernel.startBranch(root, k, seedLength, 0);
    let strand = kernel.IS_FORWARD.value;
    const flip = store.manifest.bothStrands ? strand : 0;
    // The reverse strand's k-mers are neighbours too, so their positions are not skipped.
    const { usual, values } = repeats;
    for (const piece of this.order.pieces({
      usual,
      values,
      evaluate: repeats.evaluate.bind(repeats),
    })) {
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
        kernel.sendRecords(
          flanks,
          flags,
          count,
          position,
          text,
          root,
          buckets.address,
          bucketCount,
        );
      }
      yield;
    }
    buckets.flush();
    this.endStep();
    return bucketCount;
  }

  /** Step 3. */
  private *searchAll(spill: Spill, bucketCount: number): Paced<never> {
    const { kernel, k, root } = this;
    const { progress, tuning } = this.context;
    const { planeCount } = this.codes;
    progress.phase = 'search';
    this.beginStep();
    const records = this.spillReaders(1, tuning.readBytes);
    const sink = (part: number, bytes: Uint8Array): void => this.target!.append(part, bytes);
    const parts = this.writers(FAN_OUT, sink, tuning.chunkBytes ?? BUFFER_BYTES.most);
    const kmerBytes = kernel.tableBytesPerKmer(k, planeCount) + kernel.SEARCH_BYTES.value;
    const affordable = Math.floor((this.arena.freeBytes - SPARE_BYTES) / kmerBytes);
    const capacity = Math.min(affordable, tuning.tableKmers ?? MAX_TABLE_KMERS);
    const table = kernel.createTable(k, planeCount, capacity);
    const search = kernel.createSearch(table, tuning.fewKmers ?? FEW_KMERS);
    const bench = { table, search, records, parts, sums: this.serve(this.sums.start()) };
    for (let bucket = 0; bucket < bucketCount; bucket++) {
      for (let seed = 0; seed < this.seedCount; seed++) {
        kernel.startBranch(root, k, this.seedLength, seed);
        yield* this.searchLot(bench, { spill, bucket, seed, branch: root, depth: 0, stalls: 0 });
        progress.searched = (bucket + (seed + 1) / this.seedCount) / bucketCount;
      }
    }
    this.endStep();
  }

  private *searchLot(bench: Bench, lot: Lot): Paced<never> {
    const { kernel, flanks } = this;
    const { table, records } = bench;
    const byteCount = lot.spill.size(lot.bucket);
    if (byteCount === 0) return;
    const input = [flanks, records.address, lot.seed, table] as const;
    // A record has more bytes than this.
    kernel.clearTable(
      table,
      Math.ceil(byteCount / (this.codes.planeCount * Math.ceil(this.k / 8))),
    );
    if ((yield* read(records, lot, () => kernel.loadRecords(...input))) === Reading.Overflowed) {
      return yield* this.divide(bench, lot);
    }
    kernel.countNeighbours(bench.search, lot.branch);
    const output = [bench.sums.address, this.sums.bucketShift] as const;
    yield* read(records, lot, () => kernel.sendNeighbours(...input, ...output));
    yield;
  }

  /** For a lot that is too large. A new hash divides it, unless most of its k-mers agree on the matched positions. */
  private *divide(bench: Bench, lot: Lot): Paced<never> {
    const { kernel } = this;
    if (lot.stalls > MAX_STALLS) {
      throw new EgsaError(
        'limit',
        `comparing ${this.k}-mers of so many symbols needs more --memory`,
      );
    }
    if (lot.stalls === 0 || !kernel.canSplit(lot.branch)) return yield* this.spread(bench, lot);
    const branch = kernel.pushBranch(lot.branch);
    while (kernel.canSplit(branch)) {
      const hasOthers = kernel.splitBranch(branch);
      yield* this.spread(bench, { ...lot, branch: kernel.nextBranch(branch), stalls: 0 });
      if (!hasOthers) return;
    }
    yield* this.spread(bench, { ...lot, branch, stalls: 0 });
  }

  private *spread(bench: Bench, lot: Lot): Paced<never> {
    const { records, parts } = bench;
    const { seed, branch, depth } = lot;
    const spill = (this.target = this.spills[depth] ??= this.context.workspace.newSpill());
    const input = [this.flanks, records.address, seed, branch, depth] as const;
    yield* read(records, lot, () => this.kernel.spreadRecords(...input, parts.address, FAN_OUT));
    parts.flush();
    for (let bucket = 0; bucket < FAN_OUT; bucket++) {
      const stalls = 2 * spill.size(bucket) > lot.spill.size(lot.bucket) ? lot.stalls + 1 : 0;
      yield* this.searchLot(bench, { spill, bucket, seed, branch, depth: depth + 1, stalls });
    }
    spill.close();
  }
}

/** Calls a kernel on a lot's records for as long as it pauses. */
function* read(records: SpillReaders, lot: Lot, call: () => Reading): Paced<never, Reading> {
  records.open(0, lot.spill, lot.bucket);
  let reading: Reading;
  while ((reading = call()) === Reading.Paused) yield;
  return reading;
}
