/** How a merging thread spends its memory. Each step of the merge lays all of it out anew. */
import { BATCH_ROWS } from '../core/kernels/constants.js';
import { KIB, MIB } from '../core/sizes.js';
import { STREAM_OVERHEAD } from '../core/spill/streams.js';
import { RUN_BYTES, SORT_BYTES } from './kernels/constants.js';
import type { MergeSetup, MergeThresholds } from './setup.js';
import { countTiles, recordBytes, segmentLength } from './ties/tiles.js';

/** What any step takes for its structs, its small tables and the buffers of the files it writes. */
export const FIXED_BYTES = 1.5 * MIB;

/** The least for a stream's buffer. */
const MIN_BUFFER_BYTES = 128;

/** With less memory for each run, the reads get tiny. */
export const COMFORTABLE_RUN_BYTES = 4 * KIB;

const MEMBER_BYTES = 8 + SORT_BYTES;

/** A queue's buffer must take a whole batch of entries more than it spills at. */
export const QUEUE_MARGIN = 8 * BATCH_ROWS;

/** Up to an eighth of the memory is for requests, and the rest for the text. */
export function answerShares(
  byteCount: number,
  runCount: number,
  thresholds: MergeThresholds,
): [number, number] {
  // The fixed part has room for where the first so many runs start.
  const fixedBytes = FIXED_BYTES + 8 * Math.max(0, runCount - 2 ** 14);
  const forRequests = Math.min(byteCount / 8, thresholds.requestCapacity * MEMBER_BYTES);
  // This leaves room for the state byte of each block of text.
  const forText = (byteCount - fixedBytes - forRequests) * (1 - 1 / KIB);
  return [forRequests, Math.max(0, Math.min(forText, thresholds.textBytes))];
}

export interface AnswerSizes {
  /** In requests. */
  capacity: number;
  /** The blocks that the spans have room for. They hold a whole tile, if `byteCount` allows. */
  segmentBlocks: number;
  rangeBlocks: number;
}

export function answerSizes(setup: MergeSetup, byteCount: number): AnswerSizes {
  const { alphabet, rounds, thresholds } = setup;
  const { tiling } = rounds;
  const blockLength = 2 ** thresholds.blockShift;
  const [forRequests, forText] = answerShares(byteCount, setup.runCount, thresholds);
  const heldBlocks = Math.max(2, Math.floor(forText / alphabet.packedBytes(blockLength)));
  const rangeBlocks = Math.min(2 ** tiling.rangeShift / blockLength, heldBlocks >> 1);
  return {
    capacity: Math.max(1, Math.floor(forRequests / (SORT_BYTES + recordBytes(tiling)))),
    segmentBlocks: Math.min(segmentLength(tiling) / blockLength, heldBlocks - rangeBlocks),
    rangeBlocks,
  };
}

export function holdsTile(setup: MergeSetup, byteCount: number): boolean {
  const { segmentBlocks } = answerSizes(setup, byteCount);
  return segmentBlocks * 2 ** setup.thresholds.blockShift >= segmentLength(setup.rounds.tiling);
}

/** What the steps that work through streams take, if each buffer for reading has `bufferBytes`. */
function streamingBytes(setup: MergeSetup, bufferBytes: number): number {
  const { alphabet, runCount, rounds, thresholds } = setup;
  const tileCount = countTiles(rounds.tiling);
  const streamBytes = bufferBytes + STREAM_OVERHEAD;
  const asking = tileCount * (rounds.tiling.chunkBytes + STREAM_OVERHEAD);
  const splitting = thresholds.tieCapacity * MEMBER_BYTES + 2 * tileCount * streamBytes;
  const queues = alphabet.symbols.length * (thresholds.spillBytes + QUEUE_MARGIN + STREAM_OVERHEAD);
  const merging = runCount * (8 + RUN_BYTES + 2 * streamBytes) + Math.max(splitting, queues);
  return FIXED_BYTES + Math.max(asking + 8 * runCount, merging);
}

export function leastMergeBytes(setup: MergeSetup): number {
  return streamingBytes(setup, MIN_BUFFER_BYTES);
}

/** For the `RowWriter` of a slice: its part of `FIXED_BYTES`, and a quarter of what is to spare. */
export function rowWriterShare(setup: MergeSetup, byteCount: number): number {
  return FIXED_BYTES / 2 + (byteCount - leastMergeBytes(setup)) / 4;
}

/** More than this would not help. */
export function mostMergeBytes(setup: MergeSetup): number {
  const { alphabet, rounds, thresholds } = setup;
  const tileBytes = alphabet.packedBytes(
    segmentLength(rounds.tiling) + 2 ** rounds.tiling.rangeShift,
  );
  const answering =
    1.01 * tileBytes + FIXED_BYTES + 8 * setup.runCount + thresholds.requestCapacity * MEMBER_BYTES;
  return Math.ceil(Math.max(answering, streamingBytes(setup, thresholds.bufferBytes)));
}
