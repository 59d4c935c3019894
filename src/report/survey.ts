/** Gathers every figure of the report, in one pass over the rows. */
import { map, type Paced } from '../../core/paced.js';
import { runFinder, type Context } from '../scan/context.js';
import type { FinderOptions, Tuning } from '../scan/options.js';
import type { IndexReader } from '../store/index-reader.js';
import type { Manifest } from '../store/manifest.js';
import { totalOf } from './histogram.js';
import { measureLengths, type Lengths } from './lengths.js';
import { longestRepeats, type LocatedRepeat } from './repeats.js';
import { RowTally, type RowFigures } from './row-tally.js';

export interface Survey extends RowFigures {
  manifest: Manifest;
  lengths: Lengths;
  repeats: LocatedRepeat[];
  /** Why no repeats were sought, if none were. */
  whyNoRepeats?: string;
  /** The bytes of the collection that match nothing in a repeat. */
  wildcards: number[];
}

export async function surveyIndex(
  index: Pick<IndexReader, 'folder'>,
  options: FinderOptions & { top: number },
  tuning: Tuning = {},
): Promise<Survey> {
  let result: Survey | undefined;
  const steps = runFinder(index, options, gather, tuning);
  for await (const survey of steps) result = survey;
  return result!;
}

function* gather(context: Context, { top }: { top: number }): Paced<Survey> {
  const { store, rows } = context;
  const { manifest } = store;
  const lengths = yield* measureLengths(context);
  const tally = new RowTally(context);
  let repeats: LocatedRepeat[] = [];
  let whyNoRepeats: string | undefined;
  if (context.isSymmetric) {
    repeats = yield* longestRepeats(context, top);
  } else {
    whyNoRepeats = 'the input has both T and U, so its strands are not mirror images';
    yield* map(rows.pass(), () => undefined);
  }
  const wildcards = [...manifest.symbolCounts.keys()].filter(
    (byte) => manifest.symbolCounts[byte] > 0 && context.wildcards.matchable[byte] !== byte,
  );
  yield {
    manifest,
    lengths,
    ...tally.finish(),
    repeats,
    whyNoRepeats,
    wildcards,
  };
}

/** Counts of the strings of k symbols that lie within a sequence, over all strands. */
export interface Kmers {
  k: number;
  /** The positions at which one starts. */
  positions: number;
  /** The positions whose k-mer starts nowhere else. */
  unique: number;
  distinct: number;
}

/**
 * Exact if k starts a bin. Terminators never match, so a row that shares k symbols with another has
 * k symbols left in its sequence: no row's own distance to the end is needed.
 */
export function kmersAt({ manifest, lengths, lcps, repeated }: Survey, k: number): Kmers {
  const perStrand = totalOf(lengths.symbols, k) - (k - 1) * totalOf(lengths.sequences, k);
  const positions = perStrand * (manifest.bothStrands ? 2 : 1);
  return {
    k,
    positions,
    unique: positions - totalOf(repeated, k),
    distinct: positions - totalOf(lcps, k),
  };
}
