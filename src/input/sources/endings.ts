/** What the endings of a file's name say. Its format is never taken from them. */

const COMPRESSION_ENDING = /(?<=.)\.(gz|bgz|bgzf|bz2|xz|zst|zstd)$/i;
const SEQUENCE_ENDING = /(?<=.)\.(fa|fas|fasta|fna|faa|ffn|frn|fsa|mfa|mpfa|afa|fq|fastq)$/i;
const OTHER_ENDING = /(?<=.)\.(txt|seq|pep|aln|json|jsonl|ndjson)$/i;
/** Plain `.json` is more often one object that describes a data set, and its parts are compressed. */
const JSON_LINES_ENDING = /(?<=.)\.(jsonl|ndjson)$/i;

/** Whether a file's name says FASTA or FASTQ. */
export function hasSequenceEnding(path: string): boolean {
  return SEQUENCE_ENDING.test(path.replace(COMPRESSION_ENDING, ''));
}

export function hasJsonLinesEnding(path: string): boolean {
  const unpacked = path.replace(COMPRESSION_ENDING, '');
  return JSON_LINES_ENDING.test(unpacked) || (unpacked !== path && /\.json$/i.test(unpacked));
}

export function hasCompressionEnding(path: string): boolean {
  return COMPRESSION_ENDING.test(path);
}

export function withoutEndings(path: string): string {
  const unpacked = path.replace(COMPRESSION_ENDING, '');
  return unpacked.replace(hasSequenceEnding(path) ? SEQUENCE_ENDING : OTHER_ENDING, '');
}
