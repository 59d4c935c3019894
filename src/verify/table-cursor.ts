import { SEQUENCE_ENTRY_BYTES } from '../store/manifest.js';
import { ENTRY_FIELDS, type Store } from '../store/store.js';

const BUFFER_BYTES = 4096 * SEQUENCE_ENTRY_BYTES;

/** Reads one column of `sequences.bin` in order. */
export class TableCursor {
  private readonly bytes = new Uint8Array(BUFFER_BYTES);
  private readonly view = new DataView(this.bytes.buffer);
  private readonly field: number;
  private position: number;
  private at = 0;
  private end = 0;

  constructor(
    private readonly store: Store,
    column: keyof typeof ENTRY_FIELDS,
    firstEntry = 0,
  ) {
    this.field = ENTRY_FIELDS[column];
    this.position = firstEntry * SEQUENCE_ENTRY_BYTES;
  }

  /** The next entry's value, or Infinity after the last. */
  next(): number {
    if (this.at >= this.end) {
      this.end = this.store.file('sequences').readUpTo(this.bytes, this.position);
      this.position += this.end;
      this.at = 0;
      if (this.end === 0) return Infinity;
    }
    const start = this.at + this.field;
    this.at += SEQUENCE_ENTRY_BYTES;
    return this.view.getUint32(start, true) + this.view.getUint32(start + 4, true) * 2 ** 32;
  }
}
