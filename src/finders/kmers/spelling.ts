/**
 * Finds the symbols of the distinct k-mers, which lie all over the text. If the packed forward text fits in
 * memory, they are looked up as the scan goes. Otherwise it is cut into *windows* that fit, and three passes
 * take the place of random reads:
 *
 * 1. The scan sends each k-mer's place to its window's bucket of a spill, and notes the windows' turns.
 * 2. Each window is loaded, and answers its bucket in order.
 * 3. The turns tell from which window's answers the next k-mer comes.
 */
import { EgsaError } from '../../../core/errors.js';
import { flatMap, type Paced } from '../../../core/paced.js';
import { bitsFor } from '../../../core/rows.js';
import { loadKernel, type Kernel } from '../../../core/runtime/kernel.js';
import { KIB } from '../../../core/sizes.js';
import type { Spill } from '../../../core/spill/spill.js';
import { Steps } from '../../../core/spill/steps.js';
import { STREAM_OVERHEAD } from '../../../core/spill/streams.js';
import { CHUNK_BYTES, takeBuffer } from '../../print/chunks.js';
import type { Context } from '../../scan/context.js';
import type { DistinctKmers } from '../../scan/distinct-kmers.js';
import { readForward } from '../../scan/forward-text.js';
import type { PlaneCodes } from './plane-codes.js';

/** A batch has about so many symbols, and stays in the processor's first cache. */
const BATCH_SYMBOLS = 32 * KIB;
/** A line has at most this much beside its k-mer, and stores run no further past it. */
const LINE_BYTES = 24;
/** What is packed at a time, and the buffer of a single stream. */
const PIECE_BYTES = 64 * KIB;
/** What a step takes beside a window or the windows' buffers: a few such pieces, and the structs. */
const SPARE_BYTES = 6 * PIECE_BYTES;
const BUFFER_BYTES = { least: KIB, most: 32 * KIB };
/** A window of 2^21 bases stays in the processor's cache. It grows to keep the windows this few. */
const LEAST_WINDOW_SHIFT = 21;
const PREFERRED_WINDOWS = 256;
/** The second pass, in scans. */
const ANSWER_COST = 0.7;

interface Windows {
  /** A window has 2 to this power of positions. */
  shift: number;
  windowCount: number;
  bufferBytes: number;
}

/** It takes all that the workspace has left to claim. */
export class Spelling extends Steps {
  /** The k-mers so far. */
  kmerCount = 0;
  private readonly kernel: Kernel<'spelling'>;
  private readonly batch: number;
  private readonly capacity: number;
  /** The members of the batch that are not left out. */
  private readonly members: Uint32Array;
  private readonly output: Buffer;
  /** Of the forward text. */
  private readonly textLength: number;

  constructor(
    private readonly context: Context,
    private readonly distinct: DistinctKmers,
    private readonly codes: PlaneCodes,
    private readonly k: number,
  ) {
    const { workspace, store, sequences, rows } = context;
    const { memory } = workspace.arena.region;
    const { byteOffset: start, length: byteCount } = workspace.take(workspace.claimRest());
    super({ memory, start, byteCount }, { bufferBytes: PIECE_BYTES, openFiles: 0 });
    this.kernel = loadKernel('spelling', memory, this.imports);
    this.textLength = store.text.length / sequences.strands;
    this.capacity = Math.min(rows.capacity, Math.ceil(BATCH_SYMBOLS / Math.max(k, 32)));
    const letters = this.arena.copy(codes.letters).byteOffset;
    const shape = [k, codes.planeCount, store.manifest.bothStrands] as const;
    this.batch = this.kernel.createBatch(this.capacity, ...shape, letters);
    this.members = workspace.takeWords(this.capacity);
    this.output = takeBuffer(this.arena, CHUNK_BYTES + this.capacity * (k + LINE_BYTES));
  }

  /** What `resultOf` makes of each k-mer. The symbols are valid only during the call. */
  results<Result>(resultOf: (symbols: Buffer, count: number) => Result): Paced<Result> {
    const { kernel, batch, members } = this;
    const symbols = this.output.subarray(0, this.k);
    return flatMap(this.batches(), function* (keptCount) {
      for (let at = 0; at < keptCount; at++) {
        yield resultOf(symbols, kernel.spellKmer(batch, members[at], symbols.byteOffset));
      }
      yield;
    });
  }

  /** A line for each k-mer, with its symbols as they are. Each chunk is valid until the next is asked for. */
  *lines(separator: number): Paced<Buffer> {
    const { kernel, batch, members, output } = this;
    let length = 0;
    for (const keptCount of this.batches()) {
      const target = output.byteOffset + length;
      length +=
        kernel.putKmerLines(batch, members.byteOffset, keptCount ?? 0, separator, target) - target;
      const isFull = length >= CHUNK_BYTES;
      yield isFull ? output.subarray(0, length) : undefined;
      if (isFull) length = 0;
    }
    if (length > 0) yield output.subarray(0, length);
  }

  /** Each step fills the batch and `members`, and yields the length of that. */
  private *batches(): Paced<number> {
    const room = this.arena.freeBytes - SPARE_BYTES;
    const { windowShift } = this.context.tuning;
    const fits = windowShift === undefined && this.planeBytes(this.textLength) <= room;
    for (const count of fits ? this.fromMemory() : this.fromWindows(room)) {
      const keptCount = count && this.kernel.listKept(this.batch, count, this.members.byteOffset);
      this.kmerCount += keptCount ?? 0;
      yield keptCount;
    }
  }

  private *fromMemory(): Paced<number> {
    const { kernel, batch, capacity, distinct } = this;
    const text = yield* this.load(0, this.textLength);
    yield* flatMap(distinct.lists(), function* (length) {
      for (let first = 0; first < length; first += capacity) {
        const count = Math.min(capacity, length - first);
        kernel.fetchBatch(batch, text, distinct.list, first, count);
        yield count;
      }
    });
  }

  private *fromWindows(room: number): Paced<number> {
    const { workspace, progress, tuning } = this.context;
    let shift = Math.max(LEAST_WINDOW_SHIFT, bitsFor(this.textLength / PREFERRED_WINDOWS));
    while (this.planeBytes(2 ** shift) > room) shift--;
    shift = tuning.windowShift ?? shift;
    const windowCount = Math.ceil(this.textLength / 2 ** shift);
    const affordable = Math.floor(room / windowCount) - STREAM_OVERHEAD;
    if (affordable < BUFFER_BYTES.least) {
      throw new EgsaError('limit', 'listing the k-mers of so long a text needs more --memory');
    }
    const bufferBytes = tuning.chunkBytes ?? Math.min(BUFFER_BYTES.most, affordable);
    workspace.requireDisk();
    progress.searchCost = ANSWER_COST;
    progress.writes = 1;
    const [requests, turns, answers] = Array.from({ length: 3 }, () => workspace.newSpill());
    const windows = { shift, windowCount, bufferBytes };
    const requestCount = yield* this.ask(windows, requests, turns);
    yield* this.answer(windows, requests, answers, requestCount);
    requests.close();
    yield* this.collect(windows, turns, answers, requestCount);
  }

  /** Returns the number of requests. */
  private *ask(windows: Windows, requests: Spill, turns: Spill): Paced<never, number> {
    const { kernel, distinct } = this;
    this.beginStep();
    const buckets = this.writers(
      windows.windowCount,
      requests.append.bind(requests),
      windows.bufferBytes,
    );
    const order = this.writers(1, turns.append.bind(turns));
    let requestCount = 0;
    for (const length of distinct.lists()) {
      kernel.sendRequests(
        distinct.list,
        length ?? 0,
        buckets.address,
        windows.shift,
        order.address,
      );
      requestCount += length ?? 0;
      yield;
    }
    buckets.flush();
    order.flush();
    this.endStep();
    return requestCount;
  }

  private *answer(windows: Windows, requests: Spill, answers: Spill, total: number): Paced<never> {
    const { kernel, batch, capacity } = this;
    const { list } = this.distinct;
    const { progress, tuning } = this.context;
    progress.phase = 'search';
    let done = 0;
    for (let window = 0; window < windows.windowCount; window++) {
      if (requests.size(window) === 0) continue;
      this.beginStep();
      const text = yield* this.load(window * 2 ** windows.shift, 2 ** windows.shift);
      const input = this.spillReaders(1, tuning.readBytes);
      input.open(0, requests, window);
      const output = this.writers(1, (_, bytes) => answers.append(window, bytes));
      for (let count; (count = kernel.takeRequests(input.address, list, capacity)) > 0;) {
        kernel.fetchBatch(batch, text, list, 0, count);
        kernel.sendAnswers(batch, count, output.address);
        progress.searched = (done += count) / total;
        yield;
      }
      output.flush();
      this.endStep();
    }
    progress.searched = 1;
  }

  private *collect(windows: Windows, turns: Spill, answers: Spill, total: number): Paced<number> {
    const { kernel, batch, capacity } = this;
    const { progress, tuning } = this.context;
    progress.phase = 'write';
    this.beginStep();
    const buckets = this.spillReaders(windows.windowCount, windows.bufferBytes);
    for (let window = 0; window < buckets.count; window++) buckets.open(window, answers, window);
    const order = this.spillReaders(1, tuning.readBytes);
    order.open(0, turns, 0);
    for (let done = 0; done < total;) {
      const count = kernel.takeAnswers(batch, capacity, buckets.address, order.address);
      progress.written = Math.round(((done += count) / total) * progress.rowCount);
      yield count;
    }
    progress.written = progress.rowCount;
    this.endStep();
  }

  /** For the k-mers that start at so many positions, and the word that is loaded after the last. */
  private planeBytes(positionCount: number): number {
    return this.codes.bytesFor(positionCount + this.k + 128);
  }

  /** Packs the k-mers that start in a stretch of the forward text. Returns the address of their `Planes`. */
  private *load(start: number, positionCount: number): Paced<never, number> {
    const { kernel, codes, arena } = this;
    const words = this.take(this.planeBytes(positionCount));
    const planes = kernel.createPlanes(words, codes.planeCount, arena.copy(codes.codes).byteOffset);
    const piece = arena.take(PIECE_BYTES);
    const end = Math.min(this.textLength, start + positionCount + this.k);
    let position = 0;
    for (const count of readForward(this.context, start, end, piece, arena.take(PIECE_BYTES))) {
      kernel.packPlanes(planes, position, piece.byteOffset, count);
      position += count;
      yield;
    }
    return planes;
  }
}
