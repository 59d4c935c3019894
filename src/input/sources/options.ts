import { checkWhole } from '../../../core/checks.js';
import { EgsaError } from '../../../core/errors.js';
import type { AlphabetKind } from '../../store/alphabet.js';
import type { Manifest } from '../../store/manifest.js';

export type InputFormat = 'fasta' | 'fastq' | 'text' | 'jsonl';

/** The longest name of a field of JSON Lines. */
export const MAX_FIELD_BYTES = 1024;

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

/** Options whose input is known. */
export type WithInput<Options> = Options & { input: Input };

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
  /** Default: from the content, which is never taken for `jsonl`. */
  format?: InputFormat;
  /** Of JSON Lines: the string of each line's object that is its sequence. It implies `jsonl`. Default: `text`. */
  field?: string;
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
  /** Names become `FILE#NAME`. That of a line is its number within its file. */
  qualifyNames?: boolean;
  /** `false` skips the search for sequences that share a name, and its warning. */
  checkNames?: boolean;
  /** Called once the input has been read, before the long work. */
  onInput?: (summary: InputSummary) => void;
}

/** The field that is to be read, if the input is JSON Lines. */
export function fieldOf({ format, field }: InputOptions): string | undefined {
  return format === 'jsonl' ? (field ?? 'text') : field;
}

/** A manifest has JSON Lines as text with a field, which every release can open. */
export function storedFormat(options: InputOptions): Pick<Manifest['options'], 'format' | 'field'> {
  const { format = null } = options;
  const field = fieldOf(options);
  return format === 'jsonl' || field !== undefined ? { format: 'text', field } : { format };
}

/** Fails on options that make no sense. */
export function checkInputOptions({ format, field, maxSequences, include }: InputOptions): void {
  if ([include ?? []].flat().some((glob) => typeof glob !== 'string' || glob === '')) {
    throw new EgsaError('usage', "--include needs a glob, such as '*.fna.gz'");
  }
  if (format !== undefined && !['fasta', 'fastq', 'text', 'jsonl'].includes(format)) {
    throw new EgsaError('usage', `--format must be fasta, fastq, text or jsonl, not "${format}"`);
  }
  if (field !== undefined && (format ?? 'jsonl') !== 'jsonl') {
    throw new EgsaError('usage', `--field is for --format jsonl, not ${format}`);
  }
  if (
    field !== undefined &&
    !(typeof field === 'string' && Buffer.byteLength(field) <= MAX_FIELD_BYTES)
  ) {
    throw new EgsaError('usage', `--field takes a name of at most ${MAX_FIELD_BYTES} bytes`);
  }
  if (maxSequences !== undefined) checkWhole('--max-sequences', maxSequences, 1);
}
