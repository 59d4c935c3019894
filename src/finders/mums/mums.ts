/**
 * Maximal unique matches (MUMs) of any number of genomes: the left-maximal LCP intervals that have a row
 * from each genome, or from enough of them, and two from none. It takes one pass over the rows.
 */
import { checkWhole } from '../../../core/checks.js';
import { EgsaError } from '../../../core/errors.js';
import { countOf } from '../../../core/figures.js';
import { map, type Paced } from '../../../core/paced.js';
import { runFinder, type Context } from '../../scan/context.js';
import { Genomes } from '../../scan/genomes.js';
import { Field, IntervalScan, Target } from '../../scan/intervals.js';
import type { FinderOptions } from '../../scan/options.js';
import type { IndexReader } from '../../store/index-reader.js';
import type { Occurrence } from '../../store/sequences.js';
import { Match } from './match.js';

export const DEFAULT_MIN_LENGTH = 20;

export interface MumOptions extends FinderOptions {
  /** Default: 20. */
  minLength?: number;
  /** Makes each input file a genome. By default each sequence is one. */
  byFile?: boolean;
  /** The least number of genomes that have a match: 2 or more. Default: all. */
  minSequences?: number;
}

export interface MumOccurrence extends Occurrence {
  /** The number of the input sequence, or with `byFile` of the file. */
  genome: number;
}

export interface Mum {
  length: number;
  /** One for each genome that has it, in input order. The first is on the forward strand. */
  occurrences: MumOccurrence[];
}

/** A search that has been checked and not yet begun. */
export interface MumSearch {
  genomes: Genomes;
  /** Each is valid until the next. */
  matches: Paced<Match>;
}

/** The strings that occur exactly once in every genome, and cannot be extended in all of them. */
export function findMums(index: IndexReader, options: MumOptions = {}): AsyncGenerator<Mum, void> {
  return runFinder(index, options, mumObjects);
}

export function mumObjects(context: Context, options: MumOptions): Paced<Mum> {
  return map(searchMums(context, options).matches, (match) => ({
    length: match.length,
    occurrences: Array.from({ length: match.count }, (_, at) => ({
      genome: match.genome(at),
      ...match.occurrence(at),
    })),
  }));
}

export function searchMums(context: Context, options: MumOptions): MumSearch {
  const genomes = new Genomes(context.store, options.byFile ?? false);
  const { minLength = DEFAULT_MIN_LENGTH, minSequences: minCount = genomes.count } = options;
  checkWhole('minLength', minLength, 1);
  checkGenomes(context, genomes, minCount);
  context.requireSymmetry();
  const scan = new IntervalScan(context, {
    target: Target.Unique,
    colors: genomes.areFiles ? 'files' : 'sequences',
    minLength,
    minCount,
    maxCount: genomes.count,
  });
  const match = new Match(context, genomes);

  function* matches(): Paced<Match> {
    const advice = options.minSequences === undefined && adviseFiles(context, genomes);
    if (advice) context.warn(`a match must be in all ${genomes.describe()}. ${advice}`);
    // Of a match and its mirror image, the one that the first genome has on its forward strand.
    const findings = scan.findings((found) =>
      context.sequences.isReverse(found[Field.Sequence]) ? undefined : found,
    );
    for (const finding of findings) {
      if (finding) yield* match.load(finding);
      yield finding && match;
    }
  }
  return { genomes, matches: matches() };
}

function checkGenomes({ store, sequences }: Context, genomes: Genomes, minCount: number): void {
  const has = `${store.folder} has ${genomes.describe()}`;
  if (genomes.count < 2) {
    const advice =
      sequences.inputCount > 1
        ? 'Drop --by-file to compare its sequences, or build it from a file for each genome.'
        : 'Build one index of all the genomes to compare.';
    throw new EgsaError('usage', `unique matches need two genomes or more, and ${has}\n${advice}`);
  }
  checkWhole('minSequences', minCount, 2);
  if (minCount > genomes.count) {
    throw new EgsaError('usage', `--min-sequences is ${minCount}, but ${has}`);
  }
}

/** What to tell someone who seems to have forgotten `--by-file`. */
export function adviseFiles({ store }: Context, genomes: Genomes): string | undefined {
  const fileCount = store.manifest.sources.length;
  if (fileCount < 2 || fileCount === genomes.count) return undefined;
  return `Add --by-file if the genomes are its ${countOf(fileCount, 'file')}.`;
}
