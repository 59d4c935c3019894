/**
 * The part of the file layer that deals in names: listing, making, renaming and removing. fs-extra
 * cannot do this work: it would bypass `system`, where tests inject faults.
 */
import fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { ioError, systemCode } from '../errors.js';
import { attempt, retrying, system } from './files.js';

export function renameFile(from: string, to: string): void {
  attempt('write', to, () => system.rename(from, to));
}

/** NFS keeps a file that is removed while open under such a name, and removes it when it is closed. */
const REMOVED_BUT_OPEN = /^\.nfs[\dA-Fa-f.]+$/;

/** Linux's numbers for the file systems that keep such files in sight: NFS, FUSE, and three of SMB. */
const KEEPS_OPEN_FILES = [0x6969, 0x65735546, 0x517b, 0xfe534d42, 0xff534d42];

/** Removes a file, if it is there. */
export function removeFile(path: string): void {
  try {
    system.unlink(path);
  } catch (error) {
    const code = systemCode(error);
    if (code === 'ENOENT' || (code === 'EBUSY' && REMOVED_BUT_OPEN.test(basename(path)))) return;
    throw ioError('remove', path, error);
  }
}

/**
 * The same without holding up the thread. Freeing a large file's pages and blocks takes long, and
 * is done when its last handle closes: so one is opened, to be closed in the background. On a
 * network that work is the server's, and an open file would keep its folder from being removed.
 */
export async function removeLargeFile(path: string): Promise<void> {
  const disk = await fs.promises.statfs(path).catch(() => undefined);
  const isLocal = disk && !KEEPS_OPEN_FILES.includes(disk.type);
  const handle = isLocal ? await fs.promises.open(path).catch(() => undefined) : undefined;
  try {
    removeFile(path);
  } finally {
    await handle?.close();
  }
}

/** Whether anything has this name, be it a broken link. */
export function isTaken(path: string): boolean {
  try {
    retrying(() => fs.lstatSync(path));
    return true;
  } catch (error) {
    if (['ENOENT', 'ENOTDIR'].includes(systemCode(error) ?? '')) return false;
    throw ioError('read', path, error);
  }
}

/** The names in a folder, or none if it is not there. */
export function listFolder(path: string): string[] {
  try {
    return retrying(() => system.list(path));
  } catch (error) {
    if (systemCode(error) === 'ENOENT') return [];
    throw ioError('read', path, error);
  }
}

/** Makes a folder and those above it. Each one that is new is added to `made`, outermost first. */
export function makeFolders(path: string, made: string[] = []): void {
  if (!fs.existsSync(dirname(path)) && dirname(path) !== path) makeFolders(dirname(path), made);
  try {
    system.mkdir(path);
    made.push(path);
  } catch (error) {
    if (!fs.existsSync(path) || !fs.statSync(path).isDirectory()) {
      throw ioError('write to', path, error);
    }
  }
}

/** Removes a folder, if it is there and empty. */
export function removeEmptyFolder(path: string): void {
  try {
    system.rmdir(path);
  } catch (error) {
    if (['ENOENT', 'ENOTEMPTY', 'EEXIST'].includes(systemCode(error) ?? '')) return;
    throw ioError('remove', path, error);
  }
}

/** Removes a file, or a folder with all that is in it. Links are not followed. */
export function removeTree(path: string): void {
  const stats = attempt('remove', path, () => fs.lstatSync(path, { throwIfNoEntry: false }));
  if (!stats) return;
  if (!stats.isDirectory()) return removeFile(path);
  for (const name of listFolder(path)) removeTree(join(path, name));
  removeEmptyFolder(path);
}
