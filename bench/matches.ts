/** The matches that egsa, GenomeTools and Vmatch print, in one form that can be compared. */
import { quote } from './harness/measure.js';

/** A sequence's name by its number in the input. */
export type NameOf = (sequence: number) => string;

function fieldsOf(output: string, separator: string | RegExp): string[][] {
  const lines = output.split('\n').filter((line) => line !== '' && !line.startsWith('#'));
  return lines.map((line) => line.trim().split(separator));
}

function match(length: string | number, one: string, other: string, strand: string): string {
  return [length, ...[one, other].sort(), strand].join(' ');
}

/** Of `egsa repeats --kind pairs`. */
export function ownPairs(table: string): string[] {
  const pairs = fieldsOf(table, '\t').map(([length, name1, start1, name2, start2, strand]) =>
    match(length, `${name1}:${start1}`, `${name2}:${start2}`, strand),
  );
  return pairs.sort();
}

/** Every two occurrences of each repeat of `egsa repeats --bed`, which is how Vmatch lists them. */
export function pairsOfOccurrences(bed: string): string[] {
  const pairs: string[] = [];
  let earlier: string[][] = [];
  for (const occurrence of fieldsOf(bed, '\t')) {
    const [name, start, end, repeat] = occurrence;
    if (earlier[0]?.[3] !== repeat) earlier = [];
    for (const [otherName, otherStart] of earlier) {
      const length = Number(end) - Number(start);
      pairs.push(match(length, `${name}:${start}`, `${otherName}:${otherStart}`, '+'));
    }
    earlier.push(occurrence);
  }
  return pairs.sort();
}

/** Of `gt repfind` or `vmatch`, whose first seven columns are alike. `P` is the other strand. */
export function peerPairs(output: string, nameOf: NameOf): string[] {
  const place = (sequence: string, start: string): string => `${nameOf(Number(sequence))}:${start}`;
  const pairs = fieldsOf(output, /\s+/).map(
    ([length, sequence1, start1, direction, , sequence2, start2]) =>
      match(
        length,
        place(sequence1, start1),
        place(sequence2, start2),
        direction === 'P' ? '-' : '+',
      ),
  );
  return pairs.sort();
}

export function suffixeratorCommand(path: string, alphabet: string): string {
  return `gt suffixerator -db ${quote(path)} -indexname gt -${alphabet} -suf -lcp -tis -ssp`;
}

export function mkvtreeCommand(path: string, alphabet: string): string {
  return `mkvtree -db ${quote(path)} -indexname vm -${alphabet} -pl -suf -lcp -tis -bwt -ois -bck -sti1`;
}
