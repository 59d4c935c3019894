/** Chooses among an index's input files by their names. */
import { createRequire } from 'node:module';
import { basename, normalize } from 'node:path';
import { EgsaError } from '../../core/errors.js';
import type { Collection } from './manifest.js';

/** An error names at most so many files. */
const MAX_LISTED = 20;

/** The globs of an option that may be repeated. Fails on one that is empty or no string. */
export function globsOf(given: string | readonly string[] | undefined, option: string): string[] {
  const globs = [given ?? []].flat();
  if (globs.every((glob) => typeof glob === 'string' && glob !== '')) return globs;
  throw new EgsaError('usage', `${option} needs a glob, such as '*.fna.gz'`);
}

/** Whether a path matches a glob. A glob without a `/` is matched with the file's name. */
export function globMatcher(glob: string): (path: string) => boolean {
  const picomatch = createRequire(import.meta.url)('picomatch') as typeof import('picomatch');
  const matches = picomatch(glob, { dot: true, windows: process.platform === 'win32' });
  return (path) => matches(glob.includes('/') ? path : basename(path));
}

/**
 * For each of the `sources`, whether one of the globs matches it: by the name that the build was
 * given, or by its absolute path. A name also matches itself, whatever it holds. A glob that matches no
 * file is an error that lists them; `option` is what the user gave it with.
 */
export function matchSources(
  { sources, sourcePaths }: Pick<Collection, 'sources' | 'sourcePaths'>,
  given: string | readonly string[],
  option: string,
): boolean[] {
  const isChosen = sources.map(() => false);
  for (const glob of globsOf(given, option)) {
    const matches = globMatcher(glob);
    const isMatch = (path: string): boolean =>
      path === normalize(glob) || basename(path) === glob || matches(path);
    const found = sources.map(({ name }, at) =>
      [normalize(name), sourcePaths?.[at] ?? name].some(isMatch),
    );
    if (!found.includes(true)) {
      const names = sources.slice(0, MAX_LISTED).map(({ name }) => JSON.stringify(name));
      const more = sources.length > MAX_LISTED ? ', and more that egsa info lists' : '';
      throw new EgsaError(
        'usage',
        `${option} ${JSON.stringify(glob)} matches no input file of the index\n` +
          `Its files are ${names.join(', ')}${more}.`,
      );
    }
    found.forEach((isFound, at) => (isChosen[at] ||= isFound));
  }
  return isChosen;
}
