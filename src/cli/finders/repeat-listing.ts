/** Prints repeats and pairs. Each function returns their number. */
import type { Paced } from '../../../core/paced.js';
import { KIB } from '../../../core/sizes.js';
import type { Pair } from '../../finders/repeats/pairs.js';
import { occurrenceAt, type Repeat } from '../../finders/repeats/repeat.js';
import { STRANDS } from '../../print/bed.js';
import { Table } from '../../print/table.js';
import type { Context } from '../../scan/context.js';
import type { Store } from '../../store/store.js';
import type { ListingFlags } from './options.js';
import { listAsBed } from './run.js';

const PIECE_SYMBOLS = 64 * KIB;

export function listPairs({ sequences }: Context, pairs: Paced<Pair>): Paced<Buffer, number> {
  const table = new Table(['length', 'name1', 'start1', 'name2', 'start2', 'strand']);
  return table.list(pairs, ({ length, sequence1, start1, sequence2, start2, strand }) => {
    table.integer(length).text(sequences.name(sequence1)).integer(start1);
    return table.text(sequences.name(sequence2)).integer(start2).symbol(STRANDS[strand]).endRow();
  });
}

export function listRepeats(
  context: Context,
  repeats: Paced<Repeat>,
  flags: ListingFlags,
): Paced<Buffer, number> {
  const { store } = context;
  if (flags.outputFormat === 'bed') {
    return listAsBed(context, repeats, 'repeat', ({ firstRow, length }, at) =>
      occurrenceAt(store, firstRow + at, length),
    );
  }
  const table = new RepeatTable(store, flags);
  return table.list(repeats, (repeat) => table.add(repeat));
}

class RepeatTable extends Table {
  private readonly piece = new Uint8Array(PIECE_SYMBOLS);
  /** `piece` holds the first `heldSymbols` of the suffix in `heldRow`. */
  private heldSymbols = 0;
  private heldRow = -1;

  constructor(
    private readonly store: Store,
    private readonly flags: ListingFlags,
  ) {
    super(['length', 'count', 'sequences', 'name', 'start', 'text']);
  }

  add(repeat: Repeat): boolean | Iterator<void> {
    this.integer(repeat.length).integer(repeat.count).integer(repeat.sequences);
    this.text(this.store.sequences.name(repeat.sequence)).integer(repeat.start);
    const end = Math.min(repeat.length, this.flags.maxText);
    return end > PIECE_SYMBOLS ? this.addLongText(repeat, end) : this.addLastPiece(repeat, 0, end);
  }

  private *addLongText(repeat: Repeat, end: number): Generator<void, void> {
    let from = 0;
    while (end - from > PIECE_SYMBOLS) {
      this.load(repeat, from, PIECE_SYMBOLS);
      const symbolCount = beforeLastCharacter(this.piece);
      from += symbolCount;
      this.addPiece(symbolCount).continueField();
      yield;
    }
    if (this.addLastPiece(repeat, from, end)) yield;
  }

  private addLastPiece(repeat: Repeat, from: number, end: number): boolean {
    this.load(repeat, from, end - from);
    return this.addPiece(end - from).endRow();
  }

  /** A repeat often follows a longer one that starts with it, and then needs no read. */
  private load(repeat: Repeat, from: number, count: number): void {
    const { text, sequences } = this.store;
    const { sequence, start, firstRow } = repeat;
    const hasHeldRow = this.heldRow >= firstRow && this.heldRow < firstRow + repeat.count;
    if (from === 0 && hasHeldRow && count <= this.heldSymbols) return;
    text.read(sequences.start(sequence) + start + from, count, this.piece);
    this.heldRow = firstRow;
    this.heldSymbols = from === 0 ? count : 0;
  }

  private addPiece(count: number): this {
    const { piece } = this;
    return this.flags.utf8 ? this.utf8(piece.subarray(0, count)) : this.symbols(piece, count);
  }
}

/** Where the last character of UTF-8 starts, if it may be cut: a lead byte among the last three. */
function beforeLastCharacter(piece: Uint8Array): number {
  const lead = piece.subarray(-3).findLastIndex((byte) => byte >= 0xc0);
  return lead < 0 ? piece.length : piece.length - 3 + lead;
}
