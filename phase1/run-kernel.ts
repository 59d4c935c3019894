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
  startLcps(
    text: number,
    length: number,
    sorted: number,
    matches: number,
    lcps: number,
    wantedCount: number,
  ): void;
  compareNeighbours(firstRow: number, endRow: number): number;
  permutedLcps(): void;
  measureSequences(): void;
  largestOffset: WebAssembly.Global;
  largestSequence: WebAssembly.Global;
  setKeyLayout(layout: number, positionBits: number, prefixLength: number): void;
  startKeys(packedEnd: number, marginCount: number): void;
  listIdentities(codes: number, withSequences: boolean, layout: number, target: number): void;
  encodeIdentities(firstRow: number, count: number, target: number): number;
  encodeKeys(
    layout: number,
    firstRow: number,
    count: number,
    startsSection: boolean,
    target: number,
    lcps: number,
  ): number;
  gatherRows(firstRow: number, count: number, rows: number, symbols: number, spare: number): void;
}
