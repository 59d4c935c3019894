import { checkWhole } from '../../../core/checks.js';
import { EgsaError } from '../../../core/errors.js';
import type { AlphabetKind } from '../../store/alphabet.js';

export type InputFormat = 'fasta' | 'fastq' | 'text';

export interface SequenceRecord {
  id?: string;
  seq: string | Uint8Array;
}

/**
 * Paths of files, folders or indexes (`-` is standard input); the sequences themselves; or a stream of
 * the bytes of one file, in any format and compression that a file may have.
 */
export type Input =
  | string
  | readonly string[]
  | Iterable<SequenceRecord>
  | AsyncIterable<SequenceRecord>
  | AsyncIterable<Uint8Array>;

/** What a build understood of its input. Reverse complements and terminators are not counted. */
export interface InputSummary {
  /** Those that had sequences. */
  files: number;
  sequences: number;
  symbols: number;
  alphabetKind: AlphabetKind;
  bothStrands: boolean;
}

export interface InputOptions {
  /** Default: from the content. */
  format?: InputFormat;
  /** FASTA, FASTQ and records are upper-cased unless this is set; text never is. */
  keepCase?: boolean;
  /** Sequence i becomes 2i, and its reverse complement 2i+1. */
  bothStrands?: boolean;
  /** Reads only the first sequences. */
  maxSequences?: number;
  /** Reads a folder's subfolders too, in name order. */
  recursive?: boolean;
  /** Reads only those files of a folder that match a glob: by name, or by path if it has a `/`. */
  include?: string | readonly string[];
  /** Names become `FILE#NAME`. */
  qualifyNames?: boolean;
  /** `false` skips the search for sequences that share a name, and its warning. */
  checkNames?: boolean;
  /** Called once the input has been read, before the long work. */
  onInput?: (summary: InputSummary) => void;
}

/** Fails on options that make no sense. */
export function checkInputOptions({ format, maxSequences, include }: InputOptions): void {
  if ([include ?? []].flat().some((glob) => typeof glob !== 'string' || glob === '')) {
    throw new EgsaError('usage', "--include needs a glob, such as '*.fna.gz'");
  }
  if (format !== undefined && !['fasta', 'fastq', 'text'].includes(format)) {
    throw new EgsaError('usage', `--format must be fasta, fastq or text, not "${format}"`);
  }
  if (maxSequences !== undefined) checkWhole('--max-sequences', maxSequences, 1);
}
