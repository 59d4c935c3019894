import type { RowKernel } from '../core/row-writer.js';

/** The exports of `kernels/merge.kernel.ts`. Arrays are passed as addresses. */
export interface MergeKernel extends RowKernel {
  setSymbolBits(bits: number): void;
  setUpKeys(tables: number, withSymbols: boolean): void;
  setUpScan(): void;
  setUpRuns(count: number, buffers: number, bytesEach: number): void;
  setUpHeads(heads: number, stages: number, bytesEach: number, withPrefixes: boolean): void;
  setUpTournament(nodes: number, leafCount: number): void;
  setUpMatchCache(area: number, slotBits: number, shift: number): void;
  setUpEscapes(packedSymbols: number, cache: number, slotCount: number): void;
  setUpWaiting(rows: number, notes: number, order: number): void;
  setUpClusters(table: number): void;
  setUpGroups(spare: number, radixCounts: number, ring: number, groupCapacity: number): void;
  setUpVerdicts(table: number): void;
  setUpResidentText(span: number, end: number): void;
  setUpBlockCache(area: number, byteCount: number, shift: number, longShift: number): void;
  setUpWindows(
    heat: number,
    chunkCount: number,
    chunkShift: number,
    lists: number,
    chunkArea: number,
    chunkAreaBytes: number,
    windows: number,
    bytesEach: number,
  ): void;
  setUpQueues(
    codeCount: number,
    runBits: number,
    entryBytes: number,
    tables: number,
    buffers: number,
    bytesEach: number,
  ): void;

  openRun(
    run: number,
    textStart: number,
    length: number,
    firstSequence: number,
    firstOffset: number,
    byteOffset: number,
    rowCount: number,
  ): void;

  startTournament(leastDeferredDepth: number): void;
  playRows(waitingCount: number, count: number): void;
  countWhole(from: number, count: number, leastDeferredDepth: number): number;
  settleRows(count: number): void;
  dropRows(count: number, leftCount: number): void;
  startPlainTournament(prefixes: number): void;
  playPlainRows(rows: number, count: number): void;
  replayQueue(entries: number, count: number, carriedLcp: number, rows: number): void;
  setFirstLcp(rows: number, lcp: number): void;
  startQueues(): void;
  openQueue(code: number): void;
  induceFrom(rows: number, count: number, withLcps: boolean): void;
  spillQueues(byteLimit: number): void;

  comparisons: WebAssembly.Global;
  textComparisons: WebAssembly.Global;
  symbolsCompared: WebAssembly.Global;
  matchCacheHits: WebAssembly.Global;
}
