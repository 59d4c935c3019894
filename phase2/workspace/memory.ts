/**
 * How a merging thread spends its memory. Each step of the merge lays all of it out anew, so a
 * thread needs as much as its largest step does.
 */
import { BATCH_ROWS } from '../../core/kernels/constants.js';
import { KIB, MIB } from '../../core/sizes.js';
import { STREAM_OVERHEAD } from '../../core/spill/streams.js';
import { MATCH_BYTES, RUN_BYTES, SORT_BYTES } from './kernels/constants.js';
import type { MergeSetup, MergeThresholds } from './setup.js';
import { countTiles, recordBytes, segmentLength } from './tiles.js';

/** What any step takes for its structs, its small tables and the buffers of the files it writes. */
export const FIXED_BYTES = 1.5 * MIB;

/** The least for a stream's buffer. */
const MIN_BUFFER_BYTES = 128;

/** With less memory for each run, the reads get tiny. */
export const COMFORTABLE_RUN_BYTES = 4 * KIB;

/** A member of a tie, or a request, while it is sorted in memory. */
export const MEMBER_BYTES = 8 + SORT_BYTES;

/** Every step holds the position at which each run starts. `FIXED_BYTES` has room for so many. */
const RUN_START_BYTES = 8;
const FIXED_RUN_STARTS = 2 ** 14;

/** A queue is checked only after a batch of rows, so its buffer has room for that past its limit. */
export const QUEUE_MARGIN = 8 * BATCH_ROWS;

/** Answering gives up to an eighth of the memory to requests. Returns their bytes, and the text's. */
export function answerShares(
  byteCount: number,
  runCount: number,
  thresholds: MergeThresholds,
): [forRequests: number, forText: number] {
  const fixedBytes = FIXED_BYTES + RUN_START_BYTES * Math.max(0, runCount - FIXED_RUN_STARTS);
  const forRequests = Math.min(byteCount / 8, thresholds.requestCapacity * MEMBER_BYTES);
  // Each block of text has a byte that says whether it has been read. A block is a kilobyte or more.
  const forText = (byteCount - fixedBytes - forRequests) * (1 - 1 / KIB);
  return [forRequests, Math.max(0, Math.min(forText, thresholds.textBytes))];
}

export interface AnswerSizes {
  /** The most requests that are answered together. */
  capacity: number;
  /** The blocks of text that are held of a tile's segment and of its range: all, if they fit. */
  segmentBlocks: number;
  rangeBlocks: number;
}

export function answerSizes(setup: MergeSetup, byteCount: number): AnswerSizes {
  const { alphabet, runCount, thresholds } = setup;
  const { tiling } = setup.rounds;
  const [forRequests, forText] = answerShares(byteCount, runCount, thresholds);
  const capacity = Math.max(1, Math.floor(forRequests / (SORT_BYTES + recordBytes(tiling))));

  const blockLength = 2 ** thresholds.blockShift;
  const heldBlocks = Math.max(2, Math.floor(forText / alphabet.packedBytes(blockLength)));
  const rangeBlocks = Math.min(2 ** tiling.rangeShift / blockLength, Math.floor(heldBlocks / 2));
  const segmentBlocks = Math.min(segmentLength(tiling) / blockLength, heldBlocks - rangeBlocks);
  return { capacity, segmentBlocks, rangeBlocks };
}

/** Whether a thread of `byteCount` can have all of a tile's text in memory. */
export function holdsTile(setup: MergeSetup, byteCount: number): boolean {
  const { segmentBlocks } = answerSizes(setup, byteCount);
  return segmentBlocks * 2 ** setup.thresholds.blockShift >= segmentLength(setup.rounds.tiling);
}

function longMatchBytes({ longMatchBits }: MergeThresholds): number {
  return MATCH_BYTES * 2 ** longMatchBits;
}

type TextSetup = Pick<MergeSetup, 'alphabet' | 'rowCount' | 'runCount' | 'thresholds'>;

/** What comparing whole suffixes takes with all of the text, if each run's buffer has `bufferBytes`. */
function holdingBytes(setup: TextSetup, bufferBytes: number): number {
  const { alphabet, rowCount, runCount, thresholds } = setup;
  const blockCount = Math.ceil(rowCount / 2 ** thresholds.blockShift);
  const forText = alphabet.packedBytes(rowCount) + blockCount;
  const forRun = RUN_START_BYTES + RUN_BYTES + STREAM_OVERHEAD + bufferBytes;
  return FIXED_BYTES + forText + longMatchBytes(thresholds) + runCount * forRun;
}

/** Whether a thread of `byteCount` can compare whole suffixes with all of the text in memory. */
export function fitsText(setup: TextSetup, byteCount: number): boolean {
  const { alphabet, rowCount, thresholds } = setup;
  if (alphabet.packedBytes(rowCount) > thresholds.textBytes) return false;
  return holdingBytes(setup, COMFORTABLE_RUN_BYTES) <= byteCount;
}

/** Whether it does. Only the plan's word makes it: more memory must not change what a task writes. */
export function holdsText(setup: MergeSetup, byteCount: number): boolean {
  return setup.rounds.holdsText && fitsText(setup, byteCount);
}

/** The most that any step but answering takes without the text, if each buffer for reading has `bufferBytes`. */
function streamingBytes(setup: MergeSetup, bufferBytes: number): number {
  const { alphabet, runCount, thresholds } = setup;
  const { tiling } = setup.rounds;
  const tileCount = countTiles(tiling);
  const streamBytes = bufferBytes + STREAM_OVERHEAD;

  const asking = tileCount * (tiling.chunkBytes + STREAM_OVERHEAD);
  // Comparing, splitting and writing a slice each read a stream for every run. Streams count twice,
  // since a table of them gets only a share of the free memory.
  const forRuns = runCount * (RUN_BYTES + 2 * streamBytes);
  const comparing = forRuns + (setup.rounds.triesSuffixes ? longMatchBytes(thresholds) : 0);
  const splitting = forRuns + thresholds.tieCapacity * MEMBER_BYTES + 2 * tileCount * streamBytes;
  const queueBytes = thresholds.spillBytes + QUEUE_MARGIN + STREAM_OVERHEAD;
  const writing = forRuns + alphabet.symbols.length * queueBytes;
  return FIXED_BYTES + runCount * RUN_START_BYTES + Math.max(asking, comparing, splitting, writing);
}

export function leastMergeBytes(setup: MergeSetup): number {
  return streamingBytes(setup, MIN_BUFFER_BYTES);
}

/** For the `RowWriter` of a slice: its part of `FIXED_BYTES`, and a quarter of what is to spare. */
export function rowWriterShare(setup: MergeSetup, byteCount: number): number {
  return FIXED_BYTES / 2 + (byteCount - leastMergeBytes(setup)) / 4;
}

/** More than this would not help: it holds a whole tile or the text, and gives every stream its largest buffer. */
export function mostMergeBytes(setup: MergeSetup): number {
  const { alphabet, runCount, thresholds } = setup;
  const { tiling } = setup.rounds;
  const tileLength = segmentLength(tiling) + 2 ** tiling.rangeShift;
  // A hundredth more covers the blocks' states.
  const forText = 1.01 * alphabet.packedBytes(tileLength);
  const forRequests = thresholds.requestCapacity * MEMBER_BYTES;
  const answering = forText + FIXED_BYTES + runCount * RUN_START_BYTES + forRequests;
  const holding = holdingBytes(setup, Math.max(COMFORTABLE_RUN_BYTES, thresholds.bufferBytes));
  const streaming = streamingBytes(setup, thresholds.bufferBytes);
  return Math.ceil(Math.max(answering, streaming, setup.rounds.holdsText ? holding : 0));
}
