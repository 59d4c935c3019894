/** What a search for matches accepts, and the rules that follow from that and the index. */
import { checkWhole } from '../../core/checks.js';
import { EgsaError } from '../../core/errors.js';
import type { Control } from '../../core/progress.js';
import type { Resources } from '../../core/runtime/budget.js';
import type { InputOptions } from '../input/sources/options.js';
import { checkChoice, type FinderOptions } from '../scan/options.js';
import { countSymbols, guessAlphabet, type AlphabetKind } from '../store/alphabet.js';
import type { Manifest } from '../store/manifest.js';

export const DEFAULT_MIN_LENGTH = 20;

/** How the queries are read. Their case and strands follow from the index. */
type QueryOptions = Omit<InputOptions, 'keepCase' | 'bothStrands' | 'checkNames'>;

export interface MatchOptions
  extends QueryOptions, Resources, Control, Pick<FinderOptions, 'alphabet' | 'tmpDir'> {
  /** Queries are also the paths in this file, one a line. */
  filesFrom?: string;
  /** Default: 20. */
  minLength?: number;
  /** Default: `both` on DNA and RNA, whatever the index holds. */
  strand?: 'both' | 'forward';
  /** Leaves out a match whose string occurs more often than this, on the strands that are searched. */
  maxOccurrences?: number;
}

export interface CoverageOptions extends MatchOptions {
  /** A genome is an input file of the index. By default it is a sequence. */
  byFile?: boolean;
}

/** Thresholds that tests lower, so that a tiny input reaches every path. */
export interface MatchTuning {
  batchSymbols?: number;
  windowSymbols?: number;
  farSymbols?: number;
  /** The symbols past a seed's k-mer that are at hand. */
  lookahead?: number;
  seedLength?: number;
  /** The fewest seeds that a run must spare the table. */
  leastSpared?: number;
  /** Results or sets in a buffer. */
  bufferRecords?: number;
  runRecords?: number;
  pageShift?: number;
  pageSlots?: number;
  /** The fewest symbols of queries whose coverage is found from k-mers. */
  leastPresenceSymbols?: number;
  tableKmers?: number;
  /** The mean length from which an index's reverse sequences are skipped one by one. */
  leastSkippedSymbols?: number;
  /** Tasks are made as for so many threads, wherever they run. */
  shareCount?: number;
  workerCount?: number;
}

export interface Rules {
  minLength: number;
  alphabet: AlphabetKind;
  isBothStrands: boolean;
  /** `Infinity` if there is no limit. */
  maxOccurrences: number;
  byFile: boolean;
  /** The queries are upper-cased. */
  foldsCase: boolean;
}

export function resolveRules(manifest: Manifest, options: CoverageOptions): Rules {
  const { minLength = DEFAULT_MIN_LENGTH, maxOccurrences, strand, byFile = false } = options;
  checkWhole('--min-length', minLength, 1);
  if (maxOccurrences !== undefined) checkWhole('--max-occurrences', maxOccurrences, 1);
  if (strand !== undefined) checkChoice('--strand', strand, ['both', 'forward']);
  if (options.alphabet !== undefined) {
    checkChoice('--alphabet', options.alphabet, ['dna', 'protein']);
  }
  const alphabet = options.alphabet ?? guessAlphabet(manifest).kind;
  if (strand === 'both' && alphabet !== 'dna') {
    throw new EgsaError('usage', `--strand both is for DNA and RNA, and the index is ${alphabet}`);
  }
  const hasLowerCase = countSymbols(manifest.symbolCounts, /[a-z]/) > 0;
  return {
    minLength,
    alphabet,
    isBothStrands: alphabet === 'dna' && strand !== 'forward',
    maxOccurrences: maxOccurrences ?? Infinity,
    byFile,
    foldsCase: !hasLowerCase && (manifest.caseFolded || alphabet !== 'text'),
  };
}
