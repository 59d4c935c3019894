/**
 * Suffix-prefix overlaps (Gusfield, Landau and Schieber, 1992; on a suffix array, Ohlebusch and Gog,
 * 2010). When the scan reaches the row of a whole read, the open intervals are the read's prefixes
 * that occur elsewhere. Terminators sort first, so each interval starts with the rows in which that
 * prefix is the end of a read. All overlaps into a read are thus found together, in time linear in
 * the rows and the overlaps.
 */
import type { Paced } from '../../../core/paced.js';
import type { Context } from '../../scan/context.js';
import { Field, type IntervalScan } from '../../scan/intervals.js';
import type { Strand } from '../../store/sequences.js';
import type { ContainedReads } from './contained.js';
import { Reducer } from './transitive.js';

/** The last `length` symbols of `from` are the first of `to`, each read on its strand. */
export interface Link {
  type: 'link';
  /** With both strands, the forward sequence. */
  from: number;
  fromStrand: Strand;
  to: number;
  toStrand: Strand;
  length: number;
}

/** One pass. With `contained`, those reads and the transitive overlaps are left out. */
export function* findLinks(
  context: Context,
  scan: IntervalScan,
  contained?: ContainedReads,
): Paced<Link> {
  const { rows, sequences } = context;
  const reducer = contained && new Reducer(context);
  for (const finding of scan.findings((finding) => finding)) {
    if (!finding) {
      yield;
      continue;
    }
    const to = rows.get(finding[Field.FirstRow]).sequence;
    if (contained?.has(to)) continue;
    reducer?.clear();
    for (let level = finding[Field.Height]; level > 0; level--) {
      const { firstRow, lcp: length } = scan.openInterval(level);
      for (let row = firstRow; ; row++) {
        if (context.tick()) yield;
        const { sequence: from, offset, lcp } = rows.get(row);
        if (row > firstRow && lcp < length) break;
        if (sequences.remaining(from, offset, length) > length) break;
        if (offset === 0 && sequences.inputOf(from) === sequences.inputOf(to)) continue;
        if (contained?.has(from) || reducer?.offer(from, offset, length) === false) continue;
        const link = linkOf(context, from, to, length);
        if (link) yield link;
      }
    }
  }
}

/** The mirror image leads from the other strand of `to`. The one from the lesser sequence is kept. */
function linkOf(
  { sequences }: Context,
  from: number,
  to: number,
  length: number,
): Link | undefined {
  const isFromReverse = sequences.isReverse(from);
  const isToReverse = sequences.isReverse(to);
  if (sequences.strands === 2 && from > (isToReverse ? to - 1 : to + 1)) return undefined;
  return {
    type: 'link',
    from: isFromReverse ? from - 1 : from,
    fromStrand: isFromReverse ? '-' : '+',
    to: isToReverse ? to - 1 : to,
    toStrand: isToReverse ? '-' : '+',
    length,
  };
}
