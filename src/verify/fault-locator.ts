/**
 * Finds the row to name in the error, once an index is known to be wrong. A wrong LF step shows that
 * one of several rows is wrong, not which, so each is compared with the text and the row above. That
 * takes random reads, and one wrong BWT symbol spoils every later step into two buckets, so the
 * number of reads is bounded.
 */
import type { Row } from '../store/row-codec.js';
import type { Store } from '../store/store.js';

/** About a second. */
const MAX_READS = 400_000;
const PIECE_BYTES = { first: 256, most: 1 << 16, perRead: 4096 };

/** Where a suffix lies in the text, without its terminator. */
interface Span {
  start: number;
  length: number;
}

export interface Fault {
  row: number;
  reason: string;
  /** False when only a contradiction between this row and another is known. */
  certain: boolean;
}

/** The fault to report of the two: a certain one, then the earlier. */
export function firstFault(one: Fault | undefined, other: Fault | undefined): Fault | undefined {
  if (!one || !other) return one ?? other;
  if (one.certain !== other.certain) return one.certain ? one : other;
  return other.row < one.row ? other : one;
}

export class FaultLocator {
  private readsLeft = MAX_READS;
  private readonly pieces = [
    Buffer.allocUnsafe(PIECE_BYTES.most),
    Buffer.allocUnsafe(PIECE_BYTES.most),
  ];

  constructor(
    private readonly store: Store,
    public fault?: Fault,
  ) {}

  get exhausted(): boolean {
    return this.readsLeft <= 0;
  }

  /** Records that `row` and `other` cannot both be right; they may be the same row. */
  contradiction(row: number, other = row): void {
    if (this.fault && this.exhausted) return;
    this.readsLeft--;
    const reason =
      row === other
        ? `row ${row} does not agree with the rest`
        : `row ${Math.min(row, other)} and row ${Math.max(row, other)} contradict each other`;
    this.fault ??= { row: Math.min(row, other), reason, certain: false };
    // A misplaced suffix may show only against the row below it.
    for (const suspect of new Set([row, other, row + 1, other + 1])) this.inspect(suspect);
  }

  /** Inspects rows from the top, until the reads run out or a certain fault is passed. */
  inspectFromTop(): void {
    for (let row = 0; this.couldComeFirst(row) && !this.exhausted; row++) this.inspect(row);
  }

  /** Inspects the BWT symbol alone, even if the reads have run out. */
  inspectBwt(row: number): void {
    const own = this.store.rows.get(row);
    this.fault = firstFault(this.fault, this.bwtFault(row, own, this.suffixOf(own)!));
  }

  private couldComeFirst(row: number): boolean {
    return row < this.store.manifest.rowCount && !(this.fault?.certain && row > this.fault.row);
  }

  private inspect(row: number): void {
    if (this.couldComeFirst(row)) this.fault = firstFault(this.fault, this.faultIn(row));
  }

  private faultIn(row: number): Fault | undefined {
    this.readsLeft -= 5;
    const own = this.store.rows.get(row);
    const suffix = this.suffixOf(own);
    if (!suffix) return wrong(row, `there is no offset ${own.offset} in sequence ${own.sequence}`);
    if (row < this.store.manifest.sequenceCount && (own.sequence !== row || suffix.length > 0)) {
      return wrong(row, `it should be the terminator of sequence ${row}`);
    }
    return this.bwtFault(row, own, suffix) ?? this.orderFault(row, own, suffix);
  }

  private bwtFault(row: number, own: Row, suffix: Span): Fault | undefined {
    const before = own.offset === 0 ? 0 : this.store.text.symbolAt(suffix.start - 1);
    if (own.bwt === before) return undefined;
    const place = `offset ${own.offset} of sequence ${own.sequence}`;
    return wrong(row, `its BWT byte is ${own.bwt}, but ${place} calls for ${before}`);
  }

  private orderFault(row: number, own: Row, suffix: Span): Fault | undefined {
    const above = row === 0 ? { lcp: 0, order: -1 } : this.compare(row - 1, suffix);
    if (!above) return this.faultIn(row - 1);
    if (above.order === 0) return wrong(row, `it repeats row ${row - 1}, unless that one is wrong`);
    if (above.order > 0) {
      // Either this suffix is far too small, or the one above came too early.
      const tooSmall = row > 1 && (this.compare(row - 2, suffix)?.order ?? -1) >= 0;
      return tooSmall
        ? wrong(row, `its suffix sorts before that of row ${row - 1}`)
        : wrong(row - 1, `its suffix sorts after that of row ${row}`);
    }
    if (own.lcp === above.lcp) return undefined;
    const cause = `its LCP is ${own.lcp}, but its suffix shares ${above.lcp} with the one above`;
    return wrong(row, cause);
  }

  private suffixOf({ sequence, offset }: Row): Span | undefined {
    const { sequences } = this.store;
    if (sequence >= sequences.count) return undefined;
    const [start, length] = [sequences.start(sequence), sequences.length(sequence)];
    return offset > length ? undefined : { start: start + offset, length: length - offset };
  }

  /** Compares the suffix of a row, if it names one, with another suffix. */
  private compare(row: number, other: Span): { lcp: number; order: number } | undefined {
    const suffix = this.suffixOf(this.store.rows.get(row));
    if (!suffix) return undefined;
    const shorter = Math.min(suffix.length, other.length);
    for (let lcp = 0; lcp < shorter;) {
      const count = Math.min(PIECE_BYTES.first + lcp, PIECE_BYTES.most, shorter - lcp);
      const [left, right] = this.pieces.map((piece) => piece.subarray(0, count));
      this.store.text.read(suffix.start + lcp, count, left);
      this.store.text.read(other.start + lcp, count, right);
      this.readsLeft -= 2 + count / PIECE_BYTES.perRead;
      const order = left.compare(right);
      if (order !== 0)
        return { lcp: lcp + left.findIndex((byte, at) => byte !== right[at]), order };
      lcp += count;
    }
    return { lcp: shorter, order: suffix.length - other.length || suffix.start - other.start };
  }
}

function wrong(row: number, cause: string): Fault {
  return { row, reason: `row ${row} is wrong: ${cause}`, certain: true };
}
