/** From what the user named to the list of files to read. Nothing is opened here. */
import fs from 'node:fs';
import { join, resolve } from 'node:path';
import { EgsaError, ioError } from '../../core/errors.js';
import type { Input } from './options.js';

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

/** The paths of an input, or undefined if it holds the sequences themselves. */
export function pathsOf(input: Input): readonly string[] | undefined {
  if (typeof input === 'string') return [input];
  if (Array.isArray(input) && input.length > 0 && input.every((item) => typeof item === 'string')) {
    return input;
  }
  const iterable = Object(input) as object;
  // Streams older than Node 10, such as bionode-fasta's, have `pipe` and no iterator.
  if (Symbol.iterator in iterable || Symbol.asyncIterator in iterable || 'pipe' in iterable) return;
  throw new EgsaError('usage', 'the input must be paths, or an iterable of {id, seq} records');
}

function describeFile(name: string, stats: fs.Stats): InputFile {
  inspect(name, () => fs.accessSync(name, fs.constants.R_OK));
  const path = resolve(name);
  if (!stats.isFile()) return { name, path, bytes: undefined, stamp: null };
  return { name, path, bytes: stats.size, stamp: `${stats.size}:${stats.mtimeMs}` };
}

function listFolder(folder: string, warn?: (message: string) => void): InputFile[] {
  const files: InputFile[] = [];
  const skipped: string[] = [];
  for (const entry of inspect(folder, () => fs.readdirSync(folder)).sort()) {
    const name = join(folder, entry);
    const stats = NOT_SEQUENCES.test(entry) ? undefined : inspect(name, () => fs.statSync(name));
    if (stats?.isFile() || stats?.isFIFO()) files.push(describeFile(name, stats));
    else skipped.push(displayName(entry));
  }
  if (files.length === 0) {
    throw new EgsaError(
      'input',
      `${displayName(folder)}: no sequences: the folder has no files (subfolders are not read)`,
    );
  }
  if (skipped.length > 0) {
    const more = skipped.length > 3 ? ` and ${skipped.length - 3} more` : '';
    warn?.(
      `${displayName(folder)}: skipped ${skipped.slice(0, 3).join(', ')}${more} ` +
        '(subfolders, hidden files, indexes and checksums are read only when named)',
    );
  }
  return files;
}

export function listFiles(paths: readonly string[], warn?: (message: string) => void): InputFile[] {
  const files = paths.flatMap((name) => {
    if (name === STANDARD_INPUT || name === '/dev/stdin') {
      return { name: STANDARD_INPUT, path: STANDARD_INPUT, bytes: undefined, stamp: null };
    }
    const stats = inspect(name, () => fs.statSync(name));
    return stats.isDirectory() ? listFolder(name, warn) : describeFile(name, stats);
  });
  if (files.filter((file) => file.path === STANDARD_INPUT).length > 1) {
    throw new EgsaError('usage', 'standard input (-) can be read only once');
  }
  return files;
}

/** What an input consists of, folders expanded in name order. Fails on what cannot be read. */
export function listInputs(input: Input): ListedInput[] {
  const paths = pathsOf(input);
  if (!paths) return [{ path: RECORDS_NAME, bytes: undefined, stamp: null }];
  return listFiles(paths).map(({ path, bytes, stamp }) => ({ path, bytes, stamp }));
}
