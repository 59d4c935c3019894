/** A build's options, checked before any work is done. */
import { checkWhole } from '../../core/checks.js';
import { EgsaError } from '../../core/errors.js';
import { parseSize } from '../../core/sizes.js';
import { DEFAULT_SORTER, checkSorterName, type SorterName } from '../../phase1/sorters/index.js';
import type { MergeThresholds } from '../../phase2/workspace/setup.js';
import { checkInputOptions, storedFormat } from '../input/sources/options.js';
import type { Manifest } from '../store/manifest.js';
import { MAX_PARTITION_SIZE, MAX_PREFIX_LENGTH, PHRASE_LENGTHS } from './constants.js';
import type { BuildOptions } from './options.js';
import type { Scheme } from './cuts.js';
import { checkWidths, describeWidths } from './widths.js';

/** What tests override, so that tiny inputs take the paths of huge ones. Not public. */
export interface Tuning {
  sliceCount?: number;
  scheme?: Scheme;
  runsPerTask?: number;
  /** The rounds that are shared out, and the tasks of each of their steps. */
  roundCount?: number;
  roundTasks?: number;
  /** False sends all ties through rounds. That is the default where `roundCount` is given. */
  triesSuffixes?: boolean;
  /** Runs the tasks on the calling thread (true), or on workers however small the job (false). */
  inProcess?: boolean;
  /** Starts so many workers, each set up as one of the threads that were planned. */
  workerCount?: number;
  /** However soon the job is done. */
  keepsCheckpoints?: boolean;
  thresholds?: Partial<MergeThresholds>;
  phrases?: PhraseTuning;
}

interface PhraseTuning {
  windowLength?: number;
  salt?: number;
  /** The bits of a phrase's hash, with each seed in turn. */
  hashBits?: number[];
  /** The symbols that a thread cuts at a time, and the checksum blocks in a part of the dictionary. */
  stretchLength?: number;
  partBlocks?: number;
  rowsPerTask?: number;
  /** Of a compact index's seams and places. With it, the index is compact even where that is larger. */
  spacing?: number;
  mergeSlots?: number;
  /** Scales the forecasts' counts, to make them wrong. */
  forecastScale?: number;
}

/** How the rows are made. None of it changes them. */
export interface Method {
  sorter: SorterName;
  /** Absent: as long as a key holds. 0 without prefix assembly. */
  prefixLength?: number;
  lcpComparison: boolean;
  induction: boolean;
}

export interface Settings {
  /** The options that decide the files. */
  content: Manifest['options'];
  widths: BuildOptions['widths'];
  partitionSize?: number;
  method: Method;
  /** The phrase length that was asked for, or false for no phrases. Absent: the build chooses. */
  phrases?: number | false;
}

function checkPhrases({
  phrases,
  phraseLength,
  compact,
}: Omit<BuildOptions, 'output'>): Settings['phrases'] {
  if (compact && phrases === false) {
    throw new EgsaError(
      'usage',
      'a compact index is made of phrases: give --compact or --no-phrases, not both',
    );
  }
  if (phraseLength === undefined) return phrases === false ? false : undefined;
  if (phrases === false) {
    throw new EgsaError('usage', 'give either --phrase-length or --no-phrases, not both');
  }
  checkWhole('--phrase-length', phraseLength, PHRASE_LENGTHS.least, PHRASE_LENGTHS.most);
  return phraseLength;
}

function checkPartitionSize(size: BuildOptions['partitionSize']): number | undefined {
  if (size === undefined) return undefined;
  const symbolCount = parseSize(size, '--partition-size');
  if (symbolCount < 1) throw new EgsaError('usage', '--partition-size must be at least 1');
  return Math.min(symbolCount, MAX_PARTITION_SIZE);
}

function checkPrefixLength(length: number | undefined): void {
  if (length === undefined) return;
  if (Number.isInteger(length) && length >= 0 && length <= MAX_PREFIX_LENGTH) return;
  throw new EgsaError(
    'usage',
    `--prefix-length must be from 0 to ${MAX_PREFIX_LENGTH}, not ${length}`,
  );
}

export function resolveSettings(options: Omit<BuildOptions, 'output'>): Settings {
  checkInputOptions(options);
  checkWidths(options.widths);
  checkPrefixLength(options.prefixLength);
  return {
    content: {
      ...storedFormat(options),
      keepCase: options.keepCase ?? false,
      bothStrands: options.bothStrands ?? false,
      maxSequences: options.maxSequences ?? null,
      widths: describeWidths(options.widths),
      ...(options.compact && { compact: true }),
    },
    widths: options.widths,
    partitionSize: checkPartitionSize(options.partitionSize),
    phrases: checkPhrases(options),
    method: {
      sorter: checkSorterName(options.sorter ?? DEFAULT_SORTER, '--sorter'),
      prefixLength: options.prefixAssembly === false ? 0 : options.prefixLength,
      lcpComparison: options.lcpComparison ?? true,
      induction: options.induction ?? true,
    },
  };
}
