/**
 * The middle step of a round: answers the requests of some consecutive tiles, from all groups.
 *
 * The file of answers has a bucket for each group and, within that, each of those tiles. A bucket's
 * answers are in the order of that group's requests to that tile, so they need no labels.
 */
import { writeBuckets, type BucketWriter, type Chunks } from '../../core/spill/bucket-file.js';
import type { FileDigest } from '../../core/files/checksum.js';
import type { OpenFiles } from '../../core/files/open-files.js';
import { BATCH_REQUESTS } from '../workspace/kernels/constants.js';
import { answerSizes } from '../workspace/memory.js';
import type { Workspace } from '../workspace/workspace.js';
import {
  answerBucket,
  locateTile,
  recordBytes,
  requestBytes,
  type TileRange,
} from '../workspace/tiles.js';

/**
 * `requestPaths` has a file for each group. Consecutive calls on a thread reuse the text already
 * read.
 */
export function answer(
  workspace: Workspace,
  requestPaths: readonly string[],
  tiles: TileRange,
  path: string,
): FileDigest {
  const kept = workspace.kept;
  return workspace.step(() => {
    const answerer = kept instanceof Answerer ? kept : new Answerer(workspace);
    workspace.kept = answerer;
    const requestFiles = workspace.open(requestPaths);
    workspace.text = workspace.open([workspace.setup.packedTextPath]);
    return writeBuckets(path, answerer.fileBuffer, (output) =>
      answerer.answerTiles(requestFiles, tiles, output),
    );
  });
}

/** Consecutive requests in memory whose answers go to one bucket. */
interface Piece {
  bucket: number;
  first: number;
  end: number;
}

/** The kernel's structs for answering, with the requests that are in memory. */
class Answerer {
  readonly fileBuffer: Uint8Array;
  /** The addresses of the kernel's `Text`, `Matcher` and `Answers`. */
  private readonly text: number;
  private readonly matcher: number;
  private readonly answers: number;
  /** Requests are read into this, and their answers are written over them. */
  private readonly records: Uint8Array;
  /** The most requests that it holds. */
  private readonly capacity: number;
  private pieces: Piece[] = [];

  constructor(private readonly workspace: Workspace) {
    const { kernel, setup, arena, tiles } = workspace;
    const { blockShift, matchPairBits, periodicLength } = setup.thresholds;
    const { capacity, segmentBlocks, rangeBlocks } = answerSizes(setup, workspace.byteCount);
    this.capacity = capacity;
    this.text = kernel.createText(blockShift, segmentBlocks, rangeBlocks);
    this.matcher = kernel.createMatcher(this.text, matchPairBits, periodicLength);
    // The kernel loads and stores eight bytes at a time, also at the last record.
    this.records = arena.take(capacity * recordBytes(setup.rounds.tiling) + 8);
    this.answers = kernel.createAnswers(tiles, this.matcher, this.records.byteOffset, capacity);
    this.fileBuffer = workspace.fileBuffer();
  }

  answerTiles(requestFiles: OpenFiles, tiles: TileRange, output: BucketWriter): void {
    const { workspace } = this;
    const [first, end] = tiles;
    const chunksByGroup = requestFiles.paths.map((_, group) =>
      workspace.findChunks(requestFiles, group, first, end),
    );
    this.pieces = [];
    for (let tile = first; tile < end; tile++) {
      const answerHeld = (): void => this.answerHeld(tile, output);
      for (const [group, chunksOf] of chunksByGroup.entries()) {
        const bucket = answerBucket(tiles, group, tile);
        this.readRequests(requestFiles, group, chunksOf(tile), bucket, answerHeld);
      }
      if (this.heldCount > 0) answerHeld();
    }
  }

  private get heldCount(): number {
    return this.pieces.at(-1)?.end ?? 0;
  }

  /** Reads a group's requests to one tile, and calls `makeRoom` whenever the memory is full. */
  private readRequests(
    requestFiles: OpenFiles,
    group: number,
    chunks: Chunks,
    bucket: number,
    makeRoom: () => void,
  ): void {
    const { records, capacity } = this;
    const size = requestBytes(this.workspace.setup.rounds.tiling);
    for (let at = 0; at < chunks.length; at += 2) {
      let position = chunks[at];
      const chunkEnd = position + chunks[at + 1];
      while (position < chunkEnd) {
        const first = this.heldCount;
        const count = Math.min((chunkEnd - position) / size, capacity - first);
        requestFiles.use(group, (file) => file.read(records, position, first * size, count * size));
        this.pieces.push({ bucket, first, end: first + count });
        position += count * size;
        if (this.heldCount >= capacity) makeRoom();
      }
    }
  }

  /** Answers the requests in memory, which are all of one tile, and writes the answers. */
  private answerHeld(tile: number, output: BucketWriter): void {
    const { text, matcher, answers, heldCount } = this;
    const { kernel, setup, counters } = this.workspace;
    const scannedBefore = kernel.scannedSymbols(text);
    const missedBefore = kernel.missCount(matcher);

    const { segmentStart, rangeStart } = locateTile(setup.rounds.tiling, tile);
    kernel.sortRequests(answers, heldCount, segmentStart, rangeStart);
    for (let done = 0; done < heldCount; done += BATCH_REQUESTS) {
      kernel.answerRequests(answers, done, heldCount);
    }
    for (const { bucket, first, end } of this.pieces) {
      const byteCount = kernel.encodeAnswers(answers, first, end);
      output.append(bucket, this.records.subarray(0, byteCount));
    }
    this.pieces = [];

    counters.textComparisons += heldCount;
    counters.symbolsCompared += kernel.scannedSymbols(text) - scannedBefore;
    counters.matchCacheHits += heldCount - (kernel.missCount(matcher) - missedBefore);
  }
}
