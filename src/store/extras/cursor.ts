/**
 * The *extras* are what the input had beside its symbols and names: descriptions, lower case, and the rest
 * of each line of JSON. They are a list of entries in the order of their *positions*, which count symbols
 * and terminators as if the text had one strand. `docs/format.md` has the layout.
 */
import type { Monitor } from '../../../core/monitor.js';
import { KIB } from '../../../core/sizes.js';
import type { DamagedIndexError } from '../damage.js';
import { EXTRA_KIND_BITS, Extra } from '../kernels/constants.js';
import type { ByteRange } from '../sequence-cursor.js';
import type { CollectionStore } from '../store.js';
import { Window } from '../records/window.js';

const KIND_COUNT = 2 ** EXTRA_KIND_BITS;
const MAX_NUMBER_BYTES = 8;
const WINDOW_BYTES = 16 * KIB;
/** An entry's bytes are given in pieces of up to this size. */
const PIECE_BYTES = 2 * KIB;

/** A mark is where an entry starts in the file, and the position and the end of the entry before. */
const [OFFSET, POSITION, END, MARK_FIELDS] = [0, 1, 2, 3];
const MAX_MARKS = 1 << 16;
const MIN_MARK_DISTANCE = 256;

/** Stands at one entry. It moves forward cheaply, and after `survey` it moves anywhere cheaply. */
export class ExtraCursor {
  kind = Extra.LowerCase;
  /** Infinity after the last entry. */
  position = 0;
  /** The symbols that it is about. */
  length = 0;
  /** Whether some of its bytes have yet to be taken. */
  hasBytes = false;
  /** The next byte of the file. */
  private offset = 0;
  /** Where the entry before it ends, and the last one before it that is about symbols. */
  private previousEnd = 0;
  private symbolsEnd = 0;
  private marks = new Float64Array(MARK_FIELDS);
  private readonly byteCount: number;
  private readonly window: Window;
  private readonly piece: ByteRange;

  constructor(private readonly store: CollectionStore) {
    this.byteCount = store.extras.count;
    this.window = new Window(store.extras, new Uint8Array(WINDOW_BYTES));
    this.piece = { bytes: this.window.bytes, start: 0, end: 0 };
    this.read(0);
  }

  /** The position after it. One that is about no symbols takes up that of the next, or of the terminator. */
  get end(): number {
    return this.position + (this.length || 1);
  }

  isAt(kind: Extra, position: number): boolean {
    return this.kind === kind && this.position === position;
  }

  next(): void {
    while (this.hasBytes) this.takeBytes();
    this.previousEnd = this.end;
    if (this.length > 0) this.symbolsEnd = this.previousEnd;
    this.read(this.position);
  }

  /** The next piece of its bytes, valid until the cursor moves. */
  takeBytes(): ByteRange {
    const { piece, window, offset } = this;
    const count = Math.min(PIECE_BYTES, this.byteCount - offset);
    if (count === 0) throw this.damaged('its last entry is cut short');
    const limit = (piece.start = window.at(offset, count)) + count;
    const zero = window.bytes.indexOf(0, piece.start);
    this.hasBytes = zero < 0 || zero >= limit;
    piece.end = this.hasBytes ? limit : zero;
    this.offset += piece.end - piece.start + Number(!this.hasBytes);
    return piece;
  }

  /** Moves to the first entry that ends after a position. Whoever takes bytes must then call `next`. */
  seek(position: number, isPast = this.previousEnd > position): void {
    if (!isPast && this.end > position) return;
    const { marks } = this;
    let [first, last] = [0, marks.length / MARK_FIELDS - 1];
    while (first < last) {
      const middle = (first + last + 1) >>> 1;
      if (marks[MARK_FIELDS * middle + END] <= position) first = middle;
      else last = middle - 1;
    }
    const mark = MARK_FIELDS * first;
    if (isPast || marks[mark + OFFSET] > this.offset) {
      this.offset = marks[mark + OFFSET];
      this.previousEnd = this.symbolsEnd = marks[mark + END];
      this.read(marks[mark + POSITION]);
    }
    while (this.end <= position) this.next();
  }

  /** The same, but it does not go back for an entry that is about no symbols. */
  seekSymbols(position: number): void {
    this.seek(position, this.symbolsEnd > position);
  }

  /** Reads all entries, and keeps marks among them for `seek`. It must not have moved yet. */
  async survey(monitor: Monitor): Promise<void> {
    const distance = Math.max(MIN_MARK_DISTANCE, Math.ceil(this.byteCount / MAX_MARKS));
    const marks = new Float64Array(MARK_FIELDS * (1 + Math.floor(this.byteCount / distance)));
    let end = MARK_FIELDS;
    for (; this.position < Infinity; this.next()) {
      while (this.hasBytes) this.takeBytes();
      if (this.offset < marks[end - MARK_FIELDS + OFFSET] + distance) continue;
      marks.set([this.offset, this.position, this.end], end);
      end += MARK_FIELDS;
      if (monitor.isDue) await monitor.pause();
    }
    this.marks = marks.subarray(0, end);
  }

  /** Gives the symbols from a position on their lower case back. They must be of one sequence. */
  restoreCase(symbols: Uint8Array, position: number): void {
    const end = position + symbols.length;
    for (this.seekSymbols(position); this.position < end; this.next()) {
      if (this.kind !== Extra.LowerCase) continue;
      const last = Math.min(this.end, end) - position;
      for (let at = Math.max(0, this.position - position); at < last; at++) {
        if (symbols[at] >= 65 && symbols[at] <= 90) symbols[at] |= 32;
      }
      if (this.end > end) return;
    }
  }

  damaged(reason: string): DamagedIndexError {
    return this.store.damaged('extras', reason);
  }

  /** Reads the numbers of the entry at `offset`, which follows one at `origin`. */
  private read(origin: number): void {
    this.hasBytes = false;
    if (this.offset === this.byteCount) {
      this.position = Infinity;
      return;
    }
    const head = this.readNumber();
    const kind: Extra = (this.kind = head % KIND_COUNT);
    if (kind > Extra.After) throw this.damaged('it has an entry of an unknown kind');
    this.position = origin + (head - kind) / KIND_COUNT;
    this.length = kind <= Extra.Spelling ? this.readNumber() : 0;
    this.hasBytes = kind >= Extra.Spelling;
  }

  /** As `core/kernels/varint.ts` writes it. */
  private readNumber(): number {
    const at = this.window.at(this.offset, MAX_NUMBER_BYTES);
    const { bytes } = this.window;
    const laterBytes = bytes[at] & 7;
    this.offset += 1 + laterBytes;
    if (this.offset > this.byteCount) throw this.damaged('its last entry is cut short');
    let value = 0;
    for (let later = laterBytes; later > 0; later--) value = 256 * value + bytes[at + later];
    return 32 * value + (bytes[at] >> 3);
  }
}
