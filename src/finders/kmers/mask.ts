/** The regions that repeated strings cover, and the sequences with those regions marked or left out. */
import { checkWhole } from '../../../core/checks.js';
import { EgsaError } from '../../../core/errors.js';
import type { Paced } from '../../../core/paced.js';
import { asCopies } from '../../print/chunks.js';
import { printable } from '../../print/escape.js';
import { LastColumn } from '../../print/kernels/constants.js';
import { maskedSequences } from '../../print/masked-sequences.js';
import type { LayoutOptions } from '../../print/sequence-writer.js';
import { runFinder, type Context } from '../../scan/context.js';
import { checkChoice, type FinderOptions } from '../../scan/options.js';
import { countSymbols } from '../../store/alphabet.js';
import { findJsonAsText } from '../../store/extras/json-lines.js';
import type { IndexReader } from '../../store/index-reader.js';
import { globsOf, matchSources } from '../../store/source-globs.js';
import { KmerRuns } from '../../text-order/kmer-runs.js';
import { ByFiles } from './mask-files.js';
import { Occurrences } from './occurrences.js';

export type MaskFormat = 'bed' | 'soft' | 'hard' | 'drop';

export interface MaskOptions extends FinderOptions {
  /** The length of the strings that cover. */
  minLength: number;
  /** How often such a string must occur. Default: 2. */
  minCount?: number;
  /** Each string's first occurrence in the collection does not cover. */
  keepFirst?: boolean;
  /** A string covers only if it also occurs in another input file. */
  acrossFiles?: boolean;
  /** Gives only the regions, or sequences, of the input files whose names match a glob. */
  only?: string | readonly string[];
}

export interface MaskOutputOptions extends MaskOptions, LayoutOptions {
  /** BED3, or the sequences with the regions in lower case, as N or X, or left out. Default: `bed`. */
  outputFormat?: MaskFormat;
}

export interface MaskedRegion {
  /** As the index numbers them. With both strands it is always the forward one, which is even. */
  sequence: number;
  start: number;
  end: number;
}

/** The covered regions in input order. Regions that touch are one. */
export function findMasked(
  index: IndexReader,
  options: MaskOptions,
): AsyncGenerator<MaskedRegion, void> {
  return runFinder(index, options, maskedRegions);
}

/** What `egsa mask` prints, in chunks. */
export function mask(index: IndexReader, options: MaskOutputOptions): AsyncGenerator<Buffer, void> {
  return runFinder(index, options, (context) => asCopies(maskText(context, options)));
}

export function maskedRegions(context: Context, options: MaskOptions): Paced<MaskedRegion> {
  return regionsOf(context, options).results((sequence, start, end) => ({ sequence, start, end }));
}

/** Each chunk is valid until the next is asked for. It returns the regions, which have been counted. */
export function* maskText(context: Context, options: MaskOutputOptions): Paced<Buffer, KmerRuns> {
  const { outputFormat = 'bed', lineWidth } = options;
  checkChoice('outputFormat', outputFormat, ['bed', 'soft', 'hard', 'drop']);
  if (outputFormat === 'bed' && lineWidth) {
    throw new EgsaError(
      'usage',
      '--line-width wraps FASTA; give --output-format soft, hard or drop',
    );
  }
  if (outputFormat === 'bed' && options.asInput) {
    throw new EgsaError(
      'usage',
      '--as-input is for sequences; give --output-format soft, hard or drop',
    );
  }
  const regions = regionsOf(context, options);
  if (outputFormat === 'bed') {
    yield* regions.lines(LastColumn.None);
  } else {
    const table = tableFor(context, outputFormat);
    const isChosen = chosenFiles(context, options);
    yield* maskedSequences(context.store, regions.lists(), { ...options, table, isChosen });
  }
  return regions;
}

/** For each input file, whether `only` chooses it. Undefined without that option. */
export function chosenFiles({ store }: Context, { only }: MaskOptions): boolean[] | undefined {
  const globs = globsOf(only, '--only');
  return globs.length > 0 ? matchSources(store.manifest, globs, '--only') : undefined;
}

function regionsOf(context: Context, options: MaskOptions): KmerRuns {
  const { minLength, minCount = 2, keepFirst, acrossFiles } = options;
  checkWhole('minLength', minLength, 1);
  checkWhole('minCount', minCount, 1);
  const { store } = context;
  if (acrossFiles && store.manifest.sources.length < 2) {
    throw new EgsaError(
      'usage',
      `--across-files compares input files, and ${store.folder} has 1 file\n` +
        'Build one index of them all.',
    );
  }
  const isChosen = chosenFiles(context, options);
  const json = findJsonAsText(store);
  if (json) {
    context.warn(
      `${printable(json.name)} is JSON that was indexed as plain text, so masks cut through its keys ` +
        'and quotes; build it with --format jsonl',
    );
  }
  const covering = new Occurrences(context, { k: minLength, minCount, keepFirst });
  const isNarrowed = acrossFiles || isChosen;
  const values = isNarrowed ? new ByFiles(context, covering, { acrossFiles, isChosen }) : covering;
  return new KmerRuns(context, values, 'cover');
}

/** What each byte of a region becomes, if it stays. */
function tableFor(context: Context, format: MaskFormat): Uint8Array | undefined {
  if (format === 'drop') return undefined;
  if (format === 'hard')
    return Buffer.alloc(256, context.wildcards.alphabet === 'protein' ? 'X' : 'N');
  if (countSymbols(context.store.manifest.symbolCounts, /[a-z]/) > 0) {
    context.warn(
      'the sequences have lower case already, which stays and will look masked; ' +
        'use another --output-format to tell the two apart',
    );
  }
  const isCapital = (byte: number): boolean => /[A-Z]/.test(String.fromCharCode(byte));
  return Uint8Array.from({ length: 256 }, (_, byte) => (isCapital(byte) ? byte | 0x20 : byte));
}
