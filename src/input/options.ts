import { checkWhole } from '../../core/checks.js';
import { EgsaError } from '../../core/errors.js';

export type InputFormat = 'fasta' | 'fastq' | 'text';

export interface SequenceRecord {
  id?: string;
  seq: string | Uint8Array;
}

/** Paths of files or folders (`-` is standard input), or the sequences themselves. */
export type Input =
  string | readonly string[] | Iterable<SequenceRecord> | AsyncIterable<SequenceRecord>;

export interface InputOptions {
  /** Default: from the content. */
  format?: InputFormat;
  /** FASTA, FASTQ and records are upper-cased unless this is set; text never is. */
  keepCase?: boolean;
  /** Sequence i becomes 2i, and its reverse complement 2i+1. */
  bothStrands?: boolean;
  /** Reads only the first sequences. */
  maxSequences?: number;
}

/** Fails on options that make no sense. */
export function checkInputOptions({ format, maxSequences }: InputOptions): void {
  if (format !== undefined && !['fasta', 'fastq', 'text'].includes(format)) {
    throw new EgsaError('usage', `--format must be fasta, fastq or text, not "${format}"`);
  }
  if (maxSequences !== undefined) checkWhole('--max-sequences', maxSequences, 1);
}
