import type { RowKernel } from '../core/row-writer.js';

/** The address of a struct or an array. */
type At = number;

/** The exports of `kernels/merge.kernel.ts`. The files that it names describe them. */
export interface MergeKernel extends RowKernel {
  setSymbolBits(bits: number): void;
  createTiles(runStarts: At, ...sizes: number[]): At;

  createTournament(runs: number, keys: At, prefixLength: number, byLcp: boolean, writer: At): At;
  openRun(tournament: At, run: number, rowCount: number): void;
  fillTree(tournament: At): void;
  playRows(tournament: At, rowCount: number): number;
  prefixSymbolsCompared(tournament: At): number;

  createTieWriter(order: At, streams: At, tiles: At, round: number): At;
  endSlice(writer: At): number;
  createTieReader(streams: At, tiles: At, byTile: At): At;
  askTies(reader: At, memberCount: number): number;

  createText(blockShift: number, segmentBlocks: number, rangeBlocks: number): At;
  scannedSymbols(text: At): number;
  createMatcher(text: At, pairBits: number, periodicLength: number): At;
  missCount(matcher: At): number;
  createAnswers(tiles: At, matcher: At, requests: At, capacity: number): At;
  sortRequests(answers: At, count: number, segmentStart: number, rangeStart: number): void;
  answerRequests(answers: At, first: number, end: number): void;
  encodeAnswers(answers: At, first: number, end: number): number;

  createSplitter(reader: At, writer: At, capacity: number): At;
  splitTies(splitter: At, memberCount: number): number;
  createLists(splitter: At, streams: At, runCount: number): At;
  spillList(lists: At, index: number, stream: At): number;
  startMerge(lists: At): void;
  mergeLists(lists: At, memberCount: number): number;

  createPlacing(orders: At, roundCount: number, runBits: number): At;
  placeRows(placing: At, count: number, rows: At): void;
  createReplay(entries: At, runBits: number): At;
  replayQueue(replay: At, rows: At): number;
  fetchIdentities(runs: At, layouts: At, symbols: At, rows: At, count: number): void;
  setFirstLcp(rows: At, lcp: number): void;
  createQueues(streams: At, count: number, byCode: At, runBits: number): At;
  induceFrom(queues: At, rows: At, count: number, withLcps: boolean): void;
  endQueues(queues: At): void;
}
