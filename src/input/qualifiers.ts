/** The FILE of `--qualify-names`: the shortest end of each path that tells it from the others. */
import { sep } from 'node:path';
import { STANDARD_INPUT } from './sources.js';

const COMPRESSION_ENDING = /(?<=.)\.(gz|bgz|bgzf|bz2|xz|zst|zstd)$/i;
const SEQUENCE_ENDING = /(?<=.)\.(fa|fas|fasta|fna|faa|ffn|frn|fsa|mfa|mpfa|afa|fq|fastq)$/i;
const OTHER_ENDING = /(?<=.)\.(txt|seq|pep|aln)$/i;

/** Whether a file's name says FASTA or FASTQ. */
export function hasSequenceEnding(path: string): boolean {
  return SEQUENCE_ENDING.test(path.replace(COMPRESSION_ENDING, ''));
}

function withoutEndings(path: string): string {
  const unpacked = path.replace(COMPRESSION_ENDING, '');
  return unpacked.replace(hasSequenceEnding(path) ? SEQUENCE_ENDING : OTHER_ENDING, '');
}

/** For each of some strings, whether another equals it. */
function findShared(values: string[]): boolean[] {
  const counts = new Map<string, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return values.map((value) => counts.get(value)! > 1);
}

/** By absolute path. Files that differ only in their endings keep them. White space becomes `_`. */
export function chooseQualifiers(paths: readonly string[]): Map<string, string> {
  const distinct = [...new Set(paths)];
  const stems = distinct.map((path) => (path === STANDARD_INPUT ? 'stdin' : withoutEndings(path)));
  const parts = findShared(stems).map((isShared, at) =>
    (isShared ? distinct : stems)[at].replace(/\s/g, '_').split(sep).filter(Boolean),
  );
  const depths = parts.map(() => 1);
  for (;;) {
    const qualifiers = parts.map((names, at) => names.slice(-depths[at]).join('/'));
    const growing = findShared(qualifiers).flatMap((isShared, at) =>
      isShared && depths[at] < parts[at].length ? [at] : [],
    );
    if (growing.length === 0) return new Map(distinct.map((path, at) => [path, qualifiers[at]]));
    for (const at of growing) depths[at]++;
  }
}
