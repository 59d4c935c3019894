import type { PackKernel } from '../core/packed-text.js';
import type { RowKernel } from '../core/row-writer.js';

/** The exports of `kernels/run.kernel.ts`. Arrays are passed as addresses. */
export interface RunKernel extends PackKernel, RowKernel {
  startContinuation(text: number, length: number, ahead: number, order: number, own: number): void;
  matchAhead(matches: number): number;
  matchLength(left: number, right: number): number;
  chooseCodes(text: number, length: number, splitSymbol: number, codes: number): number;
  translate(text: number, length: number, codes: number, target: number, codeBytes: number): void;
  splitLastSymbol(text: number, length: number, order: number, target: number, bytes: number): void;
  computeLcps(text: number, length: number, sorted: number, matches: number, lcps: number): number;
  indexSequences(text: number, length: number, table: number): void;
  largestOffset: WebAssembly.Global;
  largestSequence: WebAssembly.Global;
  largestStart: WebAssembly.Global;
  startRecords(lcps: number, packedEnd: number, marginCount: number): void;
  setLayout(
    address: number,
    offsetBits: number,
    sequenceBits: number,
    startBits: number,
    lcpBits: number,
    prefixLength: number,
    withSequences: boolean,
  ): void;
  startSegment(): void;
  gatherRows(suffixes: number, count: number, rows: number, withLcps: boolean): void;
  encodeRecords(
    suffixes: number,
    count: number,
    rows: number,
    isInduced: boolean,
    length: number,
    target: number,
  ): number;
}
