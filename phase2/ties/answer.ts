/**
 * Answers a round's requests for some consecutive tiles. The file of answers has a bucket for each
 * group and, within that, each of those tiles.
 */
import { writeBuckets, type BucketWriter } from '../../core/spill/bucket-file.js';
import type { FileDigest } from '../../core/files/checksum.js';
import type { OpenFiles } from '../../core/files/open-files.js';
import { BATCH_REQUESTS } from '../kernels/constants.js';
import { answerSizes } from '../memory.js';
import type { Workspace } from '../workspace.js';
import { locateTile, recordBytes, requestBytes, type TileRange } from './tiles.js';

/** The kernel's structs, and the buffers. */
interface Layout {
  text: number;
  matcher: number;
  answers: number;
  /** Requests come in here, and their answers go out. */
  records: Uint8Array;
  capacity: number;
  fileBuffer: Uint8Array;
}

/** `requestPaths` has a file for each group. Consecutive calls on a thread reuse the text already read. */
export function answer(
  workspace: Workspace,
  requestPaths: readonly string[],
  tiles: TileRange,
  path: string,
): FileDigest {
  const { kernel, counters } = workspace;
  const kept = workspace.kept as Layout | undefined;
  return workspace.step(() => {
    const layout = (workspace.kept = kept ?? layOut(workspace));
    const files = workspace.open(requestPaths);
    workspace.text = workspace.open([workspace.setup.packedTextPath]);
    const [scanned, missed] = [
      kernel.scannedSymbols(layout.text),
      kernel.missCount(layout.matcher),
    ];
    return writeBuckets(path, layout.fileBuffer, (output) => {
      answerTiles(workspace, layout, files, tiles, output);
      counters.symbolsCompared += kernel.scannedSymbols(layout.text) - scanned;
      counters.matchCacheHits -= kernel.missCount(layout.matcher) - missed;
    });
  });
}

function layOut(workspace: Workspace): Layout {
  const { kernel, setup, tiles } = workspace;
  const { blockShift, matchPairBits, periodicLength } = setup.thresholds;
  const { capacity, segmentBlocks, rangeBlocks } = answerSizes(setup, workspace.byteCount);
  const text = kernel.createText(blockShift, segmentBlocks, rangeBlocks);
  const matcher = kernel.createMatcher(text, matchPairBits, periodicLength);
  const records = workspace.arena.take(capacity * recordBytes(setup.rounds.tiling) + 8);
  const answers = kernel.createAnswers(tiles, matcher, records.byteOffset, capacity);
  return { text, matcher, answers, records, capacity, fileBuffer: workspace.fileBuffer() };
}

function answerTiles(
  workspace: Workspace,
  { answers, records, capacity }: Layout,
  files: OpenFiles,
  [first, end]: TileRange,
  output: BucketWriter,
): void {
  const { kernel, setup, counters } = workspace;
  const { tiling } = setup.rounds;
  const size = requestBytes(tiling);
  /** The requests that have been read: for each piece its answers' bucket, its first and its end. */
  const pieces: [number, number, number][] = [];
  let count = 0;
  const answerPieces = (tile: number): void => {
    kernel.sortRequests(answers, count, ...locateTile(tiling, tile));
    for (let done = 0; done < count; done += BATCH_REQUESTS)
      kernel.answerRequests(answers, done, count);
    for (const [bucket, from, to] of pieces.splice(0)) {
      output.append(bucket, records.subarray(0, kernel.encodeAnswers(answers, from, to)));
    }
    counters.textComparisons += count;
    counters.matchCacheHits += count;
    count = 0;
  };

  const lookups = files.paths.map((_, at) => workspace.findChunks(files, at, first, end));
  for (let tile = first; tile < end; tile++) {
    for (const [group, chunksOf] of lookups.entries()) {
      const chunks = chunksOf(tile);
      for (let at = 0; at < chunks.length; at += 2) {
        for (let done = 0; done < chunks[at + 1];) {
          const byteCount = Math.min(chunks[at + 1] - done, (capacity - count) * size);
          files.use(group, (file) =>
            file.read(records, chunks[at] + done, count * size, byteCount),
          );
          pieces.push([group * (end - first) + tile - first, count, (count += byteCount / size)]);
          done += byteCount;
          if (count >= capacity) answerPieces(tile);
        }
      }
    }
    if (count > 0) answerPieces(tile);
  }
}
