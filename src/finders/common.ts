/**
 * The longest substrings that k sequences share (the k-common substring problem): the deepest LCP
 * intervals with k colors. It takes one pass, which skips all that is shorter than the best so far.
 */
import { checkWhole } from '../../core/checks.js';
import { EgsaError } from '../../core/errors.js';
import { flatMap, type Paced } from '../../core/paced.js';
import { runFinder, type Context } from '../scan/context.js';
import { IntervalScan, Target } from '../scan/intervals.js';
import { allLongest } from '../scan/longest.js';
import type { FinderOptions } from '../scan/options.js';
import type { IndexReader } from '../store/index-reader.js';
import { REPEAT_CODEC, repeatOf, type Repeat } from './repeats/repeat.js';

export interface CommonOptions extends FinderOptions {
  /** The least number of input sequences, or files, that share a result. Default: all. */
  minSequences?: number;
  /** Counts input files instead of sequences. */
  byFile?: boolean;
}

/** The longest substrings shared by at least `minSequences` sequences or files: all of that length. */
export function findCommon(
  index: IndexReader,
  options: CommonOptions = {},
): AsyncGenerator<Repeat, void> {
  return runFinder(index, options, commonSubstrings);
}

export function commonSubstrings(context: Context, options: CommonOptions): Paced<Repeat> {
  const colors = options.byFile ? 'files' : 'sequences';
  const available = options.byFile
    ? context.store.manifest.sources.length
    : context.sequences.inputCount;
  const { minSequences: minColors = available } = options;
  checkWhole('minSequences', minColors, 1);
  if (minColors > available) {
    const message = `--min-sequences is ${minColors}, but the number of ${colors} in ${context.store.folder} is ${available}`;
    throw new EgsaError('usage', message);
  }
  context.requireSymmetry();
  const scan = new IntervalScan(context, { target: Target.Maximal, colors, minColors });
  const passes = [scan.findings((finding) => repeatOf(finding, context.sequences))];
  if (minColors === 1) passes.unshift(uniqueStretches(context, scan));
  context.rows.expectPasses(passes.length);
  const results = allLongest(context, scan, REPEAT_CODEC, passes);
  return options.byFile ? withSequenceCounts(context, results) : results;
}

/** For k = 1: the stretches between wildcards that occur only once, and so have no interval. */
function uniqueStretches(
  { rows, sequences, wildcards }: Context,
  scan: IntervalScan,
): Paced<Repeat> {
  return scan.startRows((row) => {
    const { sequence, offset: start, lcp } = rows.get(row);
    if (sequences.isReverse(sequence)) return undefined;
    const toEnd = sequences.remaining(sequence, start);
    const length = Math.min(toEnd, wildcards.distance(sequence, start));
    if (length < scan.minLength || lcp >= length || rows.get(row + 1).lcp >= length)
      return undefined;
    return { length, count: 1, sequences: 1, sequence, start, firstRow: row };
  });
}

/** The scan has counted files. No two results share a row, so this reads each row once at most. */
function withSequenceCounts(context: Context, results: Paced<Repeat>): Paced<Repeat> {
  const { workspace, rows, sequences } = context;
  const maxRecords = sequences.inputCount;
  const lastOwners = workspace.array({ recordBytes: 8, maxRecords, isRandom: true });
  return flatMap(results, function* (repeat) {
    const { firstRow, count } = repeat;
    let sequenceCount = 0;
    for (let row = firstRow; row < firstRow + count; row++) {
      if (context.tick()) yield;
      const input = sequences.inputOf(rows.get(row).sequence);
      if (lastOwners.get(input) === firstRow) continue;
      lastOwners.set(input, 0, firstRow);
      sequenceCount++;
    }
    yield { ...repeat, sequences: sequenceCount };
  });
}
