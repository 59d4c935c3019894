/** The table of `repeats` and `common`. It is filled within the finder's steps, with no promise for a row. */
import { KIB } from '../../../core/sizes.js';
import type { Context, Steps } from '../../finders/intervals/driver.js';
import type { Repeat } from '../../finders/repeats/repeat.js';
import type { GesaIndex } from '../../search/open-index.js';
import type { ListingFlags } from './options.js';
import { storeOf } from '../../store/index-reader.js';
import { TableWriter } from '../shared/output.js';

const PIECE_SYMBOLS = 64 * KIB;

export class RepeatTable {
  readonly writer = new TableWriter(['length', 'count', 'sequences', 'name', 'start', 'text']);
  rowCount = 0;
  private readonly names: ReturnType<typeof storeOf>['sequences'];
  private readonly piece = new Uint8Array(PIECE_SYMBOLS);
  /** `piece` holds the first `heldSymbols` of the suffix in `heldRow`. */
  private heldSymbols = 0;
  private heldRow = -1;

  constructor(
    index: GesaIndex,
    private readonly flags: ListingFlags,
  ) {
    this.names = storeOf(index).sequences;
  }

  /** Yields the writer whenever it is time to flush it. A pause follows, to let a signal through. */
  *fill(repeats: Steps<Repeat>, context: Context): Steps<TableWriter> {
    const { writer, names, flags } = this;
    for (const repeat of repeats) {
      if (!repeat) {
        yield;
        continue;
      }
      writer.integer(repeat.length).integer(repeat.count).integer(repeat.sequences);
      writer.text(names.name(repeat.sequence)).integer(repeat.start);
      const end = Math.min(repeat.length, flags.maxText);
      let from = 0;
      while (end - from > PIECE_SYMBOLS) {
        this.load(repeat, from, PIECE_SYMBOLS, context);
        const symbolCount = beforeLastCharacter(this.piece);
        from += symbolCount;
        yield* [this.addPiece(symbolCount).continueField(), undefined];
      }
      this.load(repeat, from, end - from, context);
      this.rowCount++;
      if (this.addPiece(end - from).endRow()) yield* [writer, undefined];
    }
  }

  /** A repeat often follows a longer one that starts with it, and then needs no read. */
  private load(repeat: Repeat, from: number, count: number, { store, sequences }: Context): void {
    const { sequence, start, firstRow } = repeat;
    const hasHeldRow = this.heldRow >= firstRow && this.heldRow < firstRow + repeat.count;
    if (from === 0 && hasHeldRow && count <= this.heldSymbols) return;
    store.file('text').read(this.piece, sequences.start(sequence) + start + from, 0, count);
    this.heldRow = firstRow;
    this.heldSymbols = from === 0 ? count : 0;
  }

  private addPiece(count: number): TableWriter {
    const { writer, piece } = this;
    return this.flags.utf8 ? writer.utf8(piece.subarray(0, count)) : writer.symbols(piece, count);
  }
}

/** Where the last character of UTF-8 starts, if it may be cut: a lead byte among the last three. */
function beforeLastCharacter(piece: Uint8Array): number {
  const lead = piece.subarray(-3).findLastIndex((byte) => byte >= 0xc0);
  return lead < 0 ? piece.length : piece.length - 3 + lead;
}
