/** Output files that get their names only when all of them are complete. */
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { EgsaError, ioError } from '../../core/errors.js';
import { File } from '../../core/files/files.js';
import { removeFile, renameFile } from '../../core/files/folders.js';
import { freeBytesBelow } from '../../core/files/free-space.js';
import { draftPath, syncFolder } from '../../core/files/durable.js';
import { formatSize } from '../../core/sizes.js';
import { indexPaths } from '../store/collection-files.js';

/** Fails unless the files, which share a folder, can be written there without harming the index. */
export function checkTargets(paths: string[], byteCount: number, indexFolder: string): void {
  const folder = dirname(paths[0]);
  try {
    fs.accessSync(join(folder, '/'), fs.constants.W_OK);
  } catch (error) {
    throw ioError('write to', folder, error);
  }
  const ownPaths = Object.values(indexPaths(indexFolder))
    .filter(fs.existsSync)
    .map((path) => fs.realpathSync(path));
  for (const path of paths) {
    if (!fs.existsSync(path)) continue;
    if (ownPaths.includes(fs.realpathSync(path))) {
      throw new EgsaError('usage', `${path} is the index's own file; choose another prefix`);
    }
    if (!fs.statSync(path).isFile()) {
      throw new EgsaError('io', `cannot write ${path}: something other than a file has that name`);
    }
  }
  const freeBytes = freeBytesBelow(folder, byteCount);
  if (freeBytes !== undefined) {
    throw new EgsaError(
      'limit',
      `the disk of ${folder} has ${formatSize(freeBytes)} free, and the export needs ` +
        `${formatSize(byteCount)}; free some, or write elsewhere`,
    );
  }
}

/** `write` gets an empty draft per path. If it fails, files that had those names are untouched. */
export async function writeTogether(
  paths: string[],
  write: (drafts: File[]) => Promise<void>,
  signal?: AbortSignal,
): Promise<void> {
  const draftPaths = paths.map(draftPath);
  const drafts: File[] = [];
  try {
    try {
      for (const path of draftPaths) {
        File.open(path, 'wx').close();
        drafts.push(File.open(path, 'r+'));
      }
      await write(drafts);
      for (const draft of drafts) await draft.sync();
    } finally {
      for (const draft of drafts) draft.close();
    }
    signal?.throwIfAborted();
    // The old files go first, so that a crash among the renames cannot mix old and new ones.
    for (const path of paths.slice(1)) removeFile(path);
    paths.forEach((path, at) => renameFile(draftPaths[at], path));
    await syncFolder(dirname(paths[0]));
  } catch (error) {
    for (const path of draftPaths) if (fs.existsSync(path)) removeFile(path);
    throw error;
  }
}
