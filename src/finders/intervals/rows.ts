/** The rows as a finder reads them: in order through the kernel's buffer, and a few at random. */
import { readUnsigned, type Row } from '../../store/row-codec.js';
import type { Store } from '../../store/store.js';
import { PADDING_BYTES } from './kernels/constants.js';
import type { Tuning } from './options.js';
import type { Pages } from './pages.js';
import type { Workspace } from './workspace.js';

/** Few enough to be in the processor's cache still when the kernel reads them. */
const BUFFER_ROWS = 8192;
const CACHED_ROWS = 1 << 16;

export class Rows {
  /** Rows fed to the kernel, in all passes. */
  scanned = 0;
  private readonly bufferRows: number;
  private readonly buffer: Uint8Array;
  private bufferStart = 0;
  private bufferEnd = 0;
  private readonly cache: Pages;

  constructor(
    private readonly store: Store,
    private readonly workspace: Workspace,
    private readonly tuning: Tuning,
  ) {
    const { widths, files } = store.manifest;
    workspace.kernel.setWidths(widths.sequence, widths.offset, widths.lcp);
    this.bufferRows = tuning.bufferRows ?? BUFFER_ROWS;
    this.buffer = workspace.take((this.bufferRows + 1) * store.rowBytes + PADDING_BYTES);
    this.cache = workspace.array({
      recordBytes: store.rowBytes,
      maxRecords: CACHED_ROWS - 1,
      share: 0.05,
      backing: { file: store.file('rows'), byteCount: files.rows.bytes },
    });
  }

  /** One pass. Each step feeds the kernel the next rows, pruned if `chunkRows` is given. */
  *feed(chunkRows = 0): Generator<undefined, void> {
    const { buffer, store } = this;
    const { rowCount } = store.manifest;
    for (let first = this.tuning.firstRow ?? 0; first < rowCount; first += this.bufferRows) {
      const count = Math.min(this.bufferRows, rowCount - first);
      const byteCount = Math.min(count + 1, rowCount - first) * store.rowBytes;
      store.file('rows').read(buffer, first * store.rowBytes, 0, byteCount);
      buffer.fill(0, byteCount, (count + 1) * store.rowBytes);
      [this.bufferStart, this.bufferEnd] = [first, first + count];
      if (chunkRows > 0)
        this.workspace.kernel.pruneSmallIntervals(buffer.byteOffset, count, chunkRows);
      this.workspace.kernel.feed(buffer.byteOffset, count, first);
      this.scanned += count;
      yield;
    }
  }

  /** The row after the last is all zeros. */
  get(row: number): Row {
    const { rowBytes, manifest } = this.store;
    const { sequence, offset, lcp } = manifest.widths;
    const isBuffered = row >= this.bufferStart && row < this.bufferEnd;
    const bytes = isBuffered ? this.buffer : this.cache.bytes;
    const start = isBuffered ? (row - this.bufferStart) * rowBytes : this.cache.at(row);
    return {
      sequence: readUnsigned(bytes, start, sequence),
      offset: readUnsigned(bytes, start + sequence, offset),
      lcp: readUnsigned(bytes, start + sequence + offset, lcp),
      bwt: bytes[start + rowBytes - 1],
    };
  }
}
