/** How often the k-mer at each position occurs: GenMap's frequency and mappability, with no mismatches. */
import { checkWhole } from '../../../core/checks.js';
import { copiesOf } from '../../print/sequence-writer.js';
import type { GesaIndex } from '../../search/open-index.js';
import type { FinderOptions } from '../intervals/options.js';
import type { OrderTuning } from '../text-order/passes.js';
import { LastColumn } from './kernels/constants.js';
import { linesOf } from './lines.js';
import { resultsOf, withRuns, type RunCounts, type RunSearch } from './runs.js';

export interface MappabilityOptions extends FinderOptions {
  /** The length of the k-mers. */
  k: number;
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
  index: GesaIndex,
  options: MappabilityOptions,
): AsyncGenerator<MappabilityRun, void> {
  return findMappabilityTuned(index, options, {});
}

export async function* findMappabilityTuned(
  index: GesaIndex,
  options: MappabilityOptions,
  tuning: OrderTuning,
): AsyncGenerator<MappabilityRun, void> {
  yield* resultsOf({ ...searchFor(index, options), tuning }, (sequence, start, end, count) => ({
    sequence,
    start,
    end,
    count,
  }));
}

/** The same as the text of a bedGraph file, in chunks. */
export function mappabilityAsBedGraph(
  index: GesaIndex,
  options: BedGraphOptions,
): AsyncGenerator<Buffer, void> {
  return copiesOf(bedGraphChunks(index, options));
}

/** Each chunk is valid until the next is asked for. */
export async function* bedGraphChunks(
  index: GesaIndex,
  options: BedGraphOptions,
  counts?: RunCounts,
  tuning?: OrderTuning,
): AsyncGenerator<Buffer, void> {
  const lastColumn = options.counts ? LastColumn.Count : LastColumn.Reciprocal;
  const search = { ...searchFor(index, options), counts, tuning };
  yield* withRuns(search, (finder) => linesOf(finder, lastColumn, options.onWarning));
}

function searchFor(index: GesaIndex, options: MappabilityOptions): RunSearch {
  const { k, alphabet = index.info.alphabetKind, onWarning } = options;
  checkWhole('k', k, 1);
  if (alphabet === 'dna' && !index.info.bothStrands) {
    onWarning?.(
      'the index has one strand, so reverse complements are not counted, as with genmap map -nc; ' +
        'reads map to both, so for those build with --both-strands',
    );
  }
  return { index, options, question: { k } };
}
