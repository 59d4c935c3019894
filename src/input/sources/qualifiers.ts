/** The FILE of `--qualify-names`: the shortest end of each path that tells it from the others. */
import { sep } from 'node:path';
import { withoutEndings } from './endings.js';
import { STANDARD_INPUT } from './listing.js';

function stemOf(path: string): string {
  return path === STANDARD_INPUT ? 'stdin' : withoutEndings(path);
}

function partsOf(path: string): string[] {
  return path.replace(/\s/g, '_').split(sep).filter(Boolean);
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
  const stems = distinct.map(stemOf);
  const parts = findShared(stems).map((isShared, at) => partsOf((isShared ? distinct : stems)[at]));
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

/** The bytes of `FILE#` in a qualified name of the file at `path`. FILE may itself hold a `#`. */
export function measureQualifier(name: Uint8Array, path: string): number {
  const prefixes = [stemOf(path), path]
    .map(partsOf)
    .flatMap((parts) => parts.map((_, at) => Buffer.from(`${parts.slice(at).join('/')}#`)));
  const found = prefixes.find((prefix) => prefix.equals(name.subarray(0, prefix.length)));
  return found?.length ?? name.indexOf('#'.charCodeAt(0)) + 1;
}
