/** How often the k-mer at each position occurs: GenMap's frequency and mappability, exactly or with mismatches. */
import { checkWhole } from '../../../core/checks.js';
import type { Paced } from '../../../core/paced.js';
import { asCopies } from '../../print/chunks.js';
import { LastColumn } from '../../print/kernels/constants.js';
import { runFinder, type Context } from '../../scan/context.js';
import { warnOfOneStrand } from '../../scan/kmer-warnings.js';
import type { FinderOptions } from '../../scan/options.js';
import type { IndexReader } from '../../store/index-reader.js';
import { KmerRuns } from '../../text-order/kmer-runs.js';
import { MAX_MISMATCHES } from './kernels/constants.js';
import { Neighbours } from './neighbours.js';
import { Occurrences } from './occurrences.js';

export interface MappabilityOptions extends FinderOptions {
  /** The length of the k-mers. */
  k: number;
  /** A k-mer also occurs where another differs from it in up to so many symbols: 0 to 2. Default: 0. */
  mismatches?: number;
  /** The most threads that search with mismatches. Default: the cores available. */
  threads?: number;
}

export interface BedGraphOptions extends MappabilityOptions {
  /** Gives the occurrences, instead of 1 over them. */
  counts?: boolean;
}

/** Consecutive positions whose k-mers occur equally often. */
export interface MappabilityRun {
  /** As the index numbers them. With both strands it is always the forward one, which is even. */
  sequence: number;
  start: number;
  end: number;
  /** The occurrences of each. The mappability is 1 over this. */
  count: number;
}

/** The positions where a k-mer without a wildcard starts, in input order. */
export function findMappability(
  index: IndexReader,
  options: MappabilityOptions,
): AsyncGenerator<MappabilityRun, void> {
  return runFinder(index, options, mappabilityRuns);
}

/** The same as the text of a bedGraph file, in chunks. */
export function mappabilityAsBedGraph(
  index: IndexReader,
  options: BedGraphOptions,
): AsyncGenerator<Buffer, void> {
  return runFinder(index, options, (context) => asCopies(bedGraphText(context, options)));
}

export function mappabilityRuns(
  context: Context,
  options: MappabilityOptions,
): Paced<MappabilityRun> {
  return runsOf(context, options).results((sequence, start, end, count) => ({
    sequence,
    start,
    end,
    count,
  }));
}

/** Each chunk is valid until the next is asked for. It returns the runs, which have been counted. */
export function* bedGraphText(context: Context, options: BedGraphOptions): Paced<Buffer, KmerRuns> {
  const runs = runsOf(context, options);
  yield* runs.lines(options.counts ? LastColumn.Count : LastColumn.Reciprocal);
  return runs;
}

function runsOf(context: Context, { k, mismatches = 0, threads }: MappabilityOptions): KmerRuns {
  checkWhole('k', k, 1);
  checkWhole('mismatches', mismatches, 0, MAX_MISMATCHES);
  warnOfOneStrand(
    context,
    'reverse complements are not counted, as with genmap map -nc; ' +
      'reads map to both, so for those build with --both-strands',
  );
  const counts =
    mismatches > 0
      ? new Neighbours(context, { k, mismatches, threads })
      : new Occurrences(context, { k });
  return new KmerRuns(context, counts, 'start');
}
