/** Writes stretches of an index's text as FASTA, or as lines if that is what the input was. */
import { checkWhole } from '../../core/checks.js';
import { EgsaError } from '../../core/errors.js';
import { Arena, createRegion, loadKernel, type Kernel } from '../../core/runtime/kernel.js';
import type { Control } from '../../core/progress.js';
import { KIB } from '../../core/sizes.js';
import { ExtraCursor } from '../store/extras/cursor.js';
import { Extra } from '../store/kernels/constants.js';
import type { Manifest } from '../store/manifest.js';
import type { Store } from '../store/store.js';
import type { Window } from '../store/records/window.js';
import { copyRange, type ByteRange } from '../store/sequence-cursor.js';
import { takeBuffer } from './chunks.js';
import { printable } from './escape.js';

export const PIECE_BYTES = 64 * KIB;
/** Nearly a chunk, then a piece with a line feed for each symbol, then a record's own few bytes. */
const OUTPUT_BYTES = 3 * PIECE_BYTES + 64;
const TABLE_BYTES = 256;

const [LINE_FEED, CARRIAGE_RETURN, HEADER_MARK] = Buffer.from('\n\r>');
const NO_NAME: ByteRange = { bytes: Buffer.alloc(0), start: 0, end: 0 };

export interface LayoutOptions {
  /** Wraps FASTA at so many symbols. Default: 0, a sequence on one line. */
  lineWidth?: number;
  /** With each header's description, and the input's own lower case. JSON Lines is always as its input. */
  asInput?: boolean;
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

/** The forward sequence that a record is of: the positions of its first symbol and of its terminator. */
export interface Origin {
  start: number;
  end: number;
  /** The record is only a part of it, so its description would not fit. */
  isRegion?: boolean;
  /** False if its name is only its number. */
  isNamed?: boolean;
}

export class SequenceWriter {
  readonly isFasta: boolean;
  /** Set if the output is as the input was. Records in any order need its `survey` first. */
  readonly extras?: ExtraCursor;
  protected readonly kernel: Kernel<'symbols'>;
  protected readonly text: Window;
  protected readonly table: Uint8Array;
  /** For a piece that is changed on its way from the text to the output. */
  protected readonly stage: Uint8Array;
  protected readonly output: Buffer;
  protected length = 0;
  /** The open record's positions in the text, less those in the extras. */
  protected shift = 0;
  private readonly strands: number;
  private readonly width: number;
  private column = 0;

  constructor(store: Store, options: WriterOptions, isFasta = suitsFasta(store, options)) {
    const { lineWidth = 0, table = [], leastReadBytes } = options;
    checkWhole('--line-width', lineWidth, 0);
    this.isFasta = isFasta;
    this.strands = store.sequences.strands;
    if (options.asInput) this.extras = openExtras(store, options);
    if (lineWidth > 0 && !this.isFasta) {
      throw new EgsaError(
        'usage',
        `--line-width wraps FASTA, and ${store.folder} is printed as a line for each sequence`,
      );
    }
    this.width = lineWidth || Infinity;
    const arena = new Arena(createRegion(2 * PIECE_BYTES + TABLE_BYTES + OUTPUT_BYTES));
    this.kernel = loadKernel('symbols', arena.region.memory);
    this.text = store.text.window(arena.take(PIECE_BYTES), leastReadBytes);
    this.table = arena.take(TABLE_BYTES);
    this.table.set(table);
    this.stage = arena.take(PIECE_BYTES);
    this.output = takeBuffer(arena, OUTPUT_BYTES);
  }

  /** Starts a record. Only FASTA has a use for its name. */
  *open(nameOf: () => ByteRange, origin?: Origin): OutputChunks {
    const { extras } = this;
    const position = extras && origin ? this.enter(origin) : undefined;
    this.column = 0;
    if (this.length >= PIECE_BYTES) yield* this.flush();
    if (!this.isFasta) return;
    this.output[this.length++] = HEADER_MARK;
    const name = extras && origin?.isNamed === false ? NO_NAME : nameOf();
    if (name.end - name.start < PIECE_BYTES) {
      this.length = copyRange(name, this.output, this.length);
    } else {
      yield* this.flush();
      yield name.bytes.subarray(name.start, name.end);
    }
    if (extras && position !== undefined && !origin?.isRegion) {
      extras.seek(position);
      if (extras.isAt(Extra.Description, position)) {
        yield* this.addExtra();
        extras.next();
      }
    }
    this.output[this.length++] = LINE_FEED;
  }

  /** Adds the symbols between two positions of the text. */
  *copy(start: number, end: number, how: Copying = 'plain'): OutputChunks {
    const { text, output, width, extras, stage } = this;
    const isReversed = how === 'reversed';
    for (let done = 0; done < end - start; done += PIECE_BYTES) {
      if (this.length >= PIECE_BYTES) yield* this.flush();
      const count = Math.min(PIECE_BYTES, end - start - done);
      const first = isReversed ? end - done - count : start + done;
      const at = text.at(first, count);
      if (extras) {
        text.bytes.copy(stage, 0, at, at + count);
        extras.restoreCase(stage.subarray(0, count), first - this.shift);
      }
      const outputEnd = this.kernel.putSymbols(
        (extras ? stage.byteOffset : text.bytes.byteOffset + at) + (isReversed ? count - 1 : 0),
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

  /** Follows the last record. */
  *finish(): OutputChunks {
    yield* this.flush();
  }

  /** Returns the position of a sequence's start in the extras. */
  protected enter({ start }: Origin): number {
    this.shift = start - start / this.strands;
    return start - this.shift;
  }

  /** Adds the bytes of the entry that the extras stand at. */
  protected *addExtra(): OutputChunks {
    while (this.extras!.hasBytes) {
      this.addRange(this.extras!.takeBytes());
      if (this.length >= PIECE_BYTES) yield* this.flush();
    }
  }

  protected addRange(range: ByteRange): void {
    this.length = copyRange(range, this.output, this.length);
  }
}

/** Warns of what an older index cannot give back. */
function openExtras(store: Store, { onWarning }: WriterOptions): ExtraCursor {
  const { sources, files, options } = store.manifest;
  const source = sources.find(
    ({ format, lacksExtras }) => format !== 'text' && (lacksExtras ?? !files.extras),
  );
  if (source) {
    const lost = options.keepCase && !files.extras ? 'descriptions' : 'descriptions and lower case';
    onWarning?.(
      `--as-input lacks the ${lost} of ${printable(source.name)}, which an earlier egsa indexed; ` +
        'build it again from the files, with --force',
    );
  }
  return new ExtraCursor(store);
}

/** For a closing summary: what sequences that were printed without `asInput` lack. */
export function describeLoss({ sources, files }: Manifest, { asInput }: LayoutOptions): string {
  const isLoss = !asInput && files.extras?.bytes && sources.some(({ format }) => format !== 'text');
  return isLoss ? ", without the input's descriptions or lower case (--as-input keeps them)" : '';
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
