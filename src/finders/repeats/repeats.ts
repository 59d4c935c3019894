/** Maximal repeats, supermaximal repeats and maximal pairs, from one pass over the LCP intervals. */
import { checkWhole } from '../../../core/checks.js';
import { EgsaError } from '../../../core/errors.js';
import type { Paced } from '../../../core/paced.js';
import { runFinder, type Context } from '../../scan/context.js';
import { Genomes } from '../../scan/genomes.js';
import { IntervalScan, Target, type Filter } from '../../scan/intervals.js';
import { longest } from '../../scan/longest.js';
import { checkChoice, type FinderOptions } from '../../scan/options.js';
import type { IndexReader } from '../../store/index-reader.js';
import { CrossFileLister } from './across-files.js';
import { PAIR_CODEC, PairLister, type Pair } from './pairs.js';
import { REPEAT_CODEC, repeatOf, type Repeat } from './repeat.js';

interface FilterOptions extends FinderOptions {
  minLength: number;
  /** The least and the most occurrences of the repeated string. */
  minCount?: number;
  maxCount?: number;
  /** The least number of input sequences that the repeated string occurs in. */
  minSequences?: number;
  /** Only this many: the longest, longest first. */
  top?: number;
}

export interface PairOptions extends FilterOptions {
  /** Only the pairs whose occurrences are in two input files. */
  acrossFiles?: boolean;
}

export interface RepeatOptions extends FilterOptions {
  /** Default: `maximal`. */
  kind?: 'maximal' | 'supermaximal';
}

/** The repeats that lose an occurrence when extended; if supermaximal, all but one. */
export function findRepeats(
  index: IndexReader,
  options: RepeatOptions,
): AsyncGenerator<Repeat, void> {
  return runFinder(index, options, maximalRepeats);
}

/** Every two occurrences of a string that cannot be extended together, to the left or the right. */
export function findPairs(index: IndexReader, options: PairOptions): AsyncGenerator<Pair, void> {
  return runFinder(index, options, maximalPairs);
}

export function maximalRepeats(context: Context, options: RepeatOptions): Paced<Repeat> {
  const { kind = 'maximal', top } = options;
  checkChoice('kind', kind, ['maximal', 'supermaximal']);
  const needsChildren = kind === 'supermaximal';
  const target = kind === 'maximal' ? Target.Maximal : Target.Supermaximal;
  const scan = startScan(context, options, { target, colors: 'sequences', needsChildren });
  const pass = (): Paced<Repeat> => scan.findings((found) => repeatOf(found, context.sequences));
  return top === undefined ? pass() : longest(context, scan, top, REPEAT_CODEC, pass);
}

export function maximalPairs(context: Context, options: PairOptions): Paced<Pair> {
  const { minSequences = 1, acrossFiles, top } = options;
  const files = acrossFiles ? requireFiles(context) : undefined;
  const filter: Filter = { target: Target.Maximal, needsChildren: true };
  // What is in two files is in two sequences.
  if (files && minSequences <= 2) [filter.colors, filter.minColors] = ['files', 2];
  else if (minSequences > 1) filter.colors = 'sequences';
  const scan = startScan(context, options, filter);
  const lister = files ? new CrossFileLister(context, scan, files) : new PairLister(context, scan);
  const pass = (): Paced<Pair> => lister.pairs();
  return top === undefined ? pass() : longest(context, scan, top, PAIR_CODEC, pass);
}

function requireFiles(context: Context): Genomes {
  const files = new Genomes(context.store, true);
  if (files.count > 1) return files;
  throw new EgsaError(
    'usage',
    `--across-files needs two input files or more, and ${context.store.folder} has ${files.describe()}\n` +
      'Build it from a file for each genome.',
  );
}

function startScan(context: Context, options: FilterOptions, filter: Filter): IntervalScan {
  const { minLength, minCount = 2, maxCount, minSequences = 1, top = 1 } = options;
  checkWhole('minLength', minLength, 1);
  checkWhole('minCount', minCount, 1);
  checkWhole('maxCount', maxCount ?? 2, 2);
  checkWhole('minSequences', minSequences, 1);
  checkWhole('top', top, 1);
  if (maxCount !== undefined && maxCount < minCount) {
    throw new EgsaError('usage', `--max-count ${maxCount} is less than --min-count ${minCount}`);
  }
  context.requireSymmetry();
  return new IntervalScan(context, {
    minLength,
    minCount,
    maxCount,
    minColors: minSequences,
    ...filter,
  });
}
