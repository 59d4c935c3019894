/** The wrapper of the verifying kernel. It owns the memory of one task: 7 MiB at most. */
import { BLOCK_BYTES } from '../../core/files/checksum.js';
import { Arena, createRegion, loadKernel, type Kernel } from '../../core/runtime/kernel.js';
import { KIB, MIB } from '../../core/sizes.js';
import type { RowBlock } from '../store/row-block.js';
import type { Store } from '../store/store.js';
import { CHECKER_BYTES } from './kernels/constants.js';

/** This many rows fill a whole number of checksum blocks, at any width. */
export const BLOCK_ROWS = BLOCK_BYTES;

/** The text and the names are read in pieces of whole checksum blocks. */
const PIECE_BYTES = 4 * BLOCK_BYTES;

const HISTOGRAM_BYTES = 256 * 8;
const CURSOR_BUFFER_BYTES = { each: 64 * KIB, all: 4 * MIB };

/** The fingerprint's keys. */
export type Keys = readonly [bigint, bigint, bigint];

/** The callbacks of `kernels/lf.ts`. Rows count from the block's first. */
export interface LfHost {
  refill(row: number, symbol: number, leastLcp: number): boolean;
  wrongStep(row: number, symbol: number): void;
}

export class VerifyKernel {
  /** The rows to work on, and the text. */
  readonly block: RowBlock;
  readonly piece: Uint8Array;
  private readonly histogram: BigUint64Array;
  private readonly cursorBuffers = new Map<number, Uint8Array>();
  private readonly rowBytes: number;
  private readonly checker: number;
  private readonly exports: Kernel<'verify'>;
  private host?: LfHost;
  private onSuspect?: (row: number) => void;

  constructor({ manifest: { symbolCounts }, rows }: Store, keys: Keys) {
    this.rowBytes = rows.rowBytes;
    const bufferBytes = rows.bufferBytes(BLOCK_ROWS) + PIECE_BYTES + CURSOR_BUFFER_BYTES.all;
    const arena = new Arena(createRegion(bufferBytes + MIB));
    const { memory } = arena.region;
    this.exports = loadKernel('verify', memory, {
      fingerprint: { suspect: (row: number) => this.onSuspect?.(row) },
      lf: {
        refill: (row: number, symbol: number, lcp: number) => this.host!.refill(row, symbol, lcp),
        wrongStep: (row: number, symbol: number) => this.host?.wrongStep(row, symbol),
      },
    });
    this.block = rows.block(BLOCK_ROWS, arena);
    this.piece = arena.take(PIECE_BYTES);
    this.histogram = new BigUint64Array(memory.buffer, arena.take(HISTOGRAM_BYTES).byteOffset, 256);
    this.checker = arena.take(CHECKER_BYTES).byteOffset;
    this.exports.configure(this.checker, rows.layout(this.exports, arena));
    this.exports.setKeys(this.checker, ...keys);

    const symbols = [...symbolCounts.keys()].filter((byte) => byte > 0 && symbolCounts[byte] > 0);
    const cursorBytes = Math.min(
      CURSOR_BUFFER_BYTES.each,
      CURSOR_BUFFER_BYTES.all / symbols.length,
    );
    for (const symbol of symbols) {
      this.exports.addSymbol(this.checker, symbol);
      this.cursorBuffers.set(symbol, arena.take(Math.floor(cursorBytes)));
    }
  }

  checkLf(rowCount: number, host: LfHost): void {
    this.host = host;
    this.exports.checkLf(this.checker, this.block.address, rowCount);
  }

  /** Points a symbol's cursor at up to `rowCount` rows, and returns the bytes to fill with them. */
  renewCursor(symbol: number, rowCount: number): Uint8Array {
    const buffer = this.cursorBuffers.get(symbol)!;
    const byteCount = Math.min(rowCount, Math.floor(buffer.length / this.rowBytes)) * this.rowBytes;
    const start = buffer.byteOffset;
    this.exports.pointCursor(this.checker, symbol, start, start + byteCount);
    return buffer.subarray(0, byteCount);
  }

  unreadRows(symbol: number): number {
    return this.exports.unreadBytes(this.checker, symbol) / this.rowBytes;
  }

  /** The least LCP since the last row with this BWT symbol, or since the first row checked. */
  leastLcp(symbol: number): number {
    return this.exports.leastLcpOf(this.checker, symbol);
  }

  measureLcps(rowCount: number): void {
    this.exports.measureLcps(this.checker, this.block.address, rowCount);
  }

  lcpFigures(): { maxLcp: number; lcpSum: number } {
    return { maxLcp: this.exports.maxLcp(this.checker), lcpSum: this.exports.lcpSum(this.checker) };
  }

  /** Of the rows added less the text subtracted, modulo 2^64. */
  fingerprint(): bigint {
    return this.exports.fingerprint(this.checker);
  }

  /** From here on, keeps the sums that `findSuspects` needs. */
  binFingerprint(): void {
    this.exports.binFingerprint(this.checker);
  }

  addRows(rowCount: number): void {
    this.exports.addRows(this.checker, this.block.address, rowCount);
  }

  /** Says where in the collection the next text starts. */
  seekText(sequence: number, offset: number): void {
    this.exports.seekText(this.checker, sequence, offset);
  }

  subtractText(byteCount: number): void {
    this.exports.subtractText(this.checker, this.piece.byteOffset, byteCount);
  }

  findSuspects(rowCount: number, onSuspect: (row: number) => void): void {
    this.onSuspect = onSuspect;
    this.exports.findSuspects(this.checker, this.block.address, rowCount);
  }

  countBwt(rowCount: number): void {
    this.exports.countBwt(this.checker, this.block.address, rowCount, this.histogram.byteOffset);
  }

  /** Counts the first bytes of `piece`. */
  countBytes(byteCount: number): void {
    this.exports.countBytes(this.piece.byteOffset, byteCount, 1, this.histogram.byteOffset);
  }

  /** The counts of each byte since the last call. */
  takeCounts(): number[] {
    const counts = Array.from(this.histogram, Number);
    this.histogram.fill(0n);
    return counts;
  }
}
