/** A repeated string, as `findRepeats` and `findCommon` report it. */
import type { GesaIndex } from '../../search/open-index.js';
import type { Occurrence } from '../../search/searcher.js';
import { Field } from '../intervals/kernels/constants.js';
import type { Finding } from '../intervals/scan.js';
import type { Sequences } from '../intervals/sequences.js';
import type { Codec } from './top.js';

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
export function* occurrencesOf(index: GesaIndex, repeat: Repeat): Generator<Occurrence, void> {
  for (let row = repeat.firstRow; row < repeat.firstRow + repeat.count; row++) {
    const { sequence, offset } = index.row(row);
    if (index.info.bothStrands && sequence % 2 === 1) {
      const start = index.sequenceLength(sequence) - offset - repeat.length;
      yield { sequence: sequence - 1, start, end: start + repeat.length, strand: '-' };
    } else {
      yield { sequence, start: offset, end: offset + repeat.length, strand: '+' };
    }
  }
}
