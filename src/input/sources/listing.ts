/** From what the user named to the list of files to read. Only an index's manifest is opened here. */
import fs from 'node:fs';
import { basename, join, relative, resolve } from 'node:path';
import { EgsaError, ioError } from '../../../core/errors.js';
import { indexPaths } from '../../store/collection-files.js';
import { SCRATCH_NAME } from '../../store/manifest.js';
import { holdsIndex } from '../../store/read-manifest.js';
import { globMatcher } from '../../store/source-globs.js';
import { deferErrors, type Feed } from './feed.js';
import { findStoredInput, type StoredInput } from './stored-input.js';
import type { Input, InputOptions } from './options.js';

export const STANDARD_INPUT = '-';
export const RECORDS_NAME = '(records)';

/** Hidden files, and the indexes and checksums that lie beside sequence files. */
const NOT_SEQUENCES = /^\.|\.(fai|gzi|dict|md5|sha256)$/i;

export interface ListedInput {
  /** Absolute; or `-` for standard input, or `(records)` for an iterable. */
  path: string;
  /** The size of a regular file, compressed or not. */
  bytes: number | undefined;
  /** The size and modification time of a regular file. */
  stamp: string | null;
}

export interface InputFile extends ListedInput {
  /** The path as it was given. */
  name: string;
  /** The folder that was given, if the file was found in one. */
  folder?: string;
  /** Set for an index, whose `bytes` are those of its text and names. */
  index?: StoredInput;
  /** Set for a stream of a file's bytes. */
  feed?: Feed;
}

export interface Listing {
  files: InputFile[];
  /** What else the folders hold, and the kind of file that was `wanted` instead. */
  skipped: { name: string; folder: string; isFolder: boolean; wanted?: string }[];
}

interface ListOptions extends Pick<InputOptions, 'recursive' | 'include'> {
  /** Where the result goes. */
  output?: string;
}

/** A name for a one-line message. */
export function displayName(name: string): string {
  if (name === STANDARD_INPUT) return 'standard input';
  return /[^ -\uffff]/.test(name) ? JSON.stringify(name) : name;
}

export function unreadable(name: string, cause: unknown): EgsaError {
  return new EgsaError('input', ioError('read', displayName(name), cause).message, { cause });
}

export function inspect<T>(name: string, call: () => T): T {
  try {
    return call();
  } catch (error) {
    throw unreadable(name, error);
  }
}

/** The paths of an input, or undefined if it is records or a stream. */
export function pathsOf(input: Input): readonly string[] | undefined {
  if (typeof input === 'string') return [input];
  if (Array.isArray(input) && input.length > 0 && input.every((item) => typeof item === 'string')) {
    return input;
  }
  const iterable = Object(input) as object;
  // Streams older than Node 10, such as bionode-fasta's, have `pipe` and no iterator.
  if (Symbol.iterator in iterable || Symbol.asyncIterator in iterable || 'pipe' in iterable) return;
  throw new EgsaError(
    'usage',
    "the input must be paths, an iterable of {id, seq} records, or a stream of a file's bytes",
  );
}

function describeFile(name: string, stats: fs.Stats): InputFile {
  inspect(name, () => fs.accessSync(name, fs.constants.R_OK));
  const path = resolve(name);
  if (!stats.isFile()) return { name, path, bytes: undefined, stamp: null };
  return { name, path, bytes: stats.size, stamp: `${stats.size}:${stats.mtimeMs}` };
}

/** Whether a path within a folder is wanted. A glob without a `/` is matched with the file's name. */
function matcherOf(include: ListOptions['include']): (path: string) => boolean {
  const globs = [include ?? []].flat();
  if (globs.length === 0) return () => true;
  const matchers = globs.map(globMatcher);
  return (path) => matchers.some((matches) => matches(path));
}

/** An index and its temporary files may lie among the inputs that it is made of. */
function isOwnFolder(folder: string): boolean {
  return SCRATCH_NAME.test(basename(folder)) || holdsIndex(folder);
}

function listIndex(name: string, { recursive, output }: ListOptions): Listing | undefined {
  if (!holdsIndex(name)) return undefined;
  const entries = inspect(name, () => fs.readdirSync(name, { recursive, encoding: 'utf8' }));
  const index = findStoredInput(name, entries);
  if (!index) return undefined;
  // Replacing it would make the same command another build, which could not be resumed or repeated.
  if (output && fs.existsSync(output) && fs.realpathSync(output) === fs.realpathSync(name)) {
    const message = `the index ${displayName(name)} is an input: build into another folder`;
    throw new EgsaError('usage', message);
  }
  const { text, names } = index.manifest.files;
  const bytes = text.bytes + names.bytes;
  return { files: [{ name, path: resolve(name), bytes, stamp: null, index }], skipped: [] };
}

function listFolder(folder: string, { recursive, include }: ListOptions): Listing {
  const { files, skipped }: Listing = { files: [], skipped: [] };
  const isWanted = matcherOf(include);
  // Links can lead to a folder twice, or in a circle.
  const visited = new Set<string>();
  const visit = (parent: string): void => {
    const real = inspect(parent, () => fs.realpathSync(parent));
    if (visited.has(real)) return;
    visited.add(real);
    for (const entry of inspect(parent, () => fs.readdirSync(parent)).sort()) {
      const name = join(parent, entry);
      const isOther = NOT_SEQUENCES.test(entry);
      if (!isOther && fs.existsSync(name) && fs.statSync(name).isDirectory()) {
        if (isOwnFolder(name)) continue;
        if (recursive) visit(name);
        else skipped.push({ name, folder, isFolder: true });
      } else if (isWanted(relative(folder, name))) {
        const stats = isOther ? undefined : inspect(name, () => fs.statSync(name));
        if (stats?.isFile() || stats?.isFIFO())
          files.push({ ...describeFile(name, stats), folder });
        else skipped.push({ name, folder, isFolder: false });
      }
    }
  };
  visit(folder);
  if (files.length > 0) return { files, skipped };
  const cause = include?.length ? 'no file that matches --include' : 'no files';
  const hint = skipped.some(({ isFolder }) => isFolder) ? '; --recursive reads its subfolders' : '';
  const message = `${displayName(folder)}: no sequences: the folder has ${cause}${hint}`;
  throw new EgsaError('input', message);
}

/** One warning for all that the folders hold and that is not read. */
export function describeSkipped({ skipped }: Listing): string[] {
  if (skipped.length === 0) return [];
  const [{ folder, wanted = 'FASTA or FASTQ' }] = skipped;
  const names = skipped.slice(0, 3).map(({ name }) => displayName(relative(folder, name)));
  const more = skipped.length > 3 ? ` and ${skipped.length - 3} more` : '';
  const reasons = [
    skipped.some(({ isFolder }) => !isFolder) &&
      `hidden files and those that are not ${wanted} are read only when named`,
    skipped.some(({ isFolder }) => isFolder) && '--recursive reads subfolders',
  ].filter(Boolean);
  return [`${displayName(folder)}: skipped ${names.join(', ')}${more} (${reasons.join('; ')})`];
}

/** Folders are expanded in name order. Fails on what cannot be read. */
export function listFiles(paths: readonly string[], options: ListOptions = {}): Listing {
  const listings = paths.map((name): Listing => {
    if (name === STANDARD_INPUT || name === '/dev/stdin') {
      const file = { name: STANDARD_INPUT, path: STANDARD_INPUT, bytes: undefined, stamp: null };
      return { files: [file], skipped: [] };
    }
    const stats = inspect(name, () => fs.statSync(name));
    if (stats.isDirectory()) return listIndex(name, options) ?? listFolder(name, options);
    return { files: [describeFile(name, stats)], skipped: [] };
  });
  const files = listings.flatMap((listing) => listing.files);
  if (files.filter((file) => file.path === STANDARD_INPUT).length > 1) {
    throw new EgsaError('usage', 'standard input (-) can be read only once');
  }
  return { files, skipped: listings.flatMap((listing) => listing.skipped) };
}

function listIndexFiles(folder: string): InputFile[] {
  return Object.values(indexPaths(folder))
    .filter((name) => fs.existsSync(name))
    .map((name) =>
      describeFile(
        name,
        inspect(name, () => fs.statSync(name)),
      ),
    );
}

/** The files that an input may consist of, or one entry for records or a stream. */
export function listInputs(input: Input, options?: ListOptions): ListedInput[] {
  const paths = pathsOf(input);
  if (!paths) {
    deferErrors(input as object);
    return [{ path: RECORDS_NAME, bytes: undefined, stamp: null }];
  }
  return listFiles(paths, options)
    .files.flatMap((file) => (file.index ? listIndexFiles(file.name) : file))
    .map(({ path, bytes, stamp }) => ({ path, bytes, stamp }));
}
