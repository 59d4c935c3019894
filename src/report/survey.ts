/** Gathers every figure of the report, in one pass over the rows. */
import { EgsaError } from '../../core/errors.js';
import type { FinderOptions, Tuning } from '../finders/intervals/options.js';
import { runFinder, type Context, type Steps } from '../finders/intervals/driver.js';
import type { GesaIndex } from '../search/open-index.js';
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
  index: GesaIndex,
  options: FinderOptions & { top: number },
  tuning: Tuning = {},
): Promise<Survey> {
  let result: Survey | undefined;
  const steps = runFinder(index, options, tuning, (context) => gather(context, options.top));
  for await (const survey of steps) result = survey;
  return result!;
}

function* gather(context: Context, top: number): Steps<Survey> {
  const { store, rows } = context;
  const { manifest } = store;
  const lengths = yield* measureLengths(store);
  const whyNoRepeats = explainNoRepeats(context);
  const tally = new RowTally(store);
  // The tally follows the finder block by block, and so finds the rows in the system's cache.
  const pass = whyNoRepeats ? rows.feed() : longestRepeats(context, top);
  let step = pass.next();
  for (; !step.done; step = pass.next()) {
    tally.advanceTo(rows.scanned);
    yield;
  }
  const wildcards = [...manifest.symbolCounts.keys()].filter(
    (byte) => manifest.symbolCounts[byte] > 0 && context.wildcards.matchable[byte] !== byte,
  );
  yield {
    manifest,
    lengths,
    ...tally.finish(),
    repeats: step.value ?? [],
    whyNoRepeats,
    wildcards,
  };
}

function explainNoRepeats({ sequences }: Context): string | undefined {
  try {
    sequences.requireSymmetry();
    return undefined;
  } catch (error) {
    if (!(error instanceof EgsaError)) throw error;
    return 'the input has both T and U, so its strands are not mirror images';
  }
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
