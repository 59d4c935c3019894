import { KIB } from '../../core/sizes.js';
import { ENTRY_FIELDS, damagedPart, readPointer } from './collection-files.js';
import type { Collection } from './manifest.js';
import type { Records } from './records/records.js';
import { Window } from './records/window.js';

const WINDOW_BYTES = 64 * KIB;
const ZERO = 0x30;

/** Some bytes of a buffer. A view for each of millions of names would take longer than reading them. */
export interface ByteRange {
  bytes: Buffer;
  start: number;
  end: number;
}

/** Returns the index after the copy. For a name, a loop is quicker than a call of `Buffer.copy`. */
export function copyRange(
  { bytes, start, end }: ByteRange,
  target: Uint8Array,
  at: number,
): number {
  for (let from = start; from < end; from++) target[at++] = bytes[from];
  return at;
}

/** Walks the sequences in order, without a system call for each. */
export class SequenceCursor {
  sequence: number;
  /** Positions in the text: of its first symbol, and of its terminator. */
  start = 0;
  end = -1;
  private nameStart = 0;
  private nameEnd = -1;
  private readonly table: Window;
  private readonly entries: DataView;
  private readonly names: Window;
  private readonly digits = Buffer.alloc(16);
  private readonly range: ByteRange = { bytes: this.digits, start: 0, end: 0 };

  constructor(
    private readonly folder: string,
    private readonly collection: Collection,
    private readonly records: { sequences: Records; names: Records },
    first: number,
  ) {
    this.table = new Window(records.sequences, new Uint8Array(WINDOW_BYTES));
    this.entries = new DataView(this.table.bytes.buffer);
    this.names = new Window(records.names, new Uint8Array(WINDOW_BYTES));
    this.sequence = first - 1;
    if (first === 0) return;
    const at = this.table.at(first, 1);
    this.end = readPointer(this.entries, at + ENTRY_FIELDS.text) - 1;
    this.nameEnd = readPointer(this.entries, at + ENTRY_FIELDS.names) - 1;
  }

  /** Its symbols, not counting its terminator. */
  get length(): number {
    return this.end - this.start;
  }

  /** Whether the input gave it a name. */
  get isNamed(): boolean {
    return this.nameEnd > this.nameStart;
  }

  /** Whether it is a reverse complement that the build added. */
  get isReverse(): boolean {
    return this.collection.bothStrands && this.sequence % 2 === 1;
  }

  /** Returns false if there is no further sequence. */
  next(): boolean {
    const { sequenceCount, files } = this.collection;
    if (this.sequence + 1 >= sequenceCount) return false;
    const at = this.table.at(++this.sequence + 1, 1);
    this.start = this.end + 1;
    this.end = readPointer(this.entries, at + ENTRY_FIELDS.text) - 1;
    this.nameStart = this.nameEnd + 1;
    this.nameEnd = readPointer(this.entries, at + ENTRY_FIELDS.names) - 1;
    const hasText = this.start <= this.end && this.end < files.text.bytes;
    if (hasText && this.nameStart <= this.nameEnd && this.nameEnd < files.names.bytes) return true;
    throw damagedPart(this.folder, 'sequences', `sequence ${this.sequence} lies outside its files`);
  }

  /** The same, among the sequences of the input. */
  nextForward(): boolean {
    return this.next() && (!this.isReverse || this.next());
  }

  /** Moves on to the sequence that holds a position of the text. */
  advanceTo(position: number): void {
    while (this.end < position) {
      if (!this.next()) throw damagedPart(this.folder, 'sequences', 'it ends before the text does');
    }
  }

  /** Valid until the next call. A sequence without a name is named by its number. */
  name(): ByteRange {
    const { range, digits } = this;
    const length = this.nameEnd - this.nameStart;
    if (length === 0) {
      range.bytes = digits;
      range.start = range.end = digits.length;
      let rest = this.sequence;
      do {
        const tens = Math.floor(rest / 10);
        digits[--range.start] = ZERO + rest - 10 * tens;
        rest = tens;
      } while (rest > 0);
      return range;
    }
    const fits = length <= WINDOW_BYTES;
    range.bytes = fits ? this.names.bytes : Buffer.allocUnsafe(length);
    if (!fits) this.records.names.read(this.nameStart, length, range.bytes, 0);
    range.start = fits ? this.names.at(this.nameStart, length) : 0;
    range.end = range.start + length;
    return range;
  }
}
