/** Writes the sequences of JSON Lines back into their objects. What is not changed is as it was, byte for byte. */
import { Extra } from '../store/kernels/constants.js';
import type { ByteRange } from '../store/sequence-cursor.js';
import type { Store } from '../store/store.js';
import { PIECE_BYTES, SequenceWriter } from './sequence-writer.js';
import type { Copying, Origin, OutputChunks, WriterOptions } from './sequence-writer.js';

/** An escape takes up to six bytes a symbol, and the output has room for two pieces. */
const JSON_PIECE_BYTES = PIECE_BYTES / 4;

const [LINE_FEED, CARRIAGE_RETURN, SPACE, TAB] = Buffer.from('\n\r \t');

const isContinuation = (byte: number): boolean => (byte & 0xc0) === 0x80;

/** The writer that suits an index's input. `isChosen` says which of its files are printed, if not all. */
export function createWriter(
  store: Store,
  options: WriterOptions,
  isChosen?: readonly boolean[],
): SequenceWriter {
  const printed = store.manifest.sources.filter((_, source) => isChosen?.[source] ?? true);
  const isJson = printed.map(({ field }) => field !== undefined);
  if (!isJson.includes(false)) return new JsonWriter(store, options);
  if (isJson.includes(true)) {
    options.onWarning?.('only some inputs were JSON Lines, so their other fields are left out');
  }
  return new SequenceWriter(store, options);
}

class JsonWriter extends SequenceWriter {
  /** The terminator of the record whose rest is still to be written, as the extras count. */
  private openEnd?: number;
  /** Whether the last of the input's own bytes, blanks aside, was a line end. */
  private endsLine = true;

  constructor(store: Store, options: WriterOptions) {
    super(store, { ...options, asInput: true }, false);
  }

  override *open(_: () => ByteRange, origin: Origin): OutputChunks {
    yield* this.endRecord();
    // A file's last line need not have a line end.
    if (!this.endsLine) this.output[this.length++] = LINE_FEED;
    this.extras!.seek(this.enter(origin));
    yield* this.addEntry(Extra.Before, origin.start - this.shift);
    this.openEnd = origin.end - this.shift;
  }

  override *copy(start: number, end: number, how: Copying = 'plain'): OutputChunks {
    if (how === 'reversed') return yield* this.escape(start, end, how, false);
    const [extras, { shift, text, table }] = [this.extras!, this];
    extras.seekSymbols(start - shift);
    for (let stop: number; start < end; start = stop) {
      const entryStart = extras.length > 0 ? extras.position + shift : Infinity;
      if (entryStart > start) {
        yield* this.escape(start, (stop = Math.min(entryStart, end)), how, false);
        continue;
      }
      const entryEnd = extras.end + shift;
      stop = Math.min(entryEnd, end);
      const symbol = text.bytes[text.at(start, 1)];
      const isKept =
        stop - start === extras.length && (how === 'plain' || table[symbol] === symbol);
      if (extras.kind === Extra.Spelling && isKept) yield* this.addExtra();
      else yield* this.escape(start, stop, how, extras.kind === Extra.Escaped);
      if (stop === entryEnd) extras.next();
    }
  }

  /** The rest of the object is written by the next call that can yield. */
  override close(): void {}

  override *finish(): OutputChunks {
    yield* this.endRecord();
    yield* this.flush();
  }

  protected override addRange(range: ByteRange): void {
    super.addRange(range);
    let last = range.end - 1;
    while (last >= range.start && (range.bytes[last] === SPACE || range.bytes[last] === TAB))
      last--;
    if (last < range.start) return;
    this.endsLine = range.bytes[last] === LINE_FEED || range.bytes[last] === CARRIAGE_RETURN;
  }

  private *endRecord(): OutputChunks {
    if (this.openEnd === undefined) return;
    this.extras!.seekSymbols(this.openEnd);
    yield* this.addEntry(Extra.After, this.openEnd);
    this.openEnd = undefined;
  }

  private *addEntry(kind: Extra, position: number): OutputChunks {
    const extras = this.extras!;
    if (!extras.isAt(kind, position)) throw extras.damaged('an object of JSON is missing');
    yield* this.addExtra();
    extras.next();
  }

  private *escape(start: number, end: number, how: Copying, inAscii: boolean): OutputChunks {
    const { text, kernel, output, stage } = this;
    const isReversed = how === 'reversed';
    for (let done = 0, count: number; done < end - start; done += count) {
      if (this.length >= PIECE_BYTES) yield* this.flush();
      count = Math.min(JSON_PIECE_BYTES, end - start - done);
      const at = text.at(isReversed ? end - done - count : start + done, count + 1);
      if (inAscii && count === JSON_PIECE_BYTES && done + count < end - start) {
        while (count > JSON_PIECE_BYTES - 3 && isContinuation(text.bytes[at + count])) count--;
      }
      let source = text.bytes.byteOffset + at;
      if (how !== 'plain') {
        const [first, step] = isReversed ? [source + count - 1, -1] : [source, 1];
        source = stage.byteOffset;
        kernel.putSymbols(first, count, step, this.table.byteOffset, source, count, count);
      }
      const target = output.byteOffset + this.length;
      this.length += kernel.putJson(source, count, inAscii, target) - target;
    }
  }
}
