/** Files that a command writes at the end of long work, and so checks at its start. */
import fs from 'node:fs';
import { dirname, resolve } from 'node:path';
import { EgsaError, ioError } from '../errors.js';

export interface Surroundings {
  /** Files that the output must not replace. */
  keep?: readonly string[];
  /** A folder that need not exist yet, since the work makes it. */
  comingFolder?: string;
}

/** Fails unless `path` can be written. It creates and changes nothing. */
export function checkOutputFile(
  path: string,
  { keep = [], comingFolder }: Surroundings = {},
): void {
  if (path === '') throw new EgsaError('usage', 'the name of an output file is empty');
  if (keep.some((kept) => isSameFile(kept, path))) {
    throw new EgsaError('usage', `${path} is a file that this command needs: choose another name`);
  }
  try {
    const existing = fs.statSync(path, { throwIfNoEntry: false });
    const isComing = (folder: string): boolean =>
      !!comingFolder && isSameFile(folder, comingFolder);
    if (existing?.isDirectory() || isComing(path) || /[\\/]$/.test(path)) {
      throw new Error('it is a folder');
    }
    if (existing) fs.accessSync(path, fs.constants.W_OK);
    else if (!isComing(dirname(path))) fs.accessSync(dirname(path), fs.constants.W_OK);
  } catch (error) {
    throw ioError('write', path, error);
  }
}

/**
 * Not through the file layer, which writes by position: `path` may be a pipe, such as /dev/stdout.
 * Nor fs-extra's `outputFile`, which would make the folders of a mistyped path.
 */
export function writeOutputFile(path: string, content: string): void {
  try {
    fs.writeFileSync(path, content);
  } catch (error) {
    throw ioError('write', path, error);
  }
}

function isSameFile(one: string, other: string): boolean {
  const real = (path: string): string =>
    fs.existsSync(path) ? fs.realpathSync(path) : resolve(path);
  return real(one) === real(other);
}
