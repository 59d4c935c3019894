/** A repeated string, as `findRepeats` and `findCommon` report it. */
import { checkWhole } from '../../../core/checks.js';
import { Field, type Finding } from '../../scan/intervals.js';
import type { Codec } from '../../scan/longest.js';
import { storeOf, type IndexReader } from '../../store/index-reader.js';
import type { Occurrence, Sequences } from '../../store/sequences.js';
import type { Store } from '../../store/store.js';

/** Its symbols are `index.text(sequence, start, start + length)`. */
export interface Repeat {
  length: number;
  /** Its occurrences, on both strands if the index has both. */
  count: number;
  /** The input sequences that it occurs in. */
  sequences: number;
  /** Its first occurrence, which is always on the forward strand. */
  sequence: number;
  start: number;
  /** Its occurrences are the `count` rows from this one. */
  firstRow: number;
}

const FIELDS = ['length', 'count', 'sequences', 'sequence', 'start', 'firstRow'] as const;

export const REPEAT_CODEC: Codec<Repeat> = {
  pack: (repeat) => FIELDS.map((name) => repeat[name]),
  unpack([length, count, sequences, sequence, start, firstRow]) {
    return { length, count, sequences, sequence, start, firstRow };
  },
};

/** Of a repeat and its mirror image, only the one that occurs first is reported. */
export function repeatOf(finding: Finding, sequences: Sequences): Repeat | undefined {
  const length = finding[Field.Lcp];
  const sequence = finding[Field.Sequence];
  const start = finding[Field.Offset];
  if (sequences.onForwardStrand(sequence, start, length).strand === '-') return undefined;
  if (sequences.strands === 2 && finding[Field.MirrorSequence] === sequence + 1) {
    const mirror = sequences.onForwardStrand(sequence + 1, finding[Field.MirrorOffset], length);
    if (mirror.start < start) return undefined;
  }
  const firstRow = finding[Field.FirstRow];
  const count = finding[Field.EndRow] - firstRow;
  return { length, count, sequences: finding[Field.Colors], sequence, start, firstRow };
}

/** Every occurrence of a repeat, in the order of the rows. Each is read from disk when asked for. */
export function* occurrencesOf(index: IndexReader, repeat: Repeat): Generator<Occurrence, void> {
  const store = storeOf(index);
  for (let row = repeat.firstRow; row < repeat.firstRow + repeat.count; row++) {
    store.checkOpen();
    checkWhole('the row', row, 0, store.rows.count - 1);
    yield occurrenceAt(store, row, repeat.length);
  }
}

/** Where the first `length` symbols of a row's suffix lie. */
export function occurrenceAt({ rows, sequences }: Store, row: number, length: number): Occurrence {
  const suffix = rows.get(row);
  const { sequence, start, strand } = sequences.onForwardStrand(
    suffix.sequence,
    suffix.offset,
    length,
  );
  return { sequence, start, end: start + length, strand };
}
