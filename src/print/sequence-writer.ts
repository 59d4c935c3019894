/** Writes stretches of an index's text as FASTA, or as lines if that is what the input was. */
import { checkWhole } from '../../core/checks.js';
import { EgsaError } from '../../core/errors.js';
import { Arena, createRegion, loadKernel, type Kernel } from '../../core/runtime/kernel.js';
import type { Control } from '../../core/progress.js';
import { KIB } from '../../core/sizes.js';
import type { Store } from '../store/store.js';
import type { Window } from '../store/window.js';
import { copyRange, type ByteRange } from '../store/sequence-cursor.js';
import { takeBuffer } from './chunks.js';

const PIECE_BYTES = 64 * KIB;
/** Nearly a chunk, then a piece with a line feed for each symbol, then a record's own few bytes. */
const OUTPUT_BYTES = 3 * PIECE_BYTES + 64;
const TABLE_BYTES = 256;

const [LINE_FEED, CARRIAGE_RETURN, HEADER_MARK] = Buffer.from('\n\r>');

export interface LayoutOptions {
  /** Wraps FASTA at so many symbols. Default: 0, a sequence on one line. */
  lineWidth?: number;
}

export interface WriterOptions extends LayoutOptions, Pick<Control, 'onWarning'> {
  /** What each byte becomes where it is changed. */
  table?: Uint8Array;
  /** The least that is read of the text. Default: a piece, which suits reading in order. */
  leastReadBytes?: number;
}

/** Each chunk is valid until the next is asked for. */
export type OutputChunks = Generator<Buffer, void>;

/** `changed` goes through the writer's table, and `reversed` does so from its end. */
export type Copying = 'plain' | 'changed' | 'reversed';

export class SequenceWriter {
  readonly isFasta: boolean;
  private readonly kernel: Kernel<'symbols'>;
  private readonly text: Window;
  private readonly table: Uint8Array;
  private readonly output: Buffer;
  private readonly width: number;
  private length = 0;
  private column = 0;

  constructor(store: Store, options: WriterOptions) {
    const { lineWidth = 0, table = [], leastReadBytes } = options;
    checkWhole('--line-width', lineWidth, 0);
    this.isFasta = suitsFasta(store, options);
    if (lineWidth > 0 && !this.isFasta) {
      throw new EgsaError(
        'usage',
        `--line-width wraps FASTA, and ${store.folder} is printed as a line for each sequence`,
      );
    }
    this.width = lineWidth || Infinity;
    const arena = new Arena(createRegion(PIECE_BYTES + TABLE_BYTES + OUTPUT_BYTES));
    this.kernel = loadKernel('symbols', arena.region.memory);
    this.text = store.text.window(arena.take(PIECE_BYTES), leastReadBytes);
    this.table = arena.take(TABLE_BYTES);
    this.table.set(table);
    this.output = takeBuffer(arena, OUTPUT_BYTES);
  }

  /** Starts a record. Only FASTA has a use for its name. */
  *open(nameOf: () => ByteRange): OutputChunks {
    this.column = 0;
    if (this.length >= PIECE_BYTES) yield* this.flush();
    if (!this.isFasta) return;
    this.output[this.length++] = HEADER_MARK;
    const name = nameOf();
    if (name.end - name.start < PIECE_BYTES) {
      this.length = copyRange(name, this.output, this.length);
    } else {
      yield* this.flush();
      yield name.bytes.subarray(name.start, name.end);
    }
    this.output[this.length++] = LINE_FEED;
  }

  /** Adds the symbols between two positions of the text. */
  *copy(start: number, end: number, how: Copying = 'plain'): OutputChunks {
    const { text, output, width } = this;
    const isReversed = how === 'reversed';
    for (let done = 0; done < end - start; done += PIECE_BYTES) {
      if (this.length >= PIECE_BYTES) yield* this.flush();
      const count = Math.min(PIECE_BYTES, end - start - done);
      const at = text.at(isReversed ? end - done - count : start + done, count);
      const outputEnd = this.kernel.putSymbols(
        text.bytes.byteOffset + at + (isReversed ? count - 1 : 0),
        count,
        isReversed ? -1 : 1,
        how === 'plain' ? 0 : this.table.byteOffset,
        output.byteOffset + this.length,
        Math.min(width - this.column, count),
        Math.min(width, count),
      );
      this.length = outputEnd - output.byteOffset;
      this.column = ((this.column + count - 1) % width) + 1;
    }
  }

  /** Ends a record. */
  close(): void {
    this.output[this.length++] = LINE_FEED;
  }

  *flush(): OutputChunks {
    if (this.length > 0) yield this.output.subarray(0, this.length);
    this.length = 0;
  }
}

/** Chooses between FASTA and lines, and refuses sequences that neither can hold. */
function suitsFasta({ manifest, folder }: Store, { onWarning }: WriterOptions): boolean {
  const { symbolCounts, sources } = manifest;
  if (symbolCounts[LINE_FEED] + symbolCounts[CARRIAGE_RETURN] > 0) {
    throw new EgsaError(
      'limit',
      `the sequences of ${folder} hold line ends, so they cannot be printed as FASTA or lines\n` +
        "Read them with the library's index.text().",
    );
  }
  if (sources.every(({ format }) => format === 'text')) return false;
  if (symbolCounts[HEADER_MARK] === 0) return true;
  onWarning?.(
    'FASTA cannot hold the symbol >, so the sequences are printed as lines, without names',
  );
  return false;
}

/** For the library, whose callers may keep what they get. */
export async function* copiesOf(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer, void> {
  for await (const chunk of chunks) yield Buffer.from(chunk);
}
